// Draws the axis and the lanes of the timeline. However many events there are, a lane gets at
// most one stroke for each column of pixels.

import { cssColour, distinctColour, shareOf } from "./colours.js";
import { themed } from "./dom.js";
import { formatTick, formatValue } from "./format.js";
import { countBefore, countUpTo } from "./search.js";

export const AXIS = 24;

/**
 * @typedef {import("./dom.js").Surface & { x: (time: number) => number, time: (x: number) => number }} Plot
 * @typedef {{ first: number, last: number, x: number, nextX: number }} Burst The events of one column.
 */

/**
 * @param {Plot} plot
 * @param {number} end Of the run.
 */
export function drawAxis({ pen, width, height, x, time }, end) {
  const perPixel = time(1) - time(0);
  const finest = tickStep(perPixel * 64);
  const longest = formatTick(Math.ceil(time(width) / finest) * finest, finest);
  const step = tickStep(Math.max(finest, perPixel * (pen.measureText(longest).width + 20)));
  pen.strokeStyle = themed("rule");
  pen.fillStyle = themed("muted");
  pen.beginPath();
  pen.moveTo(0, AXIS - 0.5);
  pen.lineTo(width, AXIS - 0.5);
  const first = Math.max(0, Math.floor(time(0) / step));
  for (let tick = 0; tick < 50 && (first + tick) * step <= Math.min(end, time(width)); tick++) {
    const at = (first + tick) * step;
    const label = formatTick(at, step);
    pen.moveTo(Math.round(x(at)) + 0.5, 6);
    pen.lineTo(Math.round(x(at)) + 0.5, height);
    if (x(at) >= 0 && x(at) + 5 + pen.measureText(label).width < width)
      pen.fillText(label, x(at) + 5, 11);
  }
  pen.stroke();
}

/**
 * The first round duration that is at least so long.
 * @param {number} least
 * @returns {number}
 */
function tickStep(least) {
  const HOUR = 3_600_000;
  const seconds = [10, 15, 30, 60, 120, 300, 600, 900, 1800].map((count) => count * 1000);
  const unit = least > 1_800_000 ? HOUR : 1;
  const decade =
    unit * 10 ** Math.max(unit === HOUR ? 0 : -6, Math.floor(Math.log10(least / unit)));
  const steps =
    least > 5000 && unit !== HOUR ? seconds : [1, 2, 5, 10].map((count) => count * decade);
  return steps.find((step) => step >= least) ?? least;
}

/**
 * @param {Plot} plot
 * @param {import("./data.js").Lane} lane
 * @param {{ top: number, height: number }} place
 * @param {number} end Of the run.
 */
export function drawLane(plot, lane, { top, height }, end) {
  const bursts = burstsOf(plot, lane.time, end);
  plot.pen.save();
  plot.pen.beginPath();
  plot.pen.rect(0, AXIS, plot.width, plot.height);
  plot.pen.clip();
  plot.pen.translate(0, top);
  (lane.kind === "state" ? drawStates : drawValues)(plot.pen, lane, bursts, height);
  plot.pen.restore();
  if (lane.kind !== "state" && height >= 70 && top >= AXIS)
    drawScale(plot, lane.range, [top + 10, top + height - 12]);
}

/**
 * Writes the ends of a lane's range at its right edge.
 * @param {Plot} plot
 * @param {[number, number]} range
 * @param {number[]} ys
 */
function drawScale({ pen, width }, [least, most], ys) {
  if (!(least < most)) return;
  [most, least]
    .map((end) => formatValue(end))
    .forEach((text, at) => {
      const length = pen.measureText(text).width;
      pen.fillStyle = themed("panel");
      pen.fillRect(width - length - 16, ys[at] - 7, length + 6, 14);
      pen.fillStyle = themed("ink");
      pen.fillText(text, width - length - 13, ys[at]);
    });
}

/**
 * It starts with the last event before the left edge, whose value still holds.
 * @param {Plot} plot
 * @param {Float64Array} times
 * @param {number} end
 * @returns {Burst[]}
 */
