// The list of messages, and its filter.

import { INPUT, OUTPUT, messageText, messageValue } from "./data.js";
import { byId, onKeys } from "./dom.js";
import { formatDelay, formatTime } from "./format.js";
import { Rows } from "./rows.js";
import { countWhile, nameTest } from "./search.js";

/** @typedef {import("./data.js").Run} Run */

/**
 * @param {Run} run
 * @param {import("./clock.js").Clock} clock
 */
export function showMessages(run, clock) {
  const { time, kind } = run.messages;
  const filter = byId("message-filter", HTMLInputElement);
  const kinds = byId("kinds", HTMLSelectElement);
  /** @type {Uint32Array} */
  let shown = new Uint32Array();
  const rows = new Rows(byId("list", HTMLElement), {
    height: 22,
    columns: 5,
    choose: (row) => clock.moveTo(time[shown[row]]),
    describe(row) {
      const [own, before] = [time[shown[row]], time[shown[row - 1]]];
      const place =
        own === clock.time
          ? "now"
          : own > clock.time && !(before >= clock.time)
            ? "after-cursor"
            : "";
      const letter = String.fromCharCode(kind[shown[row]]);
      return {
        classes: `kind-${letter} ${place} ${own === before ? "same" : ""}`,
        cells: [formatTime(own), letter, ...details(run, shown[row])],
      };
    },
  });

  function follow() {
    if (time[shown[rows.chosen]] === clock.time) return rows.refresh();
    rows.chosen = -1;
    rows.origin = countWhile(shown.length, (row) => time[shown[row]] < clock.time);
    rows.reveal(rows.origin + 3, 0.45);
    rows.reveal(rows.origin, 0.3);
  }

  function select() {
    shown = matching(run, filter.value, kinds.value);
    const { end } = run.protocol;
    const caveat =
      kinds.value === "" && end !== null ? `; only X and Y after ${formatTime(end)}` : "";
    const summary = shown.length.toLocaleString("en") + caveat;
    Object.assign(byId("matches", HTMLElement), { textContent: summary, title: summary });
    rows.reset(shown.length);
    follow();
  }

  const fraction = time.some((stamp) => !Number.isInteger(stamp)) ? 9 : 0;
  byId("messages", HTMLElement).style.setProperty(
    "--time",
    `${formatTime(Math.floor(run.end)).length + fraction + 0.2}ch`,
  );
  if (!kind.includes(INPUT) && !kind.includes(OUTPUT)) kinds.value = "";
  [filter, kinds].forEach((control) => control.addEventListener("input", select));
  filter.addEventListener("keydown", ({ key }) => key === "Enter" && rows.element.focus());
  onKeys(document, { "/": () => filter.focus() });
  select();
  clock.follow(follow);
}

/**
 * @param {Run} run
 * @param {number} index
 * @returns {string[]} The route, the port and the value.
 */
function details({ components, messages, ports }, index) {
  const { kind, from, to, port, value } = messages;
  const route = `${components[from[index]]} → ${components[to[index]]}`;
  if (kind[index] === INPUT || kind[index] === OUTPUT)
    return [route, ports[port[index]].name, messageText(messages, index)];
  return [route, "", String.fromCharCode(kind[index]) === "D" ? formatDelay(value[index]) : ""];
}

/**
 * @param {Run} run
 * @param {string} query
 * @param {string} letters The kinds to keep; all if there are none.
 * @returns {Uint32Array}
 */
function matching(run, query, letters) {
  const { kind } = run.messages;
  const words = query.split(/\s+/).filter(Boolean);
  const valueTests = words.flatMap((word) => valueTest(word) ?? []);
  const hasNames = routeTest(
    run,
    words.filter((word) => !valueTest(word)),
  );
  const isWanted = Array.from(
    { length: 256 },
    (_, code) => letters === "" || letters.includes(String.fromCharCode(code)),
  );
  const found = new Uint32Array(kind.length);
  let count = 0;
  for (let index = 0; index < kind.length; index++) {
    const hasValue = kind[index] === INPUT || kind[index] === OUTPUT;
    if (!isWanted[kind[index]] || !hasNames(index, hasValue)) continue;
    if (valueTests.every((test) => hasValue && test(messageValue(run.messages, index))))
      found[count++] = index;
  }
  return found.subarray(0, count);
}

/**
 * Tests the names of a message. Few routes occur, so each is judged once.
 * @param {Run} run
 * @param {string[]} words
 * @returns {(index: number, hasPort: boolean) => boolean}
 */
function routeTest({ components, messages: { from, to, port }, ports }, words) {
  if (words.length === 0) return () => true;
  const matches = nameTest(words);
  /** @type {Map<number, boolean>[]} By sender, then by port and receiver. */
  const verdicts = [];
  return (index, hasPort) => {
    const key = (hasPort ? port[index] + 1 : 0) * components.length + to[index];
    const known = (verdicts[from[index]] ??= new Map());
    let verdict = known.get(key);
    if (verdict === undefined) {
      const own = hasPort ? ports[port[index]] : undefined;
      const portNames = own ? [own.name, `${own.name}@${components[own.component]}`] : [];
      known.set(
        key,
        (verdict = matches([components[from[index]], components[to[index]], ...portNames])),
      );
    }
    return verdict;
  };
}

/**
 * Reads a word such as `>2` or `=?`. A value is equal to what the list shows of it.
 * @param {string} word
 * @returns {((value: number) => boolean) | undefined}
 */
function valueTest(word) {
  const [, sign, text] = /^(<=|>=|!=|[<>=])(.+)$/.exec(word) ?? [];
  const bound = Number(text);
  if (Number.isNaN(bound) && text !== "?") return undefined;
  /** @param {number} value */
  const isEqual = (value) =>
    Object.is(value, bound) ||
    value === bound ||
    (!Number.isInteger(value) &&
      Math.abs(value - bound) <= 5e-6 * Math.abs(bound) &&
      Number(value.toPrecision(6)) === bound);
  if (sign === "!=") return (value) => !isEqual(value);
  return (value) =>
    isEqual(value)
      ? sign.endsWith("=")
      : sign[0] === "<"
        ? value < bound
        : sign[0] === ">" && value > bound;
}
