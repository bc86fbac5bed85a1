// The cursor that all panels follow, and the controls that move it.

import { byId, onClick, onKeys } from "./dom.js";
import { formatTime, parseTime } from "./format.js";
import { clamp, neighbour } from "./search.js";

export class Clock {
  time = 0;
  /** @type {(() => void)[]} */
  #followers = [];

  /**
   * @param {number} end
   * @param {Float64Array[]} schedules The times at which things happen.
   */
  constructor(end, schedules) {
    this.end = end;
    this.schedules = schedules;
  }

  /** @param {() => void} follower Is called now, and after every move. */
  follow(follower) {
    this.#followers.push(follower);
    follower();
  }

  /** @param {number} time */
  moveTo(time) {
    this.time = clamp(time, 0, this.end);
    this.#followers.forEach((follower) => follower());
  }

  /**
   * The next (1) or the previous (-1) instant at which anything happens.
   * @param {number} time
   * @param {number} direction
   * @returns {number}
   */
  beside(time, direction) {
    const nearest = direction > 0 ? Math.min : Math.max;
    return this.schedules.reduce(
      (best, times) => nearest(best, neighbour(times, time, direction)),
      direction * Infinity,
    );
  }

  /** @param {number} direction */
  step(direction) {
    this.moveTo(this.beside(this.time, direction));
  }

  /**
   * Moves to an instant within `reach` of `time`, or else to a round time.
   * @param {number} time
   * @param {number} reach
   */
  moveNear(time, reach) {
    const later = this.beside(time, 1);
    const earlier = this.beside(later, -1);
    const nearest = later - time < time - earlier ? later : earlier;
    this.moveTo(Math.abs(nearest - time) <= reach ? nearest : rounded(time, reach));
  }
}

/**
 * @param {number} time
 * @param {number} tolerance
 * @returns {number}
 */
function rounded(time, tolerance) {
  return Number(time.toFixed(clamp(-Math.floor(Math.log10(tolerance)), 0, 6)));
}

/**
 * @param {Clock} clock
 * @param {string} firstSpeed The value of one of the options.
 */
export function showTransport(clock, firstSpeed) {
  const field = byId("time", HTMLInputElement);
  const scrubber = byId("scrubber", HTMLInputElement);
  const notch = clock.end / Number(scrubber.max);
  clock.follow(() => {
    field.value = scrubber.ariaValueText = formatTime(clock.time);
    field.ariaInvalid = "false";
    scrubber.valueAsNumber = clock.time / notch || 0;
  });
  field.addEventListener("change", () => {
    const time = parseTime(field.value);
    if (time === undefined) field.ariaInvalid = "true";
    else clock.moveTo(time);
  });
  scrubber.addEventListener("input", () =>
    clock.moveNear(scrubber.valueAsNumber * notch, notch / 3),
  );

  const togglePlay = player(
    clock,
    Object.assign(byId("speed", HTMLSelectElement), { value: firstSpeed }),
  );
  onClick("play", togglePlay);
  onClick("previous", () => clock.step(-1));
  onClick("next", () => clock.step(1));
  onKeys(document, {
    " ": togglePlay,
    ArrowLeft: () => clock.step(-1),
    ArrowRight: () => clock.step(1),
    Home: () => clock.moveTo(0),
    End: () => clock.moveTo(clock.end),
  });
}

/**
 * @param {Clock} clock
 * @param {HTMLSelectElement} speed
 * @returns {() => void} Plays or pauses.
 */
function player(clock, speed) {
  const [STEP_INTERVAL, WHOLE_RUN] = [100, 20_000];
  const button = byId("play", HTMLButtonElement);
  let [request, last] = [0, 0];

  /** @param {number} now */
  function advance(now) {
    if (speed.value !== "steps") {
      const rate = speed.value === "whole" ? clock.end / WHOLE_RUN : Number(speed.value);
      clock.moveTo(rounded(clock.time + Math.max(now - last, 0) * rate, rate));
      last = now;
    } else if (now - last >= STEP_INTERVAL) {
      clock.step(1);
      last = now;
    }
    request = clock.time < clock.end ? requestAnimationFrame(advance) : 0;
    button.ariaPressed = String(request !== 0);
  }

  return () => {
    cancelAnimationFrame(request);
    if (request === 0 && clock.time === clock.end) clock.moveTo(0);
    [request, last] = [request === 0 ? requestAnimationFrame(advance) : 0, performance.now()];
    button.ariaPressed = String(request !== 0);
  };
}
