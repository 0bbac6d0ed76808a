// A card for each port: what it advertises, its scheme's own numbers, and its table of flows.

import { byId, element, keepChildren, setCells, setText } from "./dom.js";
import { quantity, rate } from "./units.js";

/** @typedef {import("./types.js").Port} Port */

/** @param {import("./types.js").State} state */
export function showTables(state) {
  const cards = keepChildren(byId("tables", HTMLElement), state.tables.length, newCard);
  state.tables.forEach((index, i) => fill(cards[i], state.ports[index]));
}

/** @param {string} text */
const unbroken = (text) => text.replaceAll(" ", "\u00a0");

function newCard() {
  const head = element("tr", "", element("th", "", "flow"), element("th", "number", "recorded"), element("th", "", "marked"));
  const table = element("table", "", element("thead", "", head), element("tbody", ""));
  return element("article", "", element("h3", ""), element("p", ""), element("div", "scroll", table));
}

/**
 * @param {HTMLElement} card
 * @param {Port} port
 */
function fill(card, port) {
  const table = (port.table ?? []).sort((a, b) => a.flow.localeCompare(b.flow, "en", { numeric: true }));
  card.className = port.arrow.class;
  setCells(card, [port.advertised_bps ? `${port.name} advertises ${rate(port.advertised_bps)}` : port.name, facts(port).map(unbroken).join(" · ")]);
  const scroll = /** @type {HTMLElement} */ (card.lastElementChild);
  scroll.hidden = table.length === 0;
  const newRow = () => element("tr", "", element("td", ""), element("td", "number"), element("td", ""));
  keepChildren(scroll.getElementsByTagName("tbody")[0], table.length, newRow).forEach((row, i) => {
    const { flow, feedback, recorded_bps, marked } = table[i];
    setCells(row, [feedback ? `${flow} (feedback)` : flow, rate(recorded_bps), marked ? "●" : ""]);
  });
}

/** @param {Port} port */
function facts(port) {
  const dropped = Object.values(port.dropped).reduce((sum, count) => sum + count, 0);
  const own = Object.entries(port.state ?? {}).map(([name, value]) => {
    const text = name.endsWith("_bps") ? rate(value) : Number(value.toPrecision(4));
    return `${name.replace(/_bps$/, "").replaceAll("_", " ")} ${text}`;
  });
  return [`${port.flows_known} known, ${port.flows_marked} marked`, `queue ${quantity(port.queue_peak_bytes, "B")}`, `${dropped} dropped`, ...own];
}
