// The robot in 3D, on a canvas. The app in web/ imports this too.

/**
 * @typedef {[number, number, number]} Point  Metres: x ahead, y to the left, z up.
 * @typedef {{radius: number, track: number, height: number, depth: number, skid?: number[] | null,
 *   sonar?: number | null, walls?: (number | null)[]}} Shape
 * @typedef {{time: number, x: number, y: number, lift: number, yaw: number, pitch: number,
 *   speed: number, left: number, right: number, led: number, held: number, push: number,
 *   pushHeight: number, range: number, azimuth?: number}} Pose
 * @typedef {{pen: CanvasRenderingContext2D, project: (point: Point) => Point,
 *   colour: (name: string) => string}} View
 * @typedef {{points: Point[], fill: string}} Face
 */

const AZIMUTH_RAD = 0.5;
const ELEVATION_RAD = 0.3;
const GRID_M = 0.1;
const WALL_M = 0.3;
/** Walls are drawn in panels of this width, this many each way from the robot. */
const PANEL_M = 0.25;
const PANELS = 16;

/** From the keys that a twin describes itself by. @param {Record<string, any>} twin @returns {Shape} */
export function shapeOfTwin(twin) {
  return {
    radius: twin.wheel_radius_m, track: twin.track_m, height: twin.height_m, depth: twin.depth_m,
    skid: twin.skid_m, sonar: twin.sonar_height_m, walls: twin.walls_m,
  };
}

/**
 * A camera that travels with the robot, and turns only by the pose's `azimuth`.
 * @param {HTMLCanvasElement} canvas @param {Shape} shape @param {Pose} pose
 * @returns {View["project"]} From a point to its pixels and its distance.
 */
function camera(canvas, shape, pose) {
  const size = Math.max(shape.height + 2 * shape.radius, shape.track);
  const distance = 4 * size;
  const focal = 0.5 * Math.min(canvas.height, canvas.width) * distance / size;
  const azimuth = pose.azimuth ?? AZIMUTH_RAD;
  return ([x, y, z]) => {
    const [dx, dy, dz] = [x - pose.x, y - pose.y, z - 0.36 * size];
    const across = dx * Math.cos(azimuth) + dy * Math.sin(azimuth);
    const away = dy * Math.cos(azimuth) - dx * Math.sin(azimuth);
    const up = dz * Math.cos(ELEVATION_RAD) + away * Math.sin(ELEVATION_RAD);
    const depth = Math.max(distance + away * Math.cos(ELEVATION_RAD) - dz * Math.sin(ELEVATION_RAD), 0.01);
    return [canvas.width / 2 + focal * across / depth, canvas.height / 2 - focal * up / depth, depth];
  };
}

/**
 * From the axle's frame, turned forward about the axle by `angle`, to the floor's.
 * @param {Shape} shape @param {Pose} pose @param {number} angle @returns {(point: Point) => Point}
 */
function frameOf(shape, pose, angle) {
  return ([x, y, z]) => {
    const ahead = x * Math.cos(angle) + z * Math.sin(angle);
    return [
      pose.x + ahead * Math.cos(pose.yaw) - y * Math.sin(pose.yaw),
      pose.y + ahead * Math.sin(pose.yaw) + y * Math.cos(pose.yaw),
      shape.radius + pose.lift + z * Math.cos(angle) - x * Math.sin(angle),
    ];
  };
}

/** @param {View} view @param {Point[]} points */
function trace(view, points) {
  view.pen.beginPath();
  for (const [x, y] of points.map(view.project)) view.pen.lineTo(x, y);
}

/** @param {View} view @param {Point[]} points @param {string} colour @param {number} width */
function stroke(view, points, colour, width) {
  trace(view, points);
  Object.assign(view.pen, { strokeStyle: colour, lineWidth: width * devicePixelRatio });
  view.pen.stroke();
}

/** @param {View} view @param {Face} face */
function fill(view, face) {
  stroke(view, face.points, face.fill, 0.6); // Hides the seams between faces.
  view.pen.fillStyle = face.fill;
  view.pen.fill();
}

/** @param {number} count @param {(angle: number) => Point} place @returns {Point[]} */
function ring(count, place) {
  return Array.from({ length: count }, (_, n) => place(2 * Math.PI * n / count));
}

/**
 * Draws the convex solid between two matching outlines, far faces first, lit from above.
 * @param {View} view @param {Point[]} near @param {Point[]} far @param {number[]} rgb
 */
