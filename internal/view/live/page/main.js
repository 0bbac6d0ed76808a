// Asks the lab how it is, again and again, and shows the answer.

import { answer, forgetSuccess } from "./change.js";
import { forgetColours } from "./colours.js";
import { acceptLab, asking, changeable, failed, heard, showContact } from "./contact.js";
import { byId, setText, setWords, shorten } from "./dom.js";
import { showFlows } from "./flows.js";
import { showHistory, startHistory } from "./history.js";
import { fetchState, takeToken } from "./lab.js";
import { networkQuery, showNetwork, startNetwork } from "./network.js";
import { showTables } from "./tables.js";
import { showTransfers } from "./transfers.js";

/** @typedef {import("./types.js").State} State */

// The page shares a machine with the lab, so it rests several times as long as it works.
const shortestRest = 150;
const restPerWork = 4;
const longestRest = 1000;

/** @param {State} state */
function showHeader({ scenario, algorithm, time_s, slowdown, verdict, badges, steps }) {
  const time = (/** @type {number} */ seconds) => `${seconds.toFixed(slowdown < 5 ? 1 : 2)}\u00a0s`;
  document.title = `${scenario} · fairnet`;
  setWords(byId("scenario", HTMLElement), shorten(scenario, 24));
  setText(byId("setting", HTMLElement), `${shorten(algorithm, 24)}, ${time(time_s)}${slowdown > 1 ? `, ${slowdown} times slower` : ""}`);
  const [first, ...rest] = verdict?.changes ?? [];
  const change = first ? `: ${first}${rest.length ? `, and ${rest.length} more` : ""}` : "";
  setWords(byId("epoch", HTMLElement), verdict ? `Epoch ${verdict.epoch + 1}, since ${time(verdict.epoch_start_s)}${change}` : "");
  for (const { id, text, grade, detail } of badges) {
    const badge = Object.assign(byId(id, HTMLElement), { className: grade, title: detail });
    setWords(badge, text);
  }
  setWords(byId("steps", HTMLElement), steps);
}

/**
 * Nothing of one lab may stay on the page for the next.
 * @param {State} state
 */
function startLab(state) {
  answer("", false);
  forgetColours();
  byId("flows", HTMLElement).replaceChildren();
  startNetwork(state);
  startHistory(state);
}

/** @param {State} state */
function show(state) {
  try {
    if (heard(state)) startLab(state);
    for (const part of [showHeader, showNetwork, showHistory, showFlows, showTransfers, showTables]) part(state);
  } catch (cause) {
    throw new Error("show the state", { cause });
  }
}

function showControls() {
  if (showContact()) forgetSuccess();
  const disabled = !changeable();
  for (const control of document.querySelectorAll("#flows button, #link-controls :is(input, button)")) control.toggleAttribute("disabled", disabled);
}

async function follow() {
  const started = performance.now();
  let rest = longestRest;
  try {
    asking();
    show(await fetchState(networkQuery()));
    rest = Math.min(Math.max(shortestRest, restPerWork * (performance.now() - started)), longestRest);
  } catch (error) {
    failed(error);
  }
  showControls();
  setTimeout(follow, rest);
}

takeToken();
addEventListener("hashchange", () => takeToken() && acceptLab());
// A request that hangs ends no turn of follow, so the notice has a timer of its own.
setInterval(showControls, 250);
follow();
