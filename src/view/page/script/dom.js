// Small helpers for the document. Text only ever enters it through `textContent`.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} called ${id}`);
  return found;
}

/**
 * @param {keyof HTMLElementTagNameMap} tag
 * @param {string} [className]
 * @param {string} [text]
 * @returns {HTMLElement}
 */
export function create(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/**
 * @param {string} id
 * @param {() => void} action
 */
export function onClick(id, action) {
  byId(id, HTMLButtonElement).addEventListener("click", action);
}

/**
 * @param {HTMLSelectElement} select
 * @param {string[]} labels
 */
export function setOptions(select, labels) {
  select.replaceChildren(...labels.map((label) => new Option(label)));
}

/**
 * Binds keys, named as in `KeyboardEvent.key`; an arrow with Shift is `Shift+ArrowUp`.
 * @param {GlobalEventHandlers} target
 * @param {Record<string, () => void>} actions
 */
export function onKeys(target, actions) {
  target.addEventListener("keydown", (event) => {
    const name = (event.shiftKey && event.key.startsWith("Arrow") ? "Shift+" : "") + event.key;
    const isTaken = event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey;
    if (isTaken || belongsToControl(event) || !Object.hasOwn(actions, name)) return;
    event.preventDefault();
    actions[name]();
  });
}

/**
 * @param {KeyboardEvent} event
 * @returns {boolean}
 */
function belongsToControl({ target, key }) {
  if (target instanceof HTMLButtonElement) return key === " ";
  if (target instanceof HTMLSelectElement) return true;
  if (!(target instanceof HTMLInputElement)) return false;
  if (target.type === "range") return /^(Arrow|Home|End)/.test(key);
  return target.type !== "checkbox" || key === " ";
}

/**
 * Tells a drag from a click.
 * @param {HTMLElement | SVGElement} element
 * @param {(dx: number, dy: number, event: PointerEvent) => void} drag
 * @param {(event: PointerEvent) => void} click
 */
export function onDrag(element, drag, click) {
  /** @type {PointerEvent | undefined} */
  let last;
  let isDragging = false;
  /** @type {GlobalEventHandlers} */
  const target = element;
  target.addEventListener("pointerdown", (event) => {
    [last, isDragging] = [event.button === 0 ? event : undefined, false];
  });
  target.addEventListener("pointermove", (event) => {
    if (!last || event.buttons === 0) return;
    const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
    if (!isDragging && Math.hypot(dx, dy) < 4) return;
    element.setPointerCapture(event.pointerId);
    [last, isDragging] = [event, true];
    drag(dx, dy, event);
  });
  target.addEventListener("pointerup", (event) => {
    if (last && !isDragging) click(event);
    last = undefined;
  });
}

/**
 * Calls `draw` whenever an element changes its size, or the colours change.
 * @param {Element} element
 * @param {() => void} draw
 */
export function onResize(element, draw) {
  new ResizeObserver(draw).observe(element);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
}

/** @typedef {{ pen: CanvasRenderingContext2D, width: number, height: number }} Surface */

/**
 * Clears a canvas, to be drawn on in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 * @returns {Surface}
 */
export function blankSurface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw on a canvas");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = themed("mono").replace("12px", "11px");
  pen.textBaseline = "middle";
  return { pen, width, height };
}

/**
 * A custom property of the style sheet.
 * @param {string} name
 * @returns {string}
 */
export function themed(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
