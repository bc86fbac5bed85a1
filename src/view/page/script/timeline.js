// The lanes of values and states over time.

import { blankSurface, byId, onClick, onDrag, onKeys, onResize } from "./dom.js";
import { AXIS, drawAxis, drawLane } from "./plot.js";
import { Rows } from "./rows.js";
import { clamp, countUpTo, nameTest, neighbour } from "./search.js";

/** Keeps what happens at the very start and end clear of the edges. */
const INSET = 8;
/** Lanes grow if there are few. */
const [LOWEST_LANE, HIGHEST_LANE] = [30, 240];

export class Timeline {
  /** @type {import("./data.js").Lane[]} */
  #shown = [];
  #canvas = byId("plot", HTMLCanvasElement);
  #filter = byId("lane-filter", HTMLInputElement);
  #innerInputs = byId("inner-inputs", HTMLInputElement);
  #start = 0;

  /**
   * @param {import("./data.js").Lane[]} lanes
   * @param {import("./clock.js").Clock} clock
   */
  constructor(lanes, clock) {
    this.lanes = lanes;
    this.clock = clock;
    this.whole = clock.end || 1000;
    this.span = this.whole;
    this.rows = new Rows(byId("lanes", HTMLElement), {
      height: LOWEST_LANE,
      columns: 2,
      describe: (index) => this.#describe(index),
      choose: () => {},
      scrolled: () => this.#draw(),
    });
    [this.#filter, this.#innerInputs].forEach((input) =>
      input.addEventListener("input", () => this.#select()),
    );
    this.#select();
    this.#listenToKeys();
    this.#listenToPointer();
    onResize(this.#canvas, () => this.#fit());
    clock.follow(() => this.#follow());
  }

  /** @param {import("./data.js").Lane} lane Is added at the top, or removed if it is there. */
  toggle(lane) {
    const others = this.lanes.filter(({ name }) => name !== lane.name);
    this.lanes = others.length < this.lanes.length ? others : [lane, ...others];
    this.#select();
  }

  #select() {
    const words = this.#filter.value.split(/\s+/).filter(Boolean);
    const matches = nameTest(words);
    // An inner input only repeats an output, unless that is filtered out.
    const withInputs = this.#innerInputs.checked || words.length > 0;
    this.#shown = this.lanes.filter(
      ({ kind, name, component }) =>
        (withInputs || kind !== "input" || component === "top") &&
        matches([name, name.split("@")[0], component]),
    );
    this.#fit();
  }

  #fit() {
    const share = Math.floor(this.rows.element.clientHeight / Math.max(this.#shown.length, 1));
    this.rows.options.height = clamp(share, LOWEST_LANE, HIGHEST_LANE);
    this.rows.reset(this.#shown.length);
    this.#draw();
  }

  /**
   * @param {number} index
   * @returns {{ classes: string, cells: string[] }}
   */
  #describe(index) {
    const lane = this.#shown[index];
    const last = countUpTo(lane.time, this.clock.time) - 1;
    return {
      classes: `${index % 2 ? "odd" : ""} ${lane.time[last] === this.clock.time ? "now" : ""}`,
      cells: [lane.name.replace(/@top$/, ""), last < 0 ? "" : lane.text(last)],
    };
  }

  #listenToKeys() {
    const [zoomIn, zoomOut, fit] = [0.5, 2, Infinity].map(
      (factor) => () => this.#zoom(factor, this.clock.time),
    );
    onClick("zoom-in", zoomIn);
    onClick("zoom-out", zoomOut);
    onClick("zoom-fit", fit);
    onKeys(document, { "+": zoomIn, "=": zoomIn, "-": zoomOut, 0: fit });
    const [back, on] = [-1, 1].map((direction) => () => {
      const times = this.#shown[Math.max(this.rows.chosen, 0)]?.time;
      const time = times ? neighbour(times, this.clock.time, direction) : NaN;
      if (Number.isFinite(time)) this.clock.moveTo(time);
    });
    onKeys(this.rows.element, { "Shift+ArrowLeft": back, "Shift+ArrowRight": on });
  }

  #listenToPointer() {
    const chart = byId("chart", HTMLElement);
    /** @param {MouseEvent} event */
    const timeAt = (event) => this.#time(event.clientX - chart.getBoundingClientRect().left);
    /** @param {MouseEvent} event */
    const point = (event) => this.clock.moveNear(timeAt(event), 5 * this.#perPixel());
    onDrag(
      chart,
      (dx, dy, event) => {
        if (this.span === this.whole) return point(event);
        this.rows.scrollTo(this.rows.top - dy);
        this.#show(this.#start - dx * this.#perPixel());
      },
      point,
    );
    chart.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
        if (Math.abs(sideways) >= Math.abs(event.deltaY))
          this.#show(this.#start + sideways * this.#perPixel());
        else this.#zoom(Math.exp(event.deltaY / 300), timeAt(event));
      },
      { passive: false },
    );
  }

  /**
   * @param {number} factor
   * @param {number} fixed The time that stays where it is, if it is in sight.
   */
  #zoom(factor, fixed) {
    const anchor = clamp(fixed, this.#start, this.#start + this.span);
    const share = (anchor - this.#start) / this.span;
    this.span = Math.min(Math.max(this.span * factor, 1e-4, this.whole * 1e-11), this.whole);
    this.#show(anchor - share * this.span);
  }

  /** @param {number} start */
  #show(start) {
    this.#start = clamp(start, 0, this.whole - this.span);
    this.#draw();
  }

  #follow() {
    const { time } = this.clock;
    if (time < this.#start || time > this.#start + this.span)
      this.#show(time - this.span * (time < this.#start ? 0.8 : 0.2));
    this.#placeCursor();
    this.rows.refresh();
  }

  #draw() {
    const plot = {
      ...blankSurface(this.#canvas),
      x: this.#x.bind(this),
      time: this.#time.bind(this),
    };
    drawAxis(plot, this.whole);
    const [first, end] = this.rows.inSight();
    const { height } = this.rows.options;
    for (let index = first; index < end; index++) {
      drawLane(
        plot,
        this.#shown[index],
        { top: Math.round(AXIS + index * height - this.rows.top), height },
        this.whole,
      );
    }
    this.#placeCursor();
  }

  #placeCursor() {
    byId("cursor", HTMLElement).style.left =
      `${clamp(this.#x(this.clock.time), -20, this.#canvas.clientWidth + 20)}px`;
  }

  /** @returns {number} */
  #perPixel() {
    return this.span / Math.max(this.#canvas.clientWidth - 2 * INSET, 1);
  }

  /**
   * @param {number} time
   * @returns {number}
   */
  #x(time) {
    return INSET + (time - this.#start) / this.#perPixel();
  }

  /**
   * @param {number} x
   * @returns {number}
   */
  #time(x) {
    return this.#start + (x - INSET) * this.#perPixel();
  }
}
