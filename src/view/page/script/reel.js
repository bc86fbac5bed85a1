// The history of a cell space: its values at any time, and lanes that sum them up.

import { fewValues, schemeFor } from "./colours.js";
import { formatValue } from "./format.js";
import { countUpTo, extent } from "./search.js";

/**
 * @typedef {import("./data.js").Lane} Lane
 * @typedef {import("./data.js").Layer} Layer
 * @typedef {import("./data.js").Space} Space
 */

/** Summing up costs a pass over a layer's cells and changes, and a number for each frame. */
const [MOST_SUMMED_LAYERS, MOST_SUMMED_FRAMES] = [8, 250_000];

/** The values of one layer at any time. It winds both ways, at the cost of the changes between. */
export class Reel {
  #applied = 0;

  /**
   * @param {Space} space
   * @param {Layer} layer
   */
  constructor(space, layer) {
    const cells = space.shape.reduce((count, size) => count * size, 1);
    this.space = space;
    this.layer = layer;
    this.values = layer.initial?.slice() ?? new Float64Array(cells).fill(NaN);
    this.overwritten = new Float64Array(layer.time.length);
    /** The instants after the start at which it changes. */
    this.frames = layer.time.filter((time, index) => time > (layer.time[index - 1] ?? 0));
    this.windTo(0);
  }

  /**
   * @param {number} time
   * @returns {boolean} Whether anything changed.
   */
  windTo(time) {
    const {
      values,
      overwritten,
      layer: { cell, value },
    } = this;
    const [from, to] = [this.#applied, countUpTo(this.layer.time, time)];
    for (let index = from; index < to; index++) {
      overwritten[index] = values[cell[index]];
      values[cell[index]] = value[index];
    }
    for (let index = from - 1; index >= to; index--) values[cell[index]] = overwritten[index];
    this.#applied = to;
    return from !== to;
  }

  /**
   * @param {import("./data.js").Band[]} palette
   * @returns {import("./colours.js").Scheme} Colours for the whole run, if this is at its start.
   */
  scheme(palette) {
    return schemeFor(palette, [this.values, this.layer.value]);
  }

  /**
   * @param {number} cell
   * @param {string} name
   * @returns {Lane} What that cell did.
   */
  laneOf(cell, name) {
    const { layer } = this;
    /** @type {(first: number, list: Float64Array) => Float64Array} */
    const own = (first, list) =>
      Float64Array.from([first, ...list.filter((_, at) => layer.cell[at] === cell)]);
    return this.#lane(name, own(0, layer.time), own(layer.initial?.[cell] ?? NaN, layer.value));
  }

  /**
   * Winds from the start to the end.
   * @param {import("./data.js").Band[]} palette
   * @returns {Lane[]} How many cells have each value, if the values are few; else their mean.
   */
  summary(palette) {
    const kinds = fewValues([this.values, this.layer.value]);
    const { colour } = this.scheme(palette);
    const name = layerName(this.space, this.layer);
    const times = Float64Array.from([0, ...this.frames]);
    if (kinds) {
      const counts = this.#totals(
        times,
        kinds.map((kind) => (value) => Number(value === kind)),
      );
      return kinds.map((kind, at) => ({
        ...this.#lane(`${name} = ${formatValue(kind)}`, times, counts[at]),
        colour: colour(kind),
      }));
    }
    const [sums, counts] = this.#totals(times, [
      (value) => (Number.isFinite(value) ? value : 0),
      (value) => Number(Number.isFinite(value)),
    ]);
    return [
      this.#lane(
        `mean of ${name}`,
        times,
        sums.map((sum, at) => sum / counts[at]),
      ),
    ];
  }

  /**
   * @param {Float64Array} times
   * @param {((value: number) => number)[]} measures
   * @returns {Float64Array[]} For each measure, its sum over the cells at each time.
   */
  #totals(times, measures) {
    const totals = measures.map(() => new Float64Array(times.length));
    measures.forEach(
      (measure, at) =>
        (totals[at][0] = this.values.reduce((sum, value) => sum + measure(value), 0)),
    );
    for (let frame = 1; frame < times.length; frame++) {
      const from = this.#applied;
      this.windTo(times[frame]);
      measures.forEach((measure, at) => {
        let total = totals[at][frame - 1];
        for (let index = from; index < this.#applied; index++) {
          total += measure(this.layer.value[index]) - measure(this.overwritten[index]);
        }
        totals[at][frame] = total;
      });
    }
    return totals;
  }

  /**
   * @param {string} name
   * @param {Float64Array} time
   * @param {Float64Array} value
   * @returns {Lane}
   */
  #lane(name, time, value) {
    const text = (/** @type {number} */ at) => formatValue(value[at]);
    return {
      kind: "cells",
      name,
      component: this.space.name,
      time,
      value,
      range: extent(value),
      text,
    };
  }
}

/**
 * @param {Space} space
 * @param {Layer} layer
 * @returns {string}
 */
export function layerName(space, layer) {
  return space.layers.length > 1 ? `${layer.name}@${space.name}` : space.name;
}

/**
 * @param {import("./data.js").Run} run
 * @returns {Lane[]}
 */
export function cellLanes({ spaces, palette }) {
  const layers = spaces.flatMap((space) => space.layers.map((layer) => ({ space, layer })));
  return layers.slice(0, MOST_SUMMED_LAYERS).flatMap(({ space, layer }) => {
    const reel = new Reel(space, layer);
    return reel.frames.length <= MOST_SUMMED_FRAMES ? reel.summary(palette) : [];
  });
}