function prism(view, near, far, rgb) {
  const next = (/** @type {number} */ n) => (n + 1) % near.length;
  const faces = [near, far, ...near.map((point, n) => [point, near[next(n)], far[next(n)], far[n]])];
  const centre = (/** @type {Point[]} */ points) =>
    [0, 1, 2].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const middle = centre([...near, ...far]);
  const eye = (/** @type {Point[]} */ points) => points.map(view.project);
  const inside = centre(eye([...near, ...far]));
  for (const points of faces) {
    const out = centre(points).map((value, axis) => value - middle[axis]);
    if (!facesCamera(eye(points), inside)) continue;
    const light = 0.82 + (0.24 * out[2] - 0.1 * out[1] - 0.04 * out[0]) / Math.hypot(...out);
    fill(view, { points, fill: `rgb(${rgb.map((value) => value * light).join(" ")})` });
  }
}

/**
 * Whether a solid's inside lies behind this face of it. Planes stay planes in (x, y, 1 / depth).
 * @param {Point[]} face @param {number[]} inside
 */
function facesCamera(face, inside) {
  const third = Math.floor(face.length / 3);
  const [a, b, c, d] = [face[0], face[third], face[2 * third], inside].map(([x, y, z]) => [x, y, 1 / z]);
  const [u, v, w] = [b, c, d].map((point) => point.map((value, axis) => value - a[axis]));
  const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  return (normal[0] * w[0] + normal[1] * w[1] + normal[2] * w[2]) * normal[2] < 0;
}

/** @param {View} view @param {Shape} shape @param {Pose} pose @param {Pose[]} past */
function drawFloor(view, shape, pose, past) {
  const reach = 2.6 * Math.max(shape.height + 2 * shape.radius, shape.track);
  const cells = Math.min(Math.ceil(reach / GRID_M), 30);
  const fade = (/** @type {number} */ x, /** @type {number} */ y) =>
    Math.max(0, 1 - Math.hypot(x - pose.x, y - pose.y) / reach);
  for (let i = -cells; i <= cells; i++) {
    for (let j = -cells; j <= cells; j++) {
      const [x, y] = [(Math.round(pose.x / GRID_M) + i) * GRID_M, (Math.round(pose.y / GRID_M) + j) * GRID_M];
      view.pen.globalAlpha = fade(x, y);
      stroke(view, [[x + GRID_M, y, 0], [x, y, 0], [x, y + GRID_M, 0]], view.colour("floor"), 1);
    }
  }
  for (let n = 1; n < past.length; n++) {
    view.pen.globalAlpha = fade(past[n].x, past[n].y) * n / past.length;
    stroke(view, [[past[n - 1].x, past[n - 1].y, 0], [past[n].x, past[n].y, 0]], view.colour("s0"), 2);
  }
  const flat = frameOf(shape, pose, 0);
  const overhang = shape.height * Math.sin(pose.pitch) / 2;
  for (const grow of [1, 1.12, 1.24]) {
    view.pen.globalAlpha = 0.07;
    const [long, wide] = [(1.3 * shape.radius + Math.abs(overhang)) * grow, 0.64 * shape.track * grow];
    const outline = ring(32, (angle) => flat([overhang + long * Math.cos(angle), wide * Math.sin(angle), 0]));
    trace(view, outline.map(([x, y]) => [x, y, 0]));
    view.pen.fillStyle = "#000";
    view.pen.fill();
  }
  view.pen.globalAlpha = 1;
}

/** Those parts that would not hide the robot. @param {View} view @param {Shape} shape @param {Pose} pose */
function drawWalls(view, shape, pose) {
  const walls = (shape.walls ?? []).map((wall) => wall ?? Infinity);
  const nearest = 0.7 * view.project([pose.x, pose.y, 0])[2];
  for (const [side, wall] of walls.entries()) {
    if (wall === Infinity) continue;
    // Each wall runs from the one on its right to the one on its left.
    const [cos, sin] = [Math.cos(side * Math.PI / 2), Math.sin(side * Math.PI / 2)];
    const within = (/** @type {number} */ along) =>
      Math.min(Math.max(along, -walls[(side + 3) % 4]), walls[(side + 1) % 4]);
    const middle = Math.round((pose.y * cos - pose.x * sin) / PANEL_M);
    for (let n = middle - PANELS; n < middle + PANELS; n++) {
      const [from, to] = [within(n * PANEL_M), within((n + 1) * PANEL_M)];
      const points = [[from, 0], [to, 0], [to, WALL_M], [from, WALL_M]]
        .map(([along, z]) => [wall * cos - along * sin, wall * sin + along * cos, z]);
      if (from === to || points.some((point) => view.project(point)[2] < nearest)) continue;
      view.pen.globalAlpha = 0.3;
      fill(view, { points, fill: view.colour("floor") });
      view.pen.globalAlpha = 1;
      stroke(view, points.slice(0, 2), view.colour("floor"), 2);
    }
  }
}

