// Draws the cells of a space. The first axis runs down and the second across; the others make planes.

import { cssColour, inkOn } from "./colours.js";
import { blankSurface, themed } from "./dom.js";
import { formatValue } from "./format.js";

/** @typedef {{ plane: number, x: number, y: number }} Tile */

export class Grid {
  /** @type {Tile[]} */
  #tiles = [];
  /** The side of a cell, in pixels. */
  #side = 1;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number[]} shape
   */
  constructor(canvas, shape) {
    this.canvas = canvas;
    this.shape = shape;
    this.rows = shape.length === 1 ? 1 : shape[0];
    this.columns = shape[1] ?? shape[0];
    this.planes = shape.slice(2).reduce((count, size) => count * size, 1);
  }

  /**
   * @param {number} row
   * @param {number} column
   * @param {number} plane
   * @returns {number}
   */
  index(row, column, plane) {
    return (row * this.columns + column) * this.planes + plane;
  }

  /**
   * @param {number} index
   * @returns {number[]} The row, the column and the plane.
   */
  place(index) {
    const flat = Math.floor(index / this.planes);
    return [Math.floor(flat / this.columns), flat % this.columns, index % this.planes];
  }

  /**
   * @param {number} index
   * @returns {number[]} As the model file writes them.
   */
  coordinates(index) {
    let stride = this.rows * this.columns * this.planes;
    return this.shape.map((size) => Math.floor(index / (stride /= size)) % size);
  }

  /**
   * @param {number} plane
   * @returns {string}
   */
  planeName(plane) {
    return `Plane ${this.coordinates(plane).slice(2).join(",")}`;
  }

  /**
   * @param {number} x
   * @param {number} y
   * @returns {number | undefined} The cell at that point of the canvas.
   */
  cellAt(x, y) {
    for (const tile of this.#tiles) {
      const [row, column] = [y - tile.y, x - tile.x].map((length) =>
        Math.floor(length / this.#side),
      );
      if (row >= 0 && row < this.rows && column >= 0 && column < this.columns)
        return this.index(row, column, tile.plane);
    }
    return undefined;
  }

  /**
   * @param {Float64Array} values
   * @param {import("./colours.js").Scheme} scheme
   * @param {number[]} planes Those to show.
   * @param {number | undefined} picked A cell to mark.
   */
  draw(values, scheme, planes, picked) {
    const { pen, width, height } = blankSurface(this.canvas);
    if (Math.min(width, height) < 50) return;
    this.#arrange(width, height, planes);
    const side = this.#side;
    pen.imageSmoothingEnabled = false;
    pen.textAlign = "center";
    for (const tile of this.#tiles) {
      const [across, down] = [this.columns, this.rows].map((count) => Math.max(count * side, 1));
      pen.drawImage(this.#picture(values, scheme, tile.plane), tile.x, tile.y, across, down);
      pen.fillStyle = themed("muted");
      if (this.planes > 1)
        pen.fillText(this.planeName(tile.plane), tile.x + across / 2, tile.y - 9);
      if (side >= 7) this.#rule(pen, tile);
      if (side >= 26) this.#label(pen, tile, values, scheme);
      const [row, column, plane] = this.place(picked ?? NaN);
      Object.assign(pen, { strokeStyle: themed("now"), lineWidth: 2 });
      if (plane === tile.plane)
        pen.strokeRect(tile.x + column * side - 1, tile.y + row * side - 1, side + 2, side + 2);
    }
  }

  /**
   * Puts as many planes side by side as makes their cells largest.
   * @param {number} width
   * @param {number} height
   * @param {number[]} planes
   */
  #arrange(width, height, planes) {
    const [GAP, LARGEST] = [12, 72];
    const caption = this.planes > 1 ? 14 : 0;
    /** @param {number} abreast */
    const sideWith = (abreast) =>
      Math.min(
        ((width - GAP) / abreast - GAP) / this.columns,
        ((height - GAP) / Math.ceil(planes.length / abreast) - GAP - caption) / this.rows,
        LARGEST,
      );
    const abreast = planes.reduce(
      (best, _, at) => (sideWith(at + 1) >= sideWith(best) ? at + 1 : best),
      1,
    );
    this.#side =
      sideWith(abreast) >= 4 ? Math.floor(sideWith(abreast)) : Math.max(sideWith(abreast), 1e-6);
    const [across, down] = [
      this.columns * this.#side + GAP,
      this.rows * this.#side + GAP + caption,
    ];
    const [left, top] = [
      width + GAP - abreast * across,
      height + GAP - Math.ceil(planes.length / abreast) * down,
    ];
    this.#tiles = planes.map((plane, at) => ({
      plane,
      x: Math.round(left / 2 + (at % abreast) * across),
      y: Math.round(top / 2 + Math.floor(at / abreast) * down + caption),
    }));
  }

  /**
   * One pixel for each cell, or a sample if the cells are smaller than the screen's pixels.
   * @param {Float64Array} values
   * @param {import("./colours.js").Scheme} scheme
   * @param {number} plane
   * @returns {OffscreenCanvas}
   */
  #picture(values, scheme, plane) {
    const density = Math.min(this.#side * devicePixelRatio, 1);
    const image = new ImageData(Math.ceil(this.columns * density), Math.ceil(this.rows * density));
    const { data, width, height } = image;
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const colour = scheme.colour(
          values[this.index(Math.floor(y / density), Math.floor(x / density), plane)],
        );
        for (let part = 0; part < 3; part++) data[at++] = colour[part];
        data[at++] = 255;
      }
    }
    const picture = new OffscreenCanvas(width, height);
    picture.getContext("2d")?.putImageData(image, 0, 0);
    return picture;
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Tile} tile
   */
  #rule(pen, { x, y }) {
    const side = this.#side;
    pen.fillStyle = "#8893";
    for (let row = 0; row <= this.rows; row++)
      pen.fillRect(x, y + row * side, this.columns * side, 1);
    for (let column = 0; column <= this.columns; column++)
      pen.fillRect(x + column * side, y, 1, this.rows * side);
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Tile} tile
   * @param {Float64Array} values
   * @param {import("./colours.js").Scheme} scheme
   */
  #label(pen, { x, y, plane }, values, scheme) {
    const side = this.#side;
    for (let row = 0; row < this.rows; row++) {
      for (let column = 0; column < this.columns; column++) {
        const value = values[this.index(row, column, plane)];
        const text = formatValue(value, side < 56 ? 3 : 5);
        if (value === 0 || pen.measureText(text).width > side - 2) continue;
        pen.fillStyle = cssColour(inkOn(scheme.colour(value)));
        pen.fillText(text, x + (column + 0.5) * side, y + (row + 0.5) * side + 1);
      }
    }
  }
}
