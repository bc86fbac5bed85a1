// Puts the page together.

import { showArena } from "./arena.js";
import { CellPlayer } from "./cells.js";
import { Clock, showTransport } from "./clock.js";
import { lanesOf, unpack } from "./data.js";
import { showDiagram } from "./diagram.js";
import { byId, create, onKeys } from "./dom.js";
import { counted, formatTime } from "./format.js";
import { showMessages } from "./messages.js";
import { cellLanes } from "./reel.js";
import { Timeline } from "./timeline.js";

/** @param {import("./data.js").Run} run */
function show(run) {
  const lanes = lanesOf(run);
  const layers = run.spaces.flatMap((space) => space.layers);
  const clock = new Clock(run.end, [
    run.messages.time,
    run.states.time,
    ...layers.map((layer) => layer.time),
  ]);
  const changes = layers.reduce((count, layer) => count + layer.time.length, 0);
  const facts = [
    formatTime(run.end),
    counted(run.messages.time.length, "message"),
    layers.length > 0 && counted(changes, "cell change"),
  ];
  document.title = byId("title", HTMLElement).textContent = run.title;
  byId("summary", HTMLElement).textContent = facts.filter(Boolean).join(" · ");
  run.notices.forEach(({ text, is_error }) => notify(text, is_error));

  arrangePanels({
    model: run.figures.length > 0,
    cells: layers.length > 0,
    robot: run.trip !== null,
    timeline: true,
    messages: true,
  });
  showTransport(clock, run.trip ? "1" : layers.length > 0 ? "steps" : "whole");
  if (run.figures.length > 0) showDiagram(run.figures, lanes, clock, filterBy);
  const timeline = new Timeline([...cellLanes(run), ...lanes], clock);
  if (layers.length > 0) new CellPlayer(run, clock, (lane) => timeline.toggle(lane));
  if (run.trip) showArena(run.trip, clock);

  showMessages(run, clock);
}

/** @param {Record<string, boolean>} present */
function arrangePanels(present) {
  const { classList } = byId("panels", HTMLElement);
  classList.toggle("without-model", !present.model);
  classList.toggle("with-cells", present.cells);
  classList.toggle("with-robot", present.robot);

  const panels = Object.keys(present).map((id) =>
    Object.assign(byId(id, HTMLElement), { hidden: !present[id] }),
  );
  /** @param {HTMLElement} [chosen] */
  const enlarge = (chosen) =>
    panels.forEach((panel) => {
      const isEnlarged = panel.classList.toggle(
        "enlarged",
        panel === chosen && !panel.classList.contains("enlarged"),
      );
      panel.querySelector(".enlarge")?.setAttribute("aria-pressed", String(isEnlarged));
    });
  panels.forEach((panel) =>
    panel.querySelector(".enlarge")?.addEventListener("click", () => enlarge(panel)),
  );
  document.addEventListener("keydown", ({ key }) => key === "Escape" && enlarge());
  onKeys(document, { "?": () => byId("keys", HTMLElement).togglePopover() });
}

/**
 * Filters both lists by a component; a second time, by nothing.
 * @param {string} component
 */
function filterBy(component) {
  for (const id of ["lane-filter", "message-filter"]) {
    const filter = byId(id, HTMLInputElement);
    filter.value = filter.value === `"${component}"` ? "" : `"${component}"`;
    filter.dispatchEvent(new Event("input"));
  }
}

/**
 * @param {string} text
 * @param {boolean} isError
 */
function notify(text, isError) {
  byId("notices", HTMLElement).append(create("p", isError ? "error" : "", text));
}

try {
  const carrier = byId("data", HTMLScriptElement);
  const run = await unpack(carrier.text);
  carrier.remove();
  show(run);
  document.body.dataset.ready = "";
} catch (error) {
  notify(`The run cannot be shown: ${error}`, true);
  throw error;
}
