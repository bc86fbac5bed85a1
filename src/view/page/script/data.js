// Reads the run that `pack.rs` and `data.rs` put into the page, and sorts it into lanes.

import { formatValue } from "./format.js";
import { extent } from "./search.js";

/**
 * @typedef {{ tag: string, attributes: Record<string, string>, text: string, children: Shape[] }} Shape
 * @typedef {{ title: string, users: string[], width: number, height: number, drawing: Shape }} Figure
 * @typedef {{ name: string, initial: Float64Array | null, time: Float64Array, cell: Uint32Array, value: Float64Array }} Layer
 * @typedef {{ name: string, shape: number[], layers: Layer[] }} Space
 * @typedef {{ range: [number, number], colour: number[] }} Band
 * @typedef {Record<"time" | "x" | "y" | "heading", Float64Array>} Poses
 *
 * @typedef {object} Messages
 * @property {Float64Array} time
 * @property {Uint8Array} kind The code of its letter.
 * @property {Uint32Array} from
 * @property {Uint32Array} to
 * @property {Uint32Array} port
 * @property {Uint8Array} is_tuple
 * @property {Float64Array} value Or a tuple's place in `tuples`, or the delay of a D.
 * @property {Float64Array} tuples The numbers of each tuple, after its length.
 *
 * @typedef {object} Route One robot's way.
 * @property {string | null} name
 * @property {Poses} path
 * @property {Poses} collisions
 *
 * @typedef {object} Trip Lengths are in metres, with y up.
 * @property {number} radius
 * @property {number[][]} walls Each is x, y, x, y.
 * @property {number[][]} stripes The lines on the floor. Each is x, y, x, y, width.
 * @property {Route[]} routes
 *
 * @typedef {object} Run
 * @property {string} title
 * @property {{ is_error: boolean, text: string }[]} notices
 * @property {number} end
 * @property {{ limit: number, end: number | null }} protocol Up to when messages without a value are kept.
 * @property {Figure[]} figures
 * @property {string[]} components The root, the top model, then the rest.
 * @property {{ component: number, name: string, is_input: boolean }[]} ports
 * @property {Messages} messages
 * @property {{ names: string[], time: Float64Array, component: Uint32Array, state: Uint32Array }} states
 * @property {Space[]} spaces
 * @property {Band[]} palette
 * @property {Trip | null} trip
 *
 * @typedef {object} Lane What one port, graph or cell space did.
 * @property {"state" | "cells" | "output" | "input"} kind
 * @property {string} name
 * @property {string} component
 * @property {Float64Array} time
 * @property {Float64Array} value
 * @property {[number, number]} range
 * @property {(index: number) => string} text
 * @property {number[]} [colour]
 */

export const INPUT = "X".charCodeAt(0);
export const OUTPUT = "Y".charCodeAt(0);

/**
 * @param {string} base64
 * @returns {Promise<Run>}
 */
export async function unpack(base64) {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const buffer = await new Response(stream).arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  return JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 8, length)), (_, value) => {
    if (!value?.column) return value;
    const [width, start, count] = value.column;
    const Column = width === 8 ? Float64Array : width === 4 ? Uint32Array : Uint8Array;
    return new Column(buffer, 8 + length + start, count);
  });
}

/**
 * The value of an X or a Y; of a tuple, its first number.
 * @param {Messages} messages
 * @param {number} index
 * @returns {number}
 */
export function messageValue({ is_tuple, tuples, value }, index) {
  return is_tuple[index] ? tuples[value[index] + 1] : value[index];
}

/**
 * @param {Messages} messages
 * @param {number} index
 * @returns {string}
 */
export function messageText({ is_tuple, tuples, value }, index) {
  if (!is_tuple[index]) return formatValue(value[index]);
  const numbers = tuples.subarray(value[index] + 1).subarray(0, tuples[value[index]]);
  return `[${Array.from(numbers, (number) => formatValue(number)).join(", ")}]`;
}

/**
 * States come first, then the ports of the top model, then the others.
 * @param {Run} run
 * @returns {Lane[]}
 */
export function lanesOf(run) {
  return [...stateLanes(run), ...portLanes(run)];
}

/**
 * @param {Run} run
 * @returns {Lane[]}
 */
function stateLanes({ components, states }) {
  const changes = grouped(
    states.time.length,
    components.length,
    (index) => states.component[index],
  );
  return changes.flatMap((indices, id) => {
    if (indices.length === 0) return [];
    const value = gathered(indices, (index) => states.state[index]);
    const time = gathered(indices, (index) => states.time[index]);
    const name = components[id];
    return {
      kind: "state",
      name,
      component: name,
      time,
      value,
      range: [0, 0],
      text: (at) => states.names[value[at]],
    };
  });
}

/**
 * @param {Run} run
 * @returns {Lane[]}
 */
function portLanes({ components, messages, ports }) {
  const { kind, port } = messages;
  const uses = grouped(kind.length, ports.length, (index) =>
    kind[index] === INPUT || kind[index] === OUTPUT ? port[index] : -1,
  );
  const collator = new Intl.Collator("en", { numeric: true });
  const used = ports
    .map((port, id) => ({ ...port, indices: uses[id] }))
    .filter(({ indices }) => indices.length > 0);
  used.sort(
    (a, b) =>
      a.component - b.component ||
      Number(a.is_input) - Number(b.is_input) ||
      collator.compare(a.name, b.name),
  );
  return used.map(({ component, name, is_input, indices }) => {
    const value = gathered(indices, (index) => messageValue(messages, index));
    return {
      kind: is_input ? "input" : "output",
      name: `${name}@${components[component]}`,
      component: components[component],
      time: gathered(indices, (index) => messages.time[index]),
      value,
      range: extent(value),
      text: (at) => messageText(messages, indices[at]),
    };
  });
}

/**
 * For each key, the indices that have it. A negative key is none.
 * @param {number} length
 * @param {number} keys
 * @param {(index: number) => number} keyOf
 * @returns {Uint32Array[]}
 */
function grouped(length, keys, keyOf) {
  const ends = new Uint32Array(keys + 1);
  for (let index = 0; index < length; index++) if (keyOf(index) >= 0) ends[keyOf(index) + 1]++;
  for (let key = 0; key < keys; key++) ends[key + 1] += ends[key];
  const indices = new Uint32Array(ends[keys]);
  for (let index = 0; index < length; index++)
    if (keyOf(index) >= 0) indices[ends[keyOf(index)]++] = index;
  return Array.from({ length: keys }, (_, key) => indices.subarray(ends[key - 1] ?? 0, ends[key]));
}

/**
 * @param {Uint32Array} indices
 * @param {(index: number) => number} read
 * @returns {Float64Array}
 */
function gathered(indices, read) {
  const numbers = new Float64Array(indices.length);
  for (let at = 0; at < numbers.length; at++) numbers[at] = read(indices[at]);
  return numbers;
}
