// The model's diagrams, which show the links in use and the states at the cursor.

import { byId, onClick, onDrag, onKeys, onResize, setOptions } from "./dom.js";
import { clamp, countBefore, countUpTo } from "./search.js";

/** @typedef {import("./data.js").Lane} Lane */

/**
 * @param {import("./data.js").Figure[]} figures
 * @param {Lane[]} lanes
 * @param {import("./clock.js").Clock} clock
 * @param {(component: string) => void} pick
 */
export function showDiagram(figures, lanes, clock, pick) {
  const svg = byId("drawing", SVGSVGElement);
  const select = byId("figure", HTMLSelectElement);
  const camera = new Camera(svg);
  const choices = choicesOf(figures);
  const ports = new Map(lanes.map((lane) => [lane.name, lane]));
  const graphs = new Map(
    lanes.filter((lane) => lane.kind === "state").map((lane) => [lane.name, lane]),
  );
  /** @type {((time: number) => void)[]} */
  let painters = [];
  const paint = () => painters.forEach((painter) => painter(clock.time));

  function open() {
    const { figure, user } = choices[select.selectedIndex];
    svg.replaceChildren(build(figure.drawing));
    camera.frame(figure.width, figure.height);
    painters = user
      ? statePainters(svg, graphs.get(user))
      : [...portPainters(svg, ports), ...boxPainters(svg, graphs)];
    byId("figure-key", HTMLElement).textContent = user ? "Dashed: internal. Solid: external." : "";
    paint();
  }

  setOptions(
    select,
    choices.map((choice) => choice.label),
  );
  // The structure of a model that is one graph says the least about it.
  const leaves = shapesOf(figures[0].drawing, "leaf").length;
  select.selectedIndex = leaves === 1 && graphs.size === 1 ? choices.length - 1 : 0;
  select.addEventListener("change", open);
  open();
  clock.follow(paint);
  onDrag(
    svg,
    (dx, dy) => camera.pan(dx, dy),
    ({ target }) => {
      const owner =
        target instanceof Element
          ? target.closest(".leaf, .coupled > .name")?.closest("[data-component]")
          : null;
      if (owner) pick(owner.getAttribute("data-component") ?? "");
    },
  );
}

/**
 * The structure, each inner coupled model alone, and the states of each graph.
 * @param {import("./data.js").Figure[]} figures
 * @returns {{ figure: import("./data.js").Figure, user: string, label: string }[]}
 */
function choicesOf([structure, ...graphs]) {
  const MOST_USERS = 100;
  const interiors = shapesOf(structure.drawing, "coupled")
    .slice(1)
    .map((shape) => {
      const { width, height } = shape.children[0].attributes;
      const drawing = {
        ...shape,
        attributes: { ...shape.attributes, transform: "translate(0 0)" },
      };
      const title = `Inside ${shape.attributes["data-component"]}`;
      return { title, users: [], width: Number(width), height: Number(height), drawing };
    });
  return [structure, ...interiors, ...graphs].flatMap((figure) => {
    const users = figure.users.slice(0, MOST_USERS);
    if (users.length === 0) return { figure, user: "", label: figure.title };
    return users.map((user) => ({ figure, user, label: `States of ${user}` }));
  });
}

/**
 * @param {import("./data.js").Shape} shape
 * @param {string} className
 * @returns {import("./data.js").Shape[]} Those that have this class, from the outside in.
 */
function shapesOf(shape, className) {
  const inner = shape.children.flatMap((child) => shapesOf(child, className));
  return shape.attributes.class?.split(" ").includes(className) ? [shape, ...inner] : inner;
}

/**
 * @param {import("./data.js").Shape} shape
 * @returns {SVGElement}
 */
function build({ tag, attributes, text, children }) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.textContent = text;
  children.forEach((child) => element.append(build(child)));
  return element;
}

/**
 * @param {SVGSVGElement} svg
 * @param {Map<string, Lane>} ports
 * @returns {((time: number) => void)[]}
 */
function portPainters(svg, ports) {
  return [...svg.querySelectorAll("[data-port]")].flatMap((element) => {
    const times = ports.get(element.getAttribute("data-port") ?? "")?.time;
    return times
      ? (time) => element.classList.toggle("now", times[countBefore(times, time)] === time)
      : [];
  });
}

