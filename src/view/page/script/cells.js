// The player for cell spaces.

import { cssColour, schemeFor } from "./colours.js";
import { instants } from "./data.js";
import { byId, create, onKeys, onResize, setOptions } from "./dom.js";
import { formatValue } from "./format.js";
import { Grid } from "./grid.js";
import { clamp, countUpTo } from "./search.js";

/** So many planes can be shown side by side, and so many can be chosen. */
const [MOST_ABREAST, MOST_PLANES] = [36, 5000];

/** The values of one layer at any time. It winds both ways, at the cost of the changes between. */
class Reel {
  #applied = 0;

  /**
   * @param {import("./data.js").Layer} layer
   * @param {number} cells
   */
  constructor(layer, cells) {
    this.layer = layer;
    this.values = layer.initial?.slice() ?? new Float64Array(cells).fill(NaN);
    this.overwritten = new Float64Array(layer.time.length);
    /** The instants after the start at which it changes. */
    this.frames = instants(layer.time).filter((time) => time > 0);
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
}

export class CellPlayer {
  #canvas = byId("grid", HTMLCanvasElement);
  #layers = byId("layer", HTMLSelectElement);
  #planes = byId("plane", HTMLSelectElement);
  #slider = byId("frame", HTMLInputElement);
  /** @type {number | undefined} */
  #picked;

  /**
   * @param {import("./data.js").Run} run
   * @param {import("./clock.js").Clock} clock
   */
  constructor({ spaces, palette }, clock) {
    this.clock = clock;
    this.palette = palette;
    this.choices = spaces.flatMap((space) => space.layers.map((layer) => ({ space, layer })));
    setOptions(
      this.#layers,
      this.choices.map(({ space, layer }) =>
        space.layers.length > 1 ? `${layer.name}@${space.name}` : space.name,
      ),
    );
    this.open = this.#open();
    this.#layers.addEventListener("change", () => {
      this.open = this.#open();
      this.#follow();
      this.#pick(undefined);
    });
    this.#planes.addEventListener("change", () => this.#pick(undefined));
    this.#slider.addEventListener("input", () =>
      clock.moveTo(this.open.reel.frames[this.#slider.valueAsNumber - 1] ?? 0),
    );
    this.#canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
      const cell = this.open.grid.cellAt(offsetX, offsetY);
      if (cell !== this.#picked) this.#pick(cell);
    });
    onKeys(this.#canvas, {
      "Shift+ArrowUp": () => this.#movePick(-1, 0),
      "Shift+ArrowDown": () => this.#movePick(1, 0),
      "Shift+ArrowLeft": () => this.#movePick(0, -1),
      "Shift+ArrowRight": () => this.#movePick(0, 1),
    });
    onResize(this.#canvas, () => this.#pick(this.#picked));
    clock.follow(() => this.#follow());
  }

  /** @returns {{ name: string, grid: Grid, reel: Reel, scheme: import("./colours.js").Scheme }} */
  #open() {
    const { space, layer } = this.choices[this.#layers.selectedIndex];
    const grid = new Grid(this.#canvas, space.shape);
    const reel = new Reel(layer, grid.rows * grid.columns * grid.planes);
    reel.windTo(0);
    const scheme = schemeFor(this.palette, [reel.values, layer.value]);
    const names = Array.from({ length: Math.min(grid.planes, MOST_PLANES) }, (_, plane) =>
      grid.planeName(plane),
    );
    setOptions(this.#planes, grid.planes <= MOST_ABREAST ? ["All planes", ...names] : names);
    this.#planes.hidden = grid.planes === 1;
    this.#slider.max = String(reel.frames.length);
    byId("legend", HTMLElement).replaceChildren(...scheme.legend.map(legendEntry));
    return { name: space.name, grid, reel, scheme };
  }

  #follow() {
    const { reel } = this.open;
    const frame = countUpTo(reel.frames, this.clock.time);
    this.#slider.valueAsNumber = frame;
    byId("frame-number", HTMLElement).textContent = `frame ${frame} of ${reel.frames.length}`;
    if (reel.windTo(this.clock.time)) this.#pick(this.#picked);
  }

  /** @returns {number[]} */
  #shownPlanes() {
    const { planes } = this.open.grid;
    const chosen = this.#planes.selectedIndex - Number(planes <= MOST_ABREAST);
    return chosen < 0 ? [...Array(planes).keys()] : [chosen];
  }

  /**
   * @param {number} down
   * @param {number} across
   */
  #movePick(down, across) {
    const { grid } = this.open;
    const [row, column, plane] =
      this.#picked === undefined
        ? [-down, -across, this.#shownPlanes()[0]]
        : grid.place(this.#picked);
    this.#pick(
      grid.index(
        clamp(row + down, 0, grid.rows - 1),
        clamp(column + across, 0, grid.columns - 1),
        plane,
      ),
    );
  }

  /**
   * Draws the cells, and spells out this one.
   * @param {number | undefined} cell
   */
  #pick(cell) {
    const { name, grid, reel, scheme } = this.open;
    this.#picked = cell;
    grid.draw(reel.values, scheme, this.#shownPlanes(), cell);
    byId("cell", HTMLElement).textContent =
      cell === undefined
        ? ""
        : `${name}(${grid.coordinates(cell)}) = ${formatValue(reel.values[cell], 10)}`;
  }
}

/**
 * @param {import("./colours.js").Scheme["legend"][number]} entry
 * @returns {HTMLElement}
 */
function legendEntry({ colours, before = "", text }) {
  const [item, swatch] = [
    create("li", "", before),
    create("span", colours.length > 1 ? "swatch ramp" : "swatch"),
  ];
  const stops = colours.map((colour) => cssColour(colour));
  swatch.style.background =
    stops.length > 1 ? `linear-gradient(to right, ${stops}) border-box` : stops[0];
  item.append(swatch, text);
  return item;
}
