"""Draws hardware/wiring.toml, and writes its pin table."""

import html
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

from page import HARDWARE, fill_in

SQUARE_PX = 20
SIZE = (58, 38)
PART_LENGTH = 3
COLOURS = {
    "black": "#24292f",
    "blue": "#1668c7",
    "brown": "#8a5a2b",
    "green": "#1a7f37",
    "orange": "#c45c00",
    "purple": "#8250df",
    "red": "#cf222e",
    "teal": "#0f8577",
}
# In pixels, from pin 1.
SYMBOLS = {
    "resistor": "M0 0h14m0-6h32v12h-32zM46 0h14",
    "fuse": "M0 0h60M14-6h32v12h-32z",
    "diode": "M0 0h22m0-8v16l16-8zM38-8v16m0-8h22",
    "switch": "M0 0h16l26-11M44 0h16",
    "capacitor": "M0 0h26m0-9v18M34-9v18m0-9h26M15-7h6m-3-3v6",
}
DASHED = ' stroke-dasharray="6 4"'
LEGEND = (
    "Tags of one name are joined. Wires join only at a dot. Dashed is optional. "
    "Go by the names printed on your boards."
)


@dataclass
class Pin:
    """Where a wire ends. `side` is -1 if it leaves to the left, and 1 to the right."""

    x: float
    y: float
    side: int


@dataclass
class Part:
    """A board with named pins, or a `symbol` with two."""

    title: str
    at: list[float]
    width: float = PART_LENGTH
    left: list[str] = field(default_factory=list)
    right: list[str] = field(default_factory=list)
    symbol: str = ""
    optional: bool = False
    title_below: bool = False

    def pins(self) -> dict[str, Pin]:
        x, y = self.at
        if self.symbol:
            return {"1": Pin(x, y, -1), "2": Pin(x + self.width, y, 1)}
        sides = ((self.left, x, -1), (self.right, x + self.width, 1))
        return {
            name: Pin(edge, y + 1 + row, side)
            for names, edge, side in sides
            for row, name in enumerate(names)
            if name
        }


@dataclass
class Net:
    """Pins that are joined."""

    pins: list[str]
    colour: str
    spine: float | None = None
    optional: bool = False
    note: str | None = None


def px(*squares: float) -> str:
    return " ".join(f"{value * SQUARE_PX:g}" for value in squares)


def text(words: str, x: float, y: float, anchor: str, style: str = "") -> str:
    place = f'x="{px(x)}" y="{px(y + 0.22)}" text-anchor="{anchor}"'
    return f"<text {place}{style}>{html.escape(words.strip())}</text>"


def line(path: str, colour: str, style: str = "") -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="2"{style}/>'


def box(x: float, y: float, width: float, height: float, style: str) -> str:
    size = f'width="{px(width)}" height="{px(height)}"'
    return f'<rect x="{px(x)}" y="{px(y)}" {size} rx="5" {style}/>'


def draw_part(name: str, part: Part) -> list[str]:
    x, y = part.at
    middle = x + part.width / 2
    if part.symbol:
        colour = COLOURS["purple" if part.optional else "black"]
        return [
            line(SYMBOLS[part.symbol], colour, f' transform="translate({px(x, y)})"'),
            text(f"{name} {part.title}", middle, y - 0.95, "middle"),
        ]
    height = max(len(part.left), len(part.right)) + 1
    title_y = y + height + 0.7 if part.title_below else y - 0.7
    shapes = [
        box(x, y, part.width, height, 'fill="#eef2f6" stroke="#57606a"'),
        text(part.title, middle, title_y, "middle", ' font-weight="bold"'),
    ]
    for label, pin in part.pins().items():
        anchor = "start" if pin.side < 0 else "end"
        shapes.append(text(label, pin.x - 0.4 * pin.side, pin.y, anchor))
        shapes.append(line(f"M{px(pin.x - 0.15, pin.y)}h6", COLOURS["black"]))
    return shapes


def draw_tag(name: str, colour: str, pin: Pin) -> list[str]:
    width = 0.5 + 0.45 * len(name)
    middle = pin.x + pin.side * (0.5 + width / 2)
    return [
        line(f"M{px(pin.x, pin.y)}H{px(middle)}", colour),
        box(middle - width / 2, pin.y - 0.42, width, 0.84, f'fill="{colour}"'),
        text(name, middle, pin.y, "middle", ' fill="#fff" font-size="12"'),
    ]


def draw_net(name: str, net: Net, pins: list[Pin]) -> list[str]:
    colour = COLOURS[net.colour]
    if net.spine is None:
        return [shape for pin in pins for shape in draw_tag(name, colour, pin)]
    rows = sorted(pin.y for pin in pins)
    path = f"M{px(net.spine, rows[0])}V{px(rows[-1])}"
    path += "".join(f"M{px(pin.x, pin.y)}H{px(net.spine)}" for pin in pins)
    dots = [
        f'<circle cx="{px(net.spine)}" cy="{px(row)}" r="4" fill="{colour}"/>'
        for row in rows[1:-1]
    ]
    return [line(path, colour, DASHED if net.optional else ""), *dots]


def drawing(
    parts: dict[str, Part], nets: dict[str, Net], size: tuple[int, int] = SIZE
) -> str:
    free = {
        f"{name}.{label}": pin
        for name, part in parts.items()
        for label, pin in part.pins().items()
    }
    shapes = [box(0, 0, *size, 'fill="#fff"'), text(LEGEND, 1, size[1] - 1, "start")]
    for name, part in parts.items():
        shapes += draw_part(name, part)
    for name, net in nets.items():
        for pin in net.pins:
            if pin not in free:
                raise SystemExit(f"{name}: {pin} is no pin, or is in two nets.")
        shapes += draw_net(name, net, [free.pop(pin) for pin in net.pins])
    start = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {px(*size)}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="14" fill="#24292f">'
    )
    return "\n".join([start, *shapes, "</svg>\n"])


def pin_table(parts: dict[str, Part], nets: dict[str, Net]) -> list[list[str]]:
    def spoken(end: str) -> str:
        name, pin = end.split(".")
        part = parts[name]
        if part.symbol == "capacitor":
            return f"{name} {'+' if pin == '1' else '−'}"
        if part.symbol:
            return f"{name} ({part.title})"
        return f"{name.upper() if len(name) == 1 else name} {pin.strip()}"

    rows = [["Wire", "UNO", "Joins", "Note"]]
    for name, net in nets.items():
        if net.note is not None:
            uno = [pin[4:] for pin in net.pins if pin.startswith("uno.")]
            ends = [spoken(pin) for pin in net.pins if not pin.startswith("uno.")]
            title = name + (", optional" if net.optional else "")
            rows.append([title, "".join(uno), ", ".join(dict.fromkeys(ends)), net.note])
    return rows


def main(folder: Path) -> None:
    source = tomllib.loads((folder / "wiring.toml").read_text("utf-8"))
    parts = {name: Part(**keys) for name, keys in source["parts"].items()}
    nets = {name: Net(**keys) for name, keys in source["nets"].items()}
    (folder / "images/wiring.svg").write_text(drawing(parts, nets), "utf-8")
    fill_in(folder / "wiring.md", pin_table(parts, nets))


if __name__ == "__main__":
    main(HARDWARE)