/** @param {View} view @param {Shape} shape @param {Pose} pose */
function drawSkid(view, shape, pose) {
  if (!shape.skid) return;
  const [place, [up, ahead]] = [frameOf(shape, pose, pose.pitch), shape.skid];
  const root = Math.sign(ahead) * shape.depth / 2;
  const outline = [[root, -1, 0.021], [ahead, -0.6, up], [ahead, 0.6, up], [root, 1, 0.021]];
  stroke(view, outline.map(([x, y, z]) => place([x, 0.2 * y * shape.track, z])), "#f0972f", 4);
}

/** Its two eyes, and a beam to what it hears. @param {View} view @param {Shape} shape @param {Pose} pose */
function drawSonar(view, shape, pose) {
  if (typeof shape.sonar !== "number") return;
  const [place, level] = [frameOf(shape, pose, pose.pitch), frameOf(shape, pose, 0)];
  const [front, up] = [shape.depth / 2, shape.sonar];
  if (pose.range > 0) {
    const start = place([front, 0, up]);
    const ahead = front * Math.cos(pose.pitch) + up * Math.sin(pose.pitch) + pose.range;
    const spot = (/** @type {number} */ y, z = 0) => level([ahead, y, start[2] - shape.radius - pose.lift + z]);
    const nearest = 0.3 * view.project(start)[2];
    view.pen.globalAlpha = 0.25;
    if (view.project(spot(0))[2] > nearest) {
      fill(view, { points: [start, spot(0.05), spot(-0.05)], fill: view.colour("s2") });
      view.pen.globalAlpha = 0.7;
      fill(view, { points: ring(20, (a) => spot(0.05 * Math.cos(a), 0.05 * Math.sin(a))), fill: view.colour("s2") });
    }
    view.pen.globalAlpha = 1;
  }
  for (const side of [-0.013, 0.013]) {
    const eye = (/** @type {number} */ x) => ring(12, (a) => place([x, side + 0.008 * Math.cos(a), up + 0.008 * Math.sin(a)]));
    prism(view, eye(front - 0.012), eye(front), [150, 158, 170]);
  }
}

/** @param {View} view @param {Shape} shape @param {Pose} pose @param {number} side @param {boolean} near */
function drawWheel(view, shape, pose, side, near) {
  const place = frameOf(shape, pose, side > 0 ? pose.left : pose.right);
  const disc = (/** @type {number} */ radius, /** @type {number} */ y) =>
    ring(40, (angle) => place([radius * Math.cos(angle), y, radius * Math.sin(angle)]));
  const [inner, outer] = [0.44, 0.56].map((part) => side * part * shape.track);
  prism(view, disc(shape.radius, inner), disc(shape.radius, outer), [74, 80, 90]);
  // The far wheel shows its inner face.
  const face = near ? outer : inner;
  fill(view, { points: disc(0.72 * shape.radius, face), fill: "#f0972f" });
  const spoke = 0.66 * shape.radius;
  for (const end of ring(5, (angle) => place([spoke * Math.cos(angle), face, spoke * Math.sin(angle)]))) {
    stroke(view, [place([0, face, 0]), end], "#7a4410", 2.5);
  }
  fill(view, { points: disc(0.18 * shape.radius, face), fill: "#e6e9ed" });
  // A piece of tape, by which to count its turns.
  stroke(view, [place([0, face, 0.74 * shape.radius]), place([0, face, shape.radius])], "#fff", 6);
}

