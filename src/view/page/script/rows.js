// A list of any length, of which only the rows in sight exist.

import { create, onKeys, onResize } from "./dom.js";
import { clamp } from "./search.js";

/** Browsers limit how tall an element can be, so a longer list scrolls in proportion. */
const TALLEST = 4_000_000;

export class Rows {
  count = 0;
  chosen = -1;
  /** The row that the arrows start from when none is chosen. */
  origin = 0;
  /** How far the list is scrolled, in its own pixels. */
  top = 0;
  #window = create("div", "window");
  #spacer = create("div");
  /** Where the scroll bar was last put. */
  #scrollTop = 0;

  /**
   * @param {HTMLElement} element
   * @param {object} options
   * @param {number} options.height Of a row.
   * @param {number} options.columns
   * @param {(index: number) => { classes: string, cells: string[] }} options.describe
   * @param {(index: number) => void} options.choose
   * @param {() => void} [options.scrolled]
   */
  constructor(element, options) {
    this.element = element;
    this.options = options;
    element.append(this.#window, this.#spacer);
    element.addEventListener("scroll", () => {
      if (element.scrollTop === this.#scrollTop) return;
      this.#scrollTop = element.scrollTop;
      this.#place(element.scrollTop * this.#ratio());
    });
    element.addEventListener(
      "wheel",
      (event) => {
        if (this.#ratio() === 1) return;
        event.preventDefault();
        this.scrollTo(this.top + event.deltaY);
      },
      { passive: false },
    );
    this.#window.addEventListener("click", (event) => {
      this.#choose(
        Math.floor(
          (event.clientY - element.getBoundingClientRect().top + this.top) / options.height,
        ),
      );
    });
    const page = () => Math.max(1, Math.floor(element.clientHeight / options.height) - 1);
    onKeys(element, {
      ArrowUp: () => this.#move(-1),
      ArrowDown: () => this.#move(1),
      PageUp: () => this.#move(-page()),
      PageDown: () => this.#move(page()),
      Home: () => this.#choose(0),
      End: () => this.#choose(this.count - 1),
    });
    onResize(element, () => this.scrollTo(this.top));
  }

  /** @param {number} count */
  reset(count) {
    [this.count, this.chosen] = [count, -1];
    this.#spacer.style.height = `${Math.min(count * this.options.height, TALLEST)}px`;
    this.element.style.setProperty("--row", `${this.options.height}px`);
    this.element.classList.toggle("empty", count === 0);
    this.scrollTo(0);
  }

  /** @param {number} top */
  scrollTo(top) {
    this.element.scrollTop = top / this.#ratio();
    this.#scrollTop = this.element.scrollTop;
    this.#place(top);
  }

  /**
   * @param {number} index
   * @param {number} [share] How far down the row is put if it is out of sight.
   */
  reveal(index, share) {
    const y = index * this.options.height;
    const room = this.element.clientHeight - this.options.height;
    const nearest = clamp(this.top, y - room, y);
    this.scrollTo(nearest === this.top || share === undefined ? nearest : y - room * share);
  }

  /** @returns {[number, number]} The first row in sight, and the first after them. */
  inSight() {
    const { height } = this.options;
    return [
      Math.floor(this.top / height),
      Math.min(this.count, Math.ceil((this.top + this.element.clientHeight) / height)),
    ];
  }

  refresh() {
    const [first, end] = this.inSight();
    while (this.#window.children.length > Math.max(end - first, 0))
      this.#window.lastChild?.remove();
    this.#window.style.translate = `0 ${Math.round(first * this.options.height - this.top)}px`;
    this.element.removeAttribute("aria-activedescendant");
    for (let index = first; index < end; index++) {
      const row = this.#window.children[index - first] ?? this.#addRow();
      const { classes, cells } = this.options.describe(index);
      row.id = `${this.element.id}-${index}`;
      row.className = `row ${classes}`;
      Object.assign(row, {
        ariaSelected: index === this.chosen,
        ariaPosInSet: index + 1,
        ariaSetSize: this.count,
      });
      cells.forEach((text, at) =>
        Object.assign(row.children[at], { textContent: text, title: text }),
      );
      if (index === this.chosen) this.element.setAttribute("aria-activedescendant", row.id);
    }
  }

  /** @returns {HTMLElement} */
  #addRow() {
    const row = Object.assign(create("div"), { role: "option" });
    row.append(...Array.from({ length: this.options.columns }, () => create("span")));
    return this.#window.appendChild(row);
  }

  /** @param {number} rows */
  #move(rows) {
    this.#choose(this.chosen < 0 ? this.origin + Math.min(rows, 0) : this.chosen + rows);
  }

  /** @param {number} index */
  #choose(index) {
    if (this.count === 0) return;
    this.chosen = clamp(index, 0, this.count - 1);
    this.reveal(this.chosen);
    this.options.choose(this.chosen);
  }

  /** @param {number} top */
  #place(top) {
    const before = this.top;
    this.top = clamp(top, 0, this.count * this.options.height - this.element.clientHeight);
    this.refresh();
    if (this.top !== before) this.options.scrolled?.();
  }

  /** @returns {number} */
  #ratio() {
    const [whole, seen] = [this.count * this.options.height, this.element.clientHeight];
    return whole <= TALLEST ? 1 : (whole - seen) / (TALLEST - seen);
  }
}
