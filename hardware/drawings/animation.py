"""Runs animation.toml on the image in the twin, and films its report as docs/images/twin.gif."""

import base64
import os
import re
import subprocess
import tempfile
from pathlib import Path

from page import HARDWARE

WIDTH, HEIGHT = 400, 240
FROM_S, FRAME_S, FRAMES = 6.6, 0.09, 72
# Debian's ImageMagick refuses a picture with a side of over 16,000 pixels.
COLUMNS = 8
MAX_BYTES = 600_000

# Moves the report's own slider, and copies each picture into one sheet.
CAMERA = f"""<script type="module">
const scene = document.querySelector("canvas");
scene.style.cssText = "width: {WIDTH}px; height: 348px; flex: none";
const sheet = document.createElement("canvas");
[sheet.width, sheet.height] = [{WIDTH * COLUMNS}, {HEIGHT * FRAMES // COLUMNS}];
const pen = sheet.getContext("2d");
pen.fillStyle = "#fff";
pen.fillRect(0, 0, sheet.width, sheet.height);
Object.assign(pen, {{ fillStyle: "#5d6672", font: "13px sans-serif" }});
const slider = document.getElementById("time");
for (let n = 0; n < {FRAMES}; n++) {{
  slider.value = {FROM_S} + n * {FRAME_S};
  slider.dispatchEvent(new Event("input"));
  const [x, y] = [n % {COLUMNS} * {WIDTH}, Math.floor(n / {COLUMNS}) * {HEIGHT}];
  const top = Math.round((scene.height - {HEIGHT}) / 2);
  pen.drawImage(scene, 0, top, {WIDTH}, {HEIGHT}, x, y, {WIDTH}, {HEIGHT});
  const lines = document.getElementById("readout").textContent.split("\\n");
  if (lines.length < 3) throw new Error("The report is not playing.");
  ["Simulated", ...lines.slice(1, 3)].forEach((line, row) =>
    pen.fillText(line, x + 10, y + 20 + 17 * row));
}}
document.documentElement.textContent = sheet.toDataURL();
</script>"""


def film(folder: Path) -> bytes:
    """The frames, row by row, as a PNG."""
    scenario = HARDWARE / "drawings/animation.toml"
    subprocess.run([os.environ["TEETER"], "sim", scenario, "-o", folder], check=True)
    report = folder / "animation.sim.html"
    report.write_text(report.read_text("utf-8") + CAMERA, "utf-8")
    # Chromium's sandbox does not start as root, and the page is our own.
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--dump-dom"]
    browser = ["chromium", *flags, report.as_uri()]
    page = subprocess.run(browser, check=True, capture_output=True, text=True).stdout
    found = re.search(r"data:image/png;base64,([\w+/=]+)", page)
    if not found:
        raise SystemExit("Chromium drew nothing. Does CAMERA still fit the report?")
    return base64.b64decode(found[1])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        sheet = film(Path(folder))
    cut = f"+dither -colors 20 -crop {WIDTH}x{HEIGHT} +repage -layers optimize"
    command = f"convert -delay {round(FRAME_S * 100)} -loop 0 png:- {cut} gif:-"
    gif = subprocess.run(
        command.split(), input=sheet, check=True, stdout=subprocess.PIPE
    ).stdout
    if len(gif) > MAX_BYTES:
        raise SystemExit(f"The animation has {len(gif)} bytes. Shorten it.")
    (HARDWARE.parent / "docs/images/twin.gif").write_bytes(gif)


if __name__ == "__main__":
    main()
