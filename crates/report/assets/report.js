/* global drawScene, shapeOfTwin */

/** Plays the run, and keeps the plots' cursors in step. A link can end in `#t=12.5`. */
function play() {
  const COLUMNS = [
    "time", "x", "y", "lift", "yaw", "pitch", "speed", "left", "right", "led", "held", "push", "pushHeight",
    "range",
  ];
  const TRAIL_FRAMES = 400;
  const element = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
  /** @type {{shape: Record<string, unknown>, frames: number[][]}} */
  const run = JSON.parse(element("run").textContent);
  const shape = shapeOfTwin(run.shape);
  const named = (/** @type {number[]} */ row) => Object.fromEntries(COLUMNS.map((name, n) => [name, row[n]]));
  const frames = run.frames.map(named);
  const [start, end] = [frames[0].time, frames[frames.length - 1].time];
  const canvas = document.querySelector("canvas");
  const plots = [...document.querySelectorAll("svg[data-kind]")];
  const scale = (/** @type {Element} */ plot, /** @type {string} */ axis) =>
    plot.getAttribute(`data-${axis}`).split(" ").map(Number);
  const map = (/** @type {number} */ value, /** @type {number[]} */ [low, high, from, to]) =>
    from + (value - low) / (high - low) * (to - from);
  let time = start;
  let playing = false;
  let lastMs = 0;

  function show(/** @type {number} */ wanted) {
    time = Math.min(Math.max(wanted, start), end);
    const next = Math.max(frames.findIndex((frame) => frame.time >= time), 1);
    const [a, b] = [frames[next - 1], frames[next]];
    const pose = named(COLUMNS.map((name) => map(time, [a.time, b.time, a[name], b[name]])));
    drawScene(canvas, shape, pose, frames.slice(Math.max(next - TRAIL_FRAMES, 0), next));
    element("time").value = String(time);
    element("readout").textContent = [
      `${time.toFixed(2)} s`,
      `pitch ${(pose.pitch * 180 / Math.PI).toFixed(1)}°`,
      `speed ${pose.speed.toFixed(2)} m/s`,
      pose.held > 0.5 ? "held by hand" : "",
    ].join("\n").replace(/-(0\.0+)(?!\d)/g, "$1");
    for (const plot of plots) {
      const onMap = plot.getAttribute("data-kind") === "Map";
      const x = map(onMap ? pose.x : time, scale(plot, "x"));
      const y = onMap ? map(pose.y, scale(plot, "y")) : 0;
      plot.querySelector(".cursor")?.setAttribute("transform", `translate(${x} ${y})`);
    }
  }

  function setPlaying(/** @type {boolean} */ on) {
    playing = on;
    element("play").textContent = on ? "Pause" : "Play";
    if (on && time >= end) show(start);
  }

  function animate(/** @type {number} */ nowMs) {
    if (playing) show(time + Math.min(nowMs - lastMs, 100) / 1000 * Number(element("rate").value));
    if (playing && time >= end) setPlaying(false);
    lastMs = nowMs;
    requestAnimationFrame(animate);
  }

  Object.assign(element("time"), { min: start, max: end });
  element("time").addEventListener("input", () => show(Number(element("time").value)));
  element("play").addEventListener("click", () => setPlaying(!playing));
  for (const button of document.querySelectorAll("[data-seek]")) {
    button.addEventListener("click", () => {
      show(Number(button.getAttribute("data-seek")));
      setPlaying(true);
    });
  }
  for (const plot of plots.filter((each) => each.getAttribute("data-kind") === "Time")) {
    plot.addEventListener("click", (/** @type {MouseEvent} */ click) => {
      const [low, high, from, to] = scale(plot, "x");
      const point = new DOMPoint(click.clientX, click.clientY).matrixTransform(plot.getScreenCTM().inverse());
      setPlaying(false);
      show(map(point.x, [from, to, low, high]));
    });
  }
  new ResizeObserver(() => show(time)).observe(canvas);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => show(time));
  const linked = /^#t=(\d+\.?\d*)$/.exec(location.hash);
  show(linked ? Number(linked[1]) : start);
  setPlaying(!linked && !matchMedia("(prefers-reduced-motion: reduce)").matches);
  requestAnimationFrame(animate);
}

play();
