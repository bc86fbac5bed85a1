// The colours of states and cells. A colour is [red, green, blue].

import { formatValue } from "./format.js";
import { clamp, extent } from "./search.js";

/**
 * @typedef {object} Scheme
 * @property {(value: number) => number[]} colour
 * @property {{ colours: number[][], before?: string, text: string }[]} legend
 */

const DISTINCT = [
  [47, 111, 214],
  [240, 140, 34],
  [46, 163, 107],
  [219, 68, 72],
  [143, 98, 204],
  [36, 178, 196],
  [232, 195, 40],
  [224, 116, 178],
  [146, 102, 72],
  [140, 184, 54],
  [28, 56, 112],
  [112, 28, 64],
];
/** From dark to light, so that the order survives colour blindness. */
const RAMP = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];
const ZERO = [238, 241, 245];
const UNDEFINED = [150, 154, 162];

/**
 * @param {number[]} colour
 * @param {number} [opacity]
 * @returns {string}
 */
export function cssColour(colour, opacity = 1) {
  return `rgb(${colour.join(" ")} / ${opacity})`;
}

/**
 * @param {number} index
 * @returns {number[]}
 */
export function distinctColour(index) {
  return DISTINCT[index % DISTINCT.length];
}

/**
 * @param {number[]} colour
 * @returns {number[]} A colour for text on it.
 */
export function inkOn([red, green, blue]) {
  return 0.3 * red + 0.59 * green + 0.11 * blue > 140 ? [30, 41, 59] : [255, 255, 255];
}

/**
 * The palette if there is one; else a colour for each value if they are few; else a ramp.
 * @param {import("./data.js").Band[]} palette
 * @param {Float64Array[]} lists Every value that will be shown.
 * @returns {Scheme}
 */
export function schemeFor(palette, lists) {
  return withUndefined(
    palette.length > 0 ? banded(palette, lists) : (categorical(lists) ?? ramp(lists)),
    lists,
  );
}

/**
 * A ramp over just these values.
 * @param {Float64Array} values
 * @returns {Scheme}
 */
export function stretchedScheme(values) {
  return withUndefined(ramp([values]), [values]);
}

/**
 * @param {Scheme} scheme
 * @param {Float64Array[]} lists
 * @returns {Scheme}
 */
function withUndefined({ colour, legend }, lists) {
  if (lists.some((list) => list.some(Number.isNaN)))
    legend.push({ colours: [UNDEFINED], text: "?" });
  return { colour: (value) => (Number.isNaN(value) ? UNDEFINED : colour(value)), legend };
}

/**
 * A range holds its start, and also its end if no other range does.
 * @param {import("./data.js").Band[]} palette
 * @param {Float64Array[]} lists
 * @returns {Scheme}
 */
function banded(palette, lists) {
  /** @param {number} value */
  const find = (value) =>
    palette.find(({ range }) => range[0] <= value && value < range[1]) ??
    palette.find(({ range }) => range[1] === value);
  const legend = palette.map(({ range, colour }) => ({
    colours: [colour],
    text: [...new Set(range)].join(" to "),
  }));
  if (lists.some((list) => list.some((value) => !Number.isNaN(value) && !find(value))))
    legend.push({ colours: [ZERO], text: "other" });
  return { colour: (value) => find(value)?.colour ?? ZERO, legend };
}

/**
 * @param {Float64Array[]} lists
 * @returns {number[] | undefined} The defined values in order, if each can have its own colour.
 */
export function fewValues(lists) {
  /** @type {Set<number>} */
  const seen = new Set();
  const isTooMany = (/** @type {number} */ value) =>
    !Number.isNaN(value) && seen.add(value).size > DISTINCT.length;
  return lists.some((list) => list.some(isTooMany)) ? undefined : [...seen].sort((a, b) => a - b);
}

/**
 * @param {Float64Array[]} lists
 * @returns {Scheme | undefined}
 */
function categorical(lists) {
  const values = fewValues(lists);
  if (!values) return undefined;
  let next = 0;
  const colours = new Map(values.map((value) => [value, value === 0 ? ZERO : DISTINCT[next++]]));
  const legend = [...colours].map(([value, colour]) => ({
    colours: [colour],
    text: formatValue(value),
  }));
  return { colour: (value) => colours.get(value) ?? ZERO, legend };
}

/**
 * @param {Float64Array[]} lists
 * @returns {Scheme}
 */
function ramp(lists) {
  const SHADES = 256;
  const [least, most] = extent(...lists);
  const shades = Array.from({ length: SHADES }, (_, shade) => {
    const place = (shade / SHADES) * (RAMP.length - 1);
    const [from, to] = RAMP.slice(Math.floor(place));
    return from.map((part, at) => Math.round(part + (to[at] - part) * (place % 1)));
  });
  return {
    colour: (value) =>
      shades[clamp(Math.floor(shareOf(value, [least, most]) * SHADES), 0, SHADES - 1)],
    legend:
      least > most ? [] : [{ colours: RAMP, before: formatValue(least), text: formatValue(most) }],
  };
}

/**
 * Where a value lies in a range, from 0 to 1. Halving keeps the widest range finite.
 * @param {number} value
 * @param {[number, number]} range
 * @returns {number}
 */
export function shareOf(value, [least, most]) {
  return most > least ? clamp((value / 2 - least / 2) / (most / 2 - least / 2), 0, 1) : 0.5;
}
