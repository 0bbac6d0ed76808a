// The list of flows, each with a button that starts or stops it.

import { byId, element, keepChildren, setCells, setText } from "./dom.js";
import { change, mayChange } from "./lab.js";
import { rate } from "./units.js";

/** @type {import("./types.js").Flow[]} */
let flows = [];

/** @param {import("./types.js").State} state */
export function showFlows(state) {
  flows = state.flows;
  setText(byId("flows-note", HTMLElement), state.flows_omitted ? `the first ${flows.length} of ${flows.length + state.flows_omitted}` : "");
  const rows = keepChildren(byId("flows", HTMLElement), flows.length, newRow);
  flows.forEach((flow, i) => {
    const rates = [flow.optimal_bps, flow.allowed_bps, flow.delivered_bps].map((value) => (flow.active ? rate(value) : "–"));
    setCells(rows[i], [flow.name, ...rates, flow.active ? flow.held_by : "not active"]);
    Object.assign(rows[i], { className: flow.active ? "" : "inactive", title: flow.name });
    const button = /** @type {HTMLButtonElement} */ (rows[i].querySelector("button"));
    setText(button, flow.active ? "Stop" : "Start");
    button.disabled = !mayChange();
  });
  for (const { colour, members } of state.groups) {
    for (const i of members) rows[i].style.setProperty("--colour", colour);
  }
}

/** @param {number} index */
function newRow(index) {
  const button = element("button", "");
  button.addEventListener("click", () => change(["flow", flows[index].name, `active=${!flows[index].active}`]));
  const cells = ["", "number", "number", "number", ""].map((className) => element("td", className));
  return element("tr", "", ...cells, element("td", "", button));
}
