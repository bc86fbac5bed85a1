// Searches in what is sorted by time.

/**
 * How many of the first `length` indices pass a test that all the early ones pass.
 * @param {number} length
 * @param {(index: number) => boolean} isEarly
 * @returns {number}
 */
export function countWhile(length, isEarly) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isEarly(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * @param {Float64Array} times
 * @param {number} time
 * @returns {number}
 */
export function countBefore(times, time) {
  return countWhile(times.length, (index) => times[index] < time);
}

/**
 * @param {Float64Array} times
 * @param {number} time
 * @returns {number}
 */
export function countUpTo(times, time) {
  return countWhile(times.length, (index) => times[index] <= time);
}

/**
 * The nearest of `times` that is later (1) or earlier (-1) than `time`.
 * @param {Float64Array} times
 * @param {number} time
 * @param {number} direction
 * @returns {number}
 */
export function neighbour(times, time, direction) {
  return direction > 0
    ? (times[countUpTo(times, time)] ?? Infinity)
    : (times[countBefore(times, time) - 1] ?? -Infinity);
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 * @returns {number}
 */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/**
 * The least and the greatest finite number, or an empty range if there is none.
 * @param {Float64Array[]} lists
 * @returns {[number, number]}
 */
export function extent(...lists) {
  let [least, most] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let index = 0; index < list.length; index++) {
      if (list[index] < least && list[index] > -Infinity) least = list[index];
      if (list[index] > most && list[index] < Infinity) most = list[index];
    }
  }
  return [least, most];
}

/**
 * A test of names against words: each must be in one of them, and none that starts with `-`.
 * A word in quotes must be a whole name.
 * @param {string[]} words
 * @returns {(names: string[]) => boolean}
 */
export function nameTest(words) {
  const tests = words.map((word) => {
    const isWanted = !word.startsWith("-") || word === "-";
    const part = word.slice(isWanted ? 0 : 1).toLowerCase();
    const whole = /^"(.+)"$/.exec(part)?.[1];
    return { isWanted, part, whole };
  });
  return (names) => {
    const lowered = names.map((name) => name.toLowerCase());
    return tests.every(
      ({ isWanted, part, whole }) =>
        lowered.some((name) => (whole ? name === whole : name.includes(part))) === isWanted,
    );
  };
}