/** @param {View} view @param {Shape} shape @param {Pose} pose */
function drawBody(view, shape, pose) {
  const place = frameOf(shape, pose, pose.pitch);
  const [long, wide, tall] = [shape.depth / 2, 0.42 * shape.track, shape.height];
  const motor = Math.min(0.021, 0.6 * shape.radius);
  const metal = [205, 213, 223];
  const posts = (/** @type {number} */ low, /** @type {number} */ high) => [-1, 1].flatMap((i) =>
    [-1, 1].map((j) => ({ at: [0.86 * i * long, 0.92 * j * wide], half: [0.0025, 0.0025], low, high, rgb: metal })));
  const slab = (/** @type {number} */ part, /** @type {number} */ low, /** @type {number} */ high, rgb = metal) =>
    ({ at: [0, 0], half: [part * long, part * wide], low, high, rgb });
  const [first, second, third] = [motor, motor + 0.38 * (tall - motor), motor + 0.76 * (tall - motor)];
  const motors = [-1, 1].map((j) =>
    ({ at: [0, 0.68 * j * wide], half: [motor, 0.32 * wide], low: -motor, high: motor, rgb: [112, 120, 132] }));
  const storeys = [
    motors,
    [slab(1, first, first + 0.004)],
    [slab(0.3, first + 0.004, first + 0.012, [150, 96, 200]), ...posts(first + 0.004, second)],
    [slab(1, second, second + 0.004)],
    [slab(0.62, second + 0.004, second + 0.016, [24, 160, 165]), ...posts(second + 0.004, third)],
    [slab(1, third, third + 0.004)],
    [slab(0.8, third + 0.004, tall, [52, 132, 228])],
  ];
  const depth = (/** @type {number[]} */ [x, y], z = 0) => view.project(place([x, y, z]))[2];
  // Seen from the side, the storeys hide each other in an order that depends on the lean.
  const nearestLast = depth([0, 0], tall) < depth([0, 0], 0) ? storeys : storeys.reverse();
  for (const storey of nearestLast) {
    for (const { at: [x, y], half: [a, b], low, high, rgb } of storey.sort((p, q) => depth(q.at) - depth(p.at))) {
      const outline = (/** @type {number} */ z) =>
        [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([i, j]) => place([x + i * a, y + j * b, z]));
      prism(view, outline(low), outline(high), rgb);
    }
  }
  const arrow = [[0.6, 0], [-0.4, 0.3], [-0.4, -0.3]].map(([x, y]) => place([x * long, y * wide, tall]));
  if (nearestLast[0] === motors) fill(view, { points: arrow, fill: "#fff" });
  const [x, y] = view.project(place([0, 0, second + 0.02]));
  view.pen.beginPath();
  view.pen.arc(x, y, 3.5 * devicePixelRatio, 0, 2 * Math.PI);
  view.pen.fillStyle = pose.led > 0.5 ? "#ffd84a" : "#4a4633";
  view.pen.fill();
}

/**
 * An arrow for the latest push. It outlasts the push's 50 ms, so that it can be seen.
 * @param {View} view @param {Shape} shape @param {Pose} pose @param {Pose[]} past
 */
function drawPush(view, shape, pose, past) {
  const pushed = past.findLast((frame) => frame.push !== 0);
  if (!pushed || pose.time - pushed.time > 0.8) return;
  const way = Math.sign(pushed.push);
  const place = frameOf(shape, pose, 0);
  const tip = pushed.pushHeight * Math.sin(pose.pitch) - way * 0.7 * shape.depth;
  const at = (/** @type {number} */ back, up = 0) =>
    place([tip - way * back, 0, pushed.pushHeight * Math.cos(pose.pitch) + up]);
  const length = 0.05 + 0.04 * Math.min(Math.abs(pushed.push), 2);
  view.pen.globalAlpha = Math.min(1, 3 * (0.8 - pose.time + pushed.time));
  stroke(view, [at(length), at(0.015)], view.colour("fail"), 4);
  fill(view, { points: [at(0), at(0.02, 0.01), at(0.02, -0.01)], fill: view.colour("fail") });
  const [x, y] = view.project(at(length / 2 + 0.01, 0.018));
  Object.assign(view.pen, { font: `600 ${13 * devicePixelRatio}px system-ui`, textAlign: "center" });
  view.pen.fillText(`${Math.abs(pushed.push)} N·s`, x, y);
  view.pen.globalAlpha = 1;
}

/**
 * Draws the robot at `pose`, after the frames in `past`.
 * @param {HTMLCanvasElement} canvas @param {Shape} shape @param {Pose} pose @param {Pose[]} past
 */
export function drawScene(canvas, shape, pose, past) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const style = getComputedStyle(canvas);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.lineJoin = "round";
  /** @type {View} */
  const view = { pen, project: camera(canvas, shape, pose), colour: (name) => style.getPropertyValue(`--${name}`) };
  const nearSide = Math.cos(pose.yaw - (pose.azimuth ?? AZIMUTH_RAD)) > 0 ? -1 : 1;
  drawFloor(view, shape, pose, past);
  drawWalls(view, shape, pose);
  drawWheel(view, shape, pose, -nearSide, false);
  const depthAt = (/** @type {number} */ ahead) => view.project(frameOf(shape, pose, 0)([ahead, 0, 0]))[2];
  const parts = [
    { draw: drawSkid, depth: depthAt(shape.skid?.[1] ?? 0) },
    { draw: drawBody, depth: depthAt(0) },
    { draw: drawSonar, depth: depthAt(shape.depth) },
  ];
  for (const { draw } of parts.sort((a, b) => b.depth - a.depth)) draw(view, shape, pose);
  drawWheel(view, shape, pose, nearSide, true);
  drawPush(view, shape, pose, past);
}
