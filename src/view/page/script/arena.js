// The paths of the simulated robots.

import { blankSurface, byId, onResize, themed } from "./dom.js";
import { counted } from "./format.js";
import { clamp, countUpTo, extent } from "./search.js";

/**
 * @typedef {import("./data.js").Trip} Trip
 * @typedef {{ x: number, y: number, heading: number }} Pose
 */

/** The theme's colours for the robots' ways, in turn. */
const WAYS = ["accent", "input", "now", "muted"];

/**
 * @param {Trip} trip
 * @param {import("./clock.js").Clock} clock
 */
export function showArena(trip, clock) {
  const canvas = byId("arena", HTMLCanvasElement);
  const bounds = [0, 1].map((axis) => {
    const places = trip.routes.flatMap(({ path }) => {
      const [least, most] = extent([path.x, path.y][axis]);
      return [least - trip.radius, most + trip.radius];
    });
    const ends = trip.walls.flatMap((wall) => [wall[axis], wall[axis + 2]]);
    return extent(Float64Array.from(places), Float64Array.from(ends));
  });

  function draw() {
    const robots = trip.routes.map((route, index) => {
      const passed = countUpTo(route.path.time, clock.time);
      const pose = poseAt(route.path, Math.max(passed - 1, 0), clock.time);
      const bumps = countUpTo(route.collisions.time, clock.time);
      return { ...route, passed, pose, bumps, colour: WAYS[index % WAYS.length] };
    });
    byId("pose", HTMLElement).textContent = robots
      .map(({ name, pose, bumps }) => whereabouts(name, pose, bumps))
      .join(" · ");

    const { pen, scale } = floorPlan(blankSurface(canvas), bounds);
    Object.assign(pen, { lineCap: "round", lineJoin: "round" });
    /** @type {(colour: string, pixels: number, opacity: number, lines: number[][][]) => void} */
    const stroke = (colour, pixels, opacity, lines) => {
      Object.assign(pen, {
        strokeStyle: themed(colour),
        lineWidth: pixels / scale,
        globalAlpha: opacity,
      });
      pen.beginPath();
      for (const line of lines)
        line.forEach(([x, y], at) => (at === 0 ? pen.moveTo(x, y) : pen.lineTo(x, y)));
      pen.stroke();
    };
    for (const [x, y, toX, toY, width] of trip.stripes) {
      const ends = [
        [x, y],
        [toX, toY],
      ];
      stroke("rule", width * scale, 1, [ends]);
    }
    for (const { path, passed, pose, colour } of robots) {
      stroke(colour, 1.5, 0.22, [trail(path, path.time.length, 1 / scale)]);
      stroke(colour, 2, 1, [[...trail(path, passed, 1 / scale), [pose.x, pose.y]]]);
    }
    stroke(
      "ink",
      3,
      1,
      trip.walls.map((wall) => [wall.slice(0, 2), wall.slice(2)]),
    );
    for (const { name, pose, collisions, bumps, colour } of robots) {
      const radius = Math.max(trip.radius, 5 / scale);
      stroke("now", 2, 1, crosses(collisions, bumps, 4 / scale));
      drawRobot(pen, pose, radius, name === null ? "now" : colour);
      if (name !== null) drawName(pen, name, [pose.x, pose.y + radius], scale);
    }
  }

  onResize(canvas, draw);
  clock.follow(draw);
}

/**
 * @param {string | null} name
 * @param {Pose} pose
 * @param {number} collisions
 * @returns {string}
 */
function whereabouts(name, { x, y, heading }, collisions) {
  const degrees = Math.round((((heading * 180) / Math.PI) % 360) + 360) % 360;
  const who = name === null ? "" : `${name}: `;
  return `${who}x ${x.toFixed(3)} m, y ${y.toFixed(3)} m, ${degrees}°, ${counted(collisions, "collision")}`;
}

