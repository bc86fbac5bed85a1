// Times and values as text. Every time in the page is in milliseconds.

/**
 * As CD++ writes it.
 * @param {number} time
 * @returns {string}
 */
export function formatTime(time) {
  const whole = Math.floor(time + 5e-7);
  const fields = [whole / 3_600_000, (whole / 60_000) % 60, (whole / 1000) % 60, whole % 1000];
  const text = fields
    .map((field, at) => String(Math.floor(field)).padStart(at === 3 ? 3 : 2, "0"))
    .join(":");
  const fraction = Number((time - whole).toFixed(6));
  return fraction > 0 ? `${text}:${fraction}` : text;
}

/**
 * Reads `00:01:30:000`, `90s` or `250ms`. A bare number is seconds.
 * @param {string} text
 * @returns {number | undefined}
 */
export function parseTime(text) {
  const fields = /^(\d+):(\d+):(\d+)(?::(\d+))?(?::(\d*\.?\d+))?$/.exec(text.trim());
  if (fields) {
    const sizes = [3_600_000, 60_000, 1000, 1, 1];
    return sizes.reduce((sum, size, at) => sum + size * Number(fields[at + 1] ?? 0), 0);
  }
  const [, number, unit = "s"] = /^(\d*\.?\d+) *(ms|s|min|h)?$/.exec(text.trim()) ?? [];
  /** @type {Record<string, number>} */
  const units = { ms: 1, s: 1000, min: 60_000, h: 3_600_000 };
  return number === undefined ? undefined : Number((Number(number) * units[unit]).toPrecision(15));
}

/**
 * @param {number} delay
 * @returns {string}
 */
export function formatDelay(delay) {
  return delay === Infinity ? "∞" : `${Number((delay / 1000).toFixed(9))} s`;
}

/**
 * The label of a tick on an axis whose ticks are `step` apart.
 * @param {number} time
 * @param {number} step
 * @returns {string}
 */
export function formatTick(time, step) {
  if (time < 60_000) return formatDelay(time);
  const text = formatTime(time).replace(/^(\d+:\d+:\d+):(\d+)(?::0\.(\d+))?$/, "$1.$2$3");
  return step >= 1000 ? text.replace(/\.\d+$/, "") : text;
}

/**
 * @param {number} value
 * @param {number} [digits]
 * @returns {string}
 */
export function formatValue(value, digits = 6) {
  if (Number.isNaN(value)) return "?";
  return String(Number.isSafeInteger(value) ? value : Number(value.toPrecision(digits)));
}

/**
 * "1 message", "12,000 messages".
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
