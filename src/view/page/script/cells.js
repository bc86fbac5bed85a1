// The player for cell spaces.

import { cssColour, stretchedScheme } from "./colours.js";
import { byId, create, onKeys, onResize, setOptions } from "./dom.js";
import { formatValue } from "./format.js";
import { Grid } from "./grid.js";
import { Reel, layerName } from "./reel.js";
import { clamp, countUpTo } from "./search.js";

/** So many planes can be shown side by side, and so many can be chosen. */
const [MOST_ABREAST, MOST_PLANES] = [36, 5000];

export class CellPlayer {
  #canvas = byId("grid", HTMLCanvasElement);
  #layers = byId("layer", HTMLSelectElement);
  #planes = byId("plane", HTMLSelectElement);
  #stretch = byId("stretch", HTMLInputElement);
  #slider = byId("frame", HTMLInputElement);
  /** @type {number | undefined} */
  #picked;
  /** @type {import("./colours.js").Scheme | undefined} The one that the legend shows. */
  #explained;

  /**
   * @param {import("./data.js").Run} run
   * @param {import("./clock.js").Clock} clock
   * @param {(lane: import("./data.js").Lane) => void} pin
   */
  constructor({ spaces, palette }, clock, pin) {
    this.pin = pin;
    this.clock = clock;
    this.palette = palette;
    this.choices = spaces.flatMap((space) => space.layers.map((layer) => ({ space, layer })));
    setOptions(
      this.#layers,
      this.choices.map(({ space, layer }) => layerName(space, layer)),
    );
    this.open = this.#open();
    this.#layers.addEventListener("change", () => {
      this.open = this.#open();
      this.#follow();
      this.#pick(undefined);
    });
    this.#planes.addEventListener("change", () => this.#pick(undefined));
    this.#stretch.addEventListener("change", () => this.#pick(this.#picked));
    this.#slider.addEventListener("input", () =>
      clock.moveTo(this.open.reel.frames[this.#slider.valueAsNumber - 1] ?? 0),
    );
    this.#listenToGrid();
    clock.follow(() => this.#follow());
  }

  #listenToGrid() {
    this.#canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
      const cell = this.open.grid.cellAt(offsetX, offsetY);
      if (cell !== this.#picked) this.#pick(cell);
    });
    const pin = () => {
      if (this.#picked === undefined) return;
      this.pin(this.open.reel.laneOf(this.#picked, this.#cellName(this.#picked)));
    };
    this.#canvas.addEventListener("click", pin);
    onKeys(this.#canvas, {
      Enter: pin,
      "Shift+ArrowUp": () => this.#movePick(-1, 0),
      "Shift+ArrowDown": () => this.#movePick(1, 0),
      "Shift+ArrowLeft": () => this.#movePick(0, -1),
      "Shift+ArrowRight": () => this.#movePick(0, 1),
    });
    onResize(this.#canvas, () => this.#pick(this.#picked));
  }

  /** @returns {{ grid: Grid, reel: Reel, scheme: import("./colours.js").Scheme }} */
  #open() {
    const { space, layer } = this.choices[this.#layers.selectedIndex];
    const grid = new Grid(this.#canvas, space.shape);
    const reel = new Reel(space, layer);
    const names = Array.from({ length: Math.min(grid.planes, MOST_PLANES) }, (_, plane) =>
      grid.planeName(plane),
    );
    setOptions(this.#planes, grid.planes <= MOST_ABREAST ? ["All planes", ...names] : names);
    this.#planes.hidden = grid.planes === 1;
    this.#slider.max = String(reel.frames.length);
    return { grid, reel, scheme: reel.scheme(this.palette) };
  }

  /**
   * @param {number} cell
   * @returns {string}
   */
  #cellName(cell) {
    const { grid, reel } = this.open;
    return `${layerName(reel.space, reel.layer)}(${grid.coordinates(cell)})`;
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
    const { grid, reel } = this.open;
    const scheme = this.#stretch.checked ? stretchedScheme(reel.values) : this.open.scheme;
    if (scheme !== this.#explained)
      byId("legend", HTMLElement).replaceChildren(...scheme.legend.map(legendEntry));
    this.#explained = scheme;
    this.#picked = cell;
    grid.draw(reel.values, scheme, this.#shownPlanes(), cell);
    byId("cell", HTMLElement).textContent =
      cell === undefined ? "" : `${this.#cellName(cell)} = ${formatValue(reel.values[cell], 10)}`;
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
