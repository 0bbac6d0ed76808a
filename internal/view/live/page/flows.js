// The list of flows, each with a button that starts or stops it.

import { change } from "./change.js";
import { colourOf, pickOut } from "./colours.js";
import { byId, element, keepNamed, setText, setWords, shorten } from "./dom.js";
import { rate } from "./units.js";

const box = byId("flows-box", HTMLElement);

/** @param {import("./types.js").State} state */
export function showFlows({ flows, flows_omitted, palette, verdict }) {
  const notes = [
    flows_omitted ? `the first ${flows.length} of ${flows.length + flows_omitted}` : "",
    flows.length > palette.length ? "click a name to give it a colour" : "",
  ];
  setText(byId("flows-note", HTMLElement), notes.filter(Boolean).join("; "));
  const rows = keepNamed(byId("flows", HTMLElement), flows.map(({ name }) => name), newRow);
  flows.forEach((flow, i) => {
    const [name, fair, allowed, delivered, heldBy, action, sinks] = rows[i].children;
    setWords(name, flow.name);
    setText(fair, flow.active ? rate(flow.optimal_bps) : "–");
    setText(allowed, flow.active ? rate(flow.allowed_bps) : "–");
    const measured = flow.active && verdict?.window_s !== 0;
    setText(delivered, measured ? rate(deliveredRate(flow)) : "–");
    setText(sinks, flow.active ? listSinks(flow, measured) : "");
    setWords(heldBy, flow.active ? flow.held_by : "not active");
    setText(action.firstElementChild, flow.active ? "Stop" : "Start");
    rows[i].className = !flow.active ? "inactive" : flow.limited_by === "broken" ? "broken" : flow.fair === false ? "unfair" : "";
    rows[i].style.setProperty("--colour", colourOf(flow.name));
  });
  box.className = linesNeeded(flows);
}

/**
 * A tree's rate is the least among the sinks that it can reach.
 * @param {import("./types.js").Flow} flow
 */
export function deliveredRate({ sinks, delivered_bps }) {
  const rates = Object.values(sinks ?? {}).filter((sink) => !sink.cut_off).map((sink) => sink.delivered_bps);
  return rates.length ? Math.min(...rates) : delivered_bps;
}

/**
 * @param {import("./types.js").Flow} flow
 * @param {boolean} measured
 */
function listSinks({ sinks }, measured) {
  const most = 8;
  const all = Object.entries(sinks ?? {}).sort(([, a], [, b]) => Number(b.cut_off) - Number(a.cut_off));
  const words = all.slice(0, most).map(([name, sink]) => `to ${shorten(name, 20)}: ${sink.cut_off ? "cut off" : measured ? rate(sink.delivered_bps) : "–"}`);
  if (all.length > most) words.push(`and ${all.length - most} more`);
  return words.map((text) => text.replaceAll(" ", "\u00a0")).join(" · ");
}

/**
 * Picks the layout of a row in which no name must be broken. It depends on the paths and not on the
 * bottlenecks, so that it stays the same while those move.
 * @param {import("./types.js").Flow[]} flows
 */
function linesNeeded(flows) {
  const [letter, fixedColumns] = [8.6, 395];
  const longest = (/** @type {string[]} */ names) => names.reduce((most, name) => Math.max(most, name.length), 4) * letter;
  const [name, stop] = [longest(flows.map((flow) => flow.name)), longest(flows.flatMap((flow) => flow.path))];
  const room = box.offsetWidth - fixedColumns;
  if (name <= room / 3 && 2 * stop + 2 * letter <= (2 * room) / 3) return "";
  return name <= room ? "two-lines" : "three-lines";
}

/** @param {string} name */
function newRow(name) {
  const button = element("button", "");
  button.addEventListener("click", () => change(["flow", name, `active=${button.textContent === "Start"}`]));
  const cells = ["", "number", "number", "number", ""].map((className) => element("td", className));
  cells[0].addEventListener("click", () => pickOut(name));
  return element("tr", "", ...cells, element("td", "", button), element("td", "sinks"));
}