function burstsOf({ width, x, time }, times, end) {
  const OUTSIDE = 8;
  const bursts = [];
  const stop = countUpTo(times, time(width));
  let first = Math.max(countBefore(times, time(0)) - 1, 0);
  while (first < stop) {
    const column = Math.max(Math.round(x(times[first])), -OUTSIDE);
    const next = Math.max(first + 1, countBefore(times, time(column + 0.5)));
    const nextX = Math.min(Math.round(x(times[next] ?? end)), width + OUTSIDE);
    bursts.push({ first, last: next - 1, x: column, nextX });
    first = next;
  }
  return bursts;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {import("./data.js").Lane} lane
 * @param {Burst[]} bursts
 * @param {number} height
 */
function drawStates(pen, lane, bursts, height) {
  const ink = themed("ink");
  for (const { last, x, nextX } of bursts) {
    const colour = distinctColour(lane.value[last]);
    pen.fillStyle = cssColour(colour, 0.28);
    pen.fillRect(x, 4, nextX - x, height - 8);
    pen.fillStyle = cssColour(colour);
    pen.fillRect(x, 4, Math.min(2, Math.max(nextX - x, 1)), height - 8);
    pen.fillStyle = ink;
    caption(pen, () => lane.text(last), [x, nextX], height / 2);
  }
}

/**
 * A step line with a dot for each event. An undefined value is a gap.
 * @param {CanvasRenderingContext2D} pen
 * @param {import("./data.js").Lane} lane
 * @param {Burst[]} bursts
 * @param {number} height
 */
function drawValues(pen, { kind, value, range, text, colour }, bursts, height) {
  /** @param {number} number */
  const y = (number) =>
    Math.round(height - 6 - (height - 12) * (range[0] === range[1] ? 0 : shareOf(number, range))) +
    0.5;
  const [line, area, dots, blur] = Array.from({ length: 4 }, () => new Path2D());
  let before = NaN;
  pen.fillStyle = themed("muted");
  for (const { first, last, x, nextX } of bursts) {
    let [least, most] = Number.isNaN(before) ? [Infinity, -Infinity] : [before, before];
    for (let index = first; index <= last; index++) {
      if (value[index] < least) least = value[index];
      if (value[index] > most) most = value[index];
    }
    const isCrowded = last - first > 8;
    if (least <= most) (isCrowded ? blur : line).rect(x, y(most) - 0.5, 1, y(least) - y(most) + 1);
    before = value[last];
    caption(
      pen,
      () => text(last),
      [x, nextX],
      y(before) < height / 2 ? y(before) + 9 : (y(before) || height - 6) - 8,
    );
    if (Number.isNaN(before)) continue;
    line.rect(x, y(before) - 0.5, nextX - x, 1);
    area.rect(x, y(before), nextX - x, height - 3 - y(before));
    if (nextX - x > 8 || last === value.length - 1) dots.roundRect(x - 1.5, y(before) - 2, 4, 4, 2);
    else if (kind !== "cells" && nextX - x > 3) dots.rect(x, y(before) - 1.5, 1, 3);
  }
  pen.fillStyle = themed(colour ? "muted" : kind === "input" ? "input" : "accent");
  pen.fill(line);
  pen.fill(dots);
  pen.globalAlpha = 0.45;
  pen.fill(blur);
  if (colour) pen.fillStyle = cssColour(colour);
  pen.globalAlpha = colour ? 0.55 : 0.09;
  pen.globalCompositeOperation = "destination-over";
  pen.fill(area);
}

/**
 * Writes a text between two places, if it fits.
 * @param {CanvasRenderingContext2D} pen
 * @param {() => string} text
 * @param {number[]} room
 * @param {number} y
 */
function caption(pen, text, [from, to], y) {
  const x = Math.max(from, 0) + 6;
  if (to - x > 8 && x + pen.measureText(text()).width + 3 < to) pen.fillText(text(), x, y);
}