/**
 * @param {import("./data.js").Poses} path
 * @param {number} index The last pose at or before `time`.
 * @param {number} time
 * @returns {Pose}
 */
function poseAt(path, index, time) {
  const next = Math.min(index + 1, path.time.length - 1);
  const share = clamp((time - path.time[index]) / (path.time[next] - path.time[index]) || 0, 0, 1);
  const [x, y, heading] = [path.x, path.y, path.heading].map(
    (list) => list[index] + (list[next] - list[index]) * share,
  );
  return { x, y, heading };
}

/**
 * Draws a scale bar, and leaves the pen measuring in metres.
 * @param {import("./dom.js").Surface} surface
 * @param {number[][]} bounds
 * @returns {{ pen: CanvasRenderingContext2D, scale: number }}
 */
function floorPlan({ pen, width, height }, [[left, right], [bottom, top]]) {
  const [MARGIN, FOOTER] = [16, 16];
  const scale = Math.max(
    Math.min(
      (width - 2 * MARGIN) / (right - left),
      (height - 2 * MARGIN - FOOTER) / (top - bottom),
    ),
    1e-9,
  );
  const bar = 10 ** Math.floor(Math.log10(120 / scale));
  pen.fillStyle = themed("muted");
  pen.fillRect(MARGIN, height - 14, bar * scale, 2);
  pen.fillText(
    bar < 1 ? `${Number((bar * 100).toPrecision(1))} cm` : `${bar} m`,
    MARGIN + bar * scale + 6,
    height - 13,
  );
  pen.translate(width / 2, (height - FOOTER) / 2);
  pen.scale(scale, -scale);
  pen.translate(-(left + right) / 2, -(bottom + top) / 2);
  pen.fillStyle = themed("stripe");
  pen.fillRect(left, bottom, right - left, top - bottom);
  return { pen, scale };
}

/**
 * The first `count` places, without those that are closer together than can be seen.
 * @param {import("./data.js").Poses} path
 * @param {number} count
 * @param {number} grain
 * @returns {number[][]}
 */
function trail({ x, y }, count, grain) {
  const points = [[x[0], y[0]]];
  for (let index = 1, kept = 0; index < count; index++) {
    if (Math.abs(x[index] - x[kept]) + Math.abs(y[index] - y[kept]) > grain)
      points.push([x[(kept = index)], y[index]]);
  }
  return points;
}

/**
 * @param {import("./data.js").Poses} collisions
 * @param {number} count
 * @param {number} arm
 * @returns {number[][][]}
 */
function crosses(collisions, count, arm) {
  return Array.from(collisions.x.subarray(0, count)).flatMap((x, at) =>
    [arm, -arm].map((rise) => [
      [x - arm, collisions.y[at] - rise],
      [x + arm, collisions.y[at] + rise],
    ]),
  );
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Pose} pose
 * @param {number} radius
 * @param {string} colour
 */
function drawRobot(pen, { x, y, heading }, radius, colour) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(heading);
  pen.scale(radius, radius);
  Object.assign(pen, {
    fillStyle: themed(colour === "now" ? "now-tint" : "stripe"),
    strokeStyle: themed(colour),
    lineWidth: 0.12,
  });
  pen.beginPath();
  pen.arc(0, 0, 0.94, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
  pen.fillStyle = themed(colour);
  pen.fill(new Path2D("M0.75 0L-0.4 0.45L-0.15 0L-0.4 -0.45Z"));
  pen.restore();
}

/**
 * Writes a robot's name just above a place.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} name
 * @param {number[]} place
 * @param {number} scale
 */
function drawName(pen, name, [x, y], scale) {
  pen.save();
  pen.translate(x, y);
  pen.scale(1 / scale, -1 / scale);
  Object.assign(pen, { fillStyle: themed("ink"), textAlign: "center", textBaseline: "bottom" });
  pen.fillText(name, 0, -2);
  pen.restore();
}