/**
 * @param {SVGSVGElement} svg
 * @param {Map<string, Lane>} graphs
 * @returns {((time: number) => void)[]}
 */
function boxPainters(svg, graphs) {
  return [...svg.querySelectorAll(".leaf > .kind")].flatMap((caption) => {
    const lane = graphs.get(caption.parentElement?.getAttribute("data-component") ?? "");
    caption.classList.toggle("live", lane !== undefined);
    return lane ? (time) => (caption.textContent = lane.text(countUpTo(lane.time, time) - 1)) : [];
  });
}

/**
 * Marks the present state, and those that were left at this very instant.
 * @param {SVGSVGElement} svg
 * @param {Lane | undefined} lane
 * @returns {((time: number) => void)[]}
 */
function statePainters(svg, lane) {
  const MOST_PASSED = 1000;
  if (!lane) return [];
  const states = [...svg.querySelectorAll("[data-state]")];
  return [
    (time) => {
      const last = countUpTo(lane.time, time) - 1;
      const first = Math.max(countBefore(lane.time, time) - 1, last - MOST_PASSED, 0);
      const passed = new Set(
        Array.from({ length: last - first }, (_, at) => lane.text(first + at)),
      );
      for (const state of states) {
        const name = state.getAttribute("data-state") ?? "";
        const isPresent = state.classList.toggle("now", name === lane.text(last));
        state.classList.toggle("passed", passed.has(name) && !isPresent);
      }
    },
  ];
}

/** Zooms and pans a drawing. */
class Camera {
  #size = [1, 1];
  #centre = [0, 0];
  /** Relative to the scale at which all is in sight. */
  #zoom = 1;

  /** @param {SVGSVGElement} svg */
  constructor(svg) {
    const [STEP, FACTOR] = [80, 1.4];
    this.svg = svg;
    const fit = () => this.frame(this.#size[0], this.#size[1]);
    const [zoomIn, zoomOut] = [FACTOR, 1 / FACTOR].map(
      (factor) => () => this.#zoomBy(factor, [0, 0]),
    );
    onClick("figure-in", zoomIn);
    onClick("figure-out", zoomOut);
    onClick("figure-fit", fit);
    onKeys(svg, {
      "+": zoomIn,
      "=": zoomIn,
      "-": zoomOut,
      0: fit,
      "Shift+ArrowLeft": () => this.pan(STEP, 0),
      "Shift+ArrowRight": () => this.pan(-STEP, 0),
      "Shift+ArrowUp": () => this.pan(0, STEP),
      "Shift+ArrowDown": () => this.pan(0, -STEP),
    });
    svg.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        const { x, y, width, height } = svg.getBoundingClientRect();
        this.#zoomBy(Math.exp(-event.deltaY / 400), [
          event.clientX - x - width / 2,
          event.clientY - y - height / 2,
        ]);
      },
      { passive: false },
    );
    onResize(svg, () => this.pan(0, 0));
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  frame(width, height) {
    [this.#size, this.#centre, this.#zoom] = [[width, height], [width / 2, height / 2], 1];
    this.pan(0, 0);
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    const scale = this.#scale();
    const [x, y] = (this.#centre = [dx, dy].map((move, at) =>
      clamp(this.#centre[at] - move / scale, 0, this.#size[at]),
    ));
    const [width, height] = [this.svg.clientWidth / scale, this.svg.clientHeight / scale];
    this.svg.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
  }

  /**
   * @param {number} factor
   * @param {number[]} fixed The point that stays, from the middle of the panel.
   */
  #zoomBy(factor, [x, y]) {
    const before = this.#zoom;
    this.#zoom = clamp(before * factor, 1, (4 * before) / this.#scale());
    this.pan(x * (1 - this.#zoom / before), y * (1 - this.#zoom / before));
  }

  /** @returns {number} */
  #scale() {
    const MARGIN = 20;
    const room = [this.svg.clientWidth, this.svg.clientHeight].map((length) =>
      Math.max(length - MARGIN, 1),
    );
    return this.#zoom * Math.min(room[0] / this.#size[0], room[1] / this.#size[1], 1.3);
  }
}
