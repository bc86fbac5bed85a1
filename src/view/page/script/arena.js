// The path of the simulated robot.

import { blankSurface, byId, onResize, themed } from "./dom.js";
import { counted } from "./format.js";
import { clamp, countUpTo, extent } from "./search.js";

/**
 * @typedef {import("./data.js").Trip} Trip
 * @typedef {{ x: number, y: number, heading: number }} Pose
 */

/**
 * @param {Trip} trip
 * @param {import("./clock.js").Clock} clock
 */
export function showArena(trip, clock) {
  const { path } = trip;
  const canvas = byId("arena", HTMLCanvasElement);
  const bounds = [path.x, path.y].map((places, axis) => {
    const [least, most] = extent(places);
    return extent(
      Float64Array.of(least - trip.radius, most + trip.radius),
      Float64Array.from(trip.walls.flatMap((wall) => [wall[axis], wall[axis + 2]])),
    );
  });

  function draw() {
    const passed = countUpTo(path.time, clock.time);
    const pose = poseAt(path, Math.max(passed - 1, 0), clock.time);
    const collisions = countUpTo(trip.collisions.time, clock.time);
    const degrees = Math.round((((pose.heading * 180) / Math.PI) % 360) + 360) % 360;
    byId("pose", HTMLElement).textContent =
      `x ${pose.x.toFixed(3)} m, y ${pose.y.toFixed(3)} m, ${degrees}°, ${counted(collisions, "collision")}`;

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
    stroke("accent", 1.5, 0.22, [trail(path, path.time.length, 1 / scale)]);
    stroke("accent", 2, 1, [[...trail(path, passed, 1 / scale), [pose.x, pose.y]]]);
    stroke(
      "ink",
      3,
      1,
      trip.walls.map((wall) => [wall.slice(0, 2), wall.slice(2)]),
    );
    stroke("now", 2, 1, crosses(trip, collisions, 4 / scale));
    drawRobot(pen, pose, Math.max(trip.radius, 5 / scale));
  }

  onResize(canvas, draw);
  clock.follow(draw);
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
 * @param {Trip} trip
 * @param {number} count
 * @param {number} arm
 * @returns {number[][][]}
 */
function crosses({ collisions }, count, arm) {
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
 */
function drawRobot(pen, { x, y, heading }, radius) {
  pen.translate(x, y);
  pen.rotate(heading);
  pen.scale(radius, radius);
  Object.assign(pen, {
    fillStyle: themed("now-tint"),
    strokeStyle: themed("now"),
    lineWidth: 0.12,
  });
  pen.beginPath();
  pen.arc(0, 0, 0.94, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
  pen.fillStyle = themed("now");
  pen.fill(new Path2D("M0.75 0L-0.4 0.45L-0.15 0L-0.4 -0.45Z"));
}
