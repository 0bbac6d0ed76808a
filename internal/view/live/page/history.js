// What the page has seen lately, and the charts of it.

import { Chart } from "./chart.js";
import { colourOf, grey, shareColours } from "./colours.js";
import { byId, shorten } from "./dom.js";
import { deliveredRate } from "./flows.js";
import { bandColour } from "./overlays.js";

/** @typedef {import("./types.js").State} State */
/** @typedef {{optimal: number, allowed: number, delivered: number | null}} Rates */

const wallSecondsShown = 30;
// Across a longer time with no answer, the lines have a gap.
const longestWallSecondsJoined = 2.5;
const mostQueues = 4;
// Over a fair rate near 0, a ratio would make a line that is millions of pixels long.
const offTheChart = 4;

const rates = new Chart("rates");
const queues = new Chart("queues");
const showDelivered = byId("show-delivered", HTMLInputElement);
const showRelative = byId("show-relative", HTMLInputElement);

/** @type {{time: number, flows: Map<string, Rates>, queues: number[]}[]} */
let samples = [];
/** @type {{at: number, label: string}[]} */
let events = [];
/** @type {Set<string>} The lab's flows, and those that were removed but are still in the chart. */
let names = new Set();
/** @type {number[]} The ports in the chart of queues. Each keeps its place, and so its colour, while it can. */
let watched = [];

/** @param {State} state */
export function startHistory({ flows, palette, verdict }) {
  [samples, events, names, watched] = [[], [], new Set(), []];
  // A fair rate that keeps moving is a mean over the last second, as the delivered rate is and the allowed rate is not.
  const delivered = verdict?.judged_by === "delivered" || verdict?.unjudged_kind === "varying";
  byId(delivered ? "show-delivered" : "show-allowed", HTMLInputElement).checked = true;
  // On one axis of rates, a few fast flows would flatten the many slow ones.
  showRelative.checked = flows.length > palette.length;
}

/** @param {State} state */
export function showHistory(state) {
  const length = wallSecondsShown / state.slowdown;
  const start = Math.max(state.time_s - length, 0);
  record(state, start);
  const frame = { times: samples.map(({ time }) => time), span: /** @type {[number, number]} */ ([start, start + length]) };
  rates.show({ ...frame, events, ...ratesPicture(state) });
  queues.show({ ...frame, events: events.map(({ at }) => ({ at, label: "" })), ...queuesPicture(state) });
}

/**
 * @param {State} state
 * @param {number} start What is older is forgotten.
 */
function record({ time_s, slowdown, flows, ports, palette, verdict }, start) {
  samples = samples.filter(({ time }) => time >= start && time < time_s);
  const last = samples.at(-1)?.time ?? time_s;
  if ((time_s - last) * slowdown > longestWallSecondsJoined) samples.push({ time: last + 1e-6, flows: new Map(), queues: [] });
  const measured = verdict?.window_s !== 0;
  const active = flows.filter((flow) => flow.active);
  samples.push({
    time: time_s,
    flows: new Map(active.map((f) => [f.name, { optimal: f.optimal_bps, allowed: f.allowed_bps, delivered: measured ? deliveredRate(f) : null }])),
    queues: measured ? ports.map((port) => port.queue_peak_bytes) : [],
  });
  events = events.filter(({ at }) => at >= start);
  if (verdict && verdict.epoch_start_s >= start && verdict.epoch_start_s !== events.at(-1)?.at) {
    events.push({ at: verdict.epoch_start_s, label: verdict.changes?.[0] ?? "" });
  }
  const current = flows.map(({ name }) => name);
  const newcomers = current.filter((name) => !names.has(name));
  names = new Set([...[...names].filter((name) => current.includes(name) || samples.some((sample) => sample.flows.has(name))), ...newcomers]);
  shareColours(names, newcomers, palette);
}

/** @param {{values: (number | null)[]}[]} lines */
const highestOf = (lines) => lines.reduce((highest, { values }) => Math.max(highest, ...values.map(Number)), 0);

/** @param {State} state */
function ratesPicture({ flows }) {
  const what = showDelivered.checked ? "delivered" : "allowed";
  const relative = showRelative.checked;
  /** @type {(name: string, figure: keyof Rates) => (number | null)[]} */
  const past = (name, figure) =>
    samples.map((sample) => {
      const then = sample.flows.get(name);
      const value = then?.[figure] ?? null;
      if (!then || value === null || !relative) return value;
      // A flow that is cut off or silent has no fair rate to be divided by.
      return then.optimal > 0 ? Math.min(value / then.optimal, offTheChart) : null;
    });
  const coloured = [...names].filter((name) => colourOf(name) !== grey);
  const others = [...names].filter((name) => colourOf(name) === grey);
  const fair = [...names].map((name) => ({ values: past(name, "optimal") }));
  const lines = [
    ...others.map((name) => ({ colour: grey, width: 1.5, values: past(name, what) })),
    ...coloured.map((name) => ({ colour: colourOf(name), width: 3, braided: true, values: past(name, what) })),
  ];
  const removed = (/** @type {string} */ name) => (flows.some((flow) => flow.name === name) ? "" : " (removed)");
  const fairest = relative ? 1 : highestOf(fair) || 1e6;
  return {
    lines,
    bands: fair.map(({ values }) => values),
    legend: [
      ...coloured.map((name) => ({ label: shorten(name, 30) + removed(name), colour: colourOf(name) })),
      ...(others.length ? [{ label: `${others.length} more`, colour: grey }] : []),
      { label: "fair rate", colour: bandColour, band: true },
    ],
    what: relative ? `${what} ÷ fair` : what,
    unit: relative ? "" : "bit/s",
    // A wild overshoot leaves the picture, and does not flatten the rest.
    highest: Math.min(Math.max(fairest, highestOf(lines)), 2.5 * fairest),
  };
}

/** @param {State} state */
function queuesPicture({ ports, palette }) {
  const weight = ports.map((_, i) => samples.reduce((sum, sample) => sum + (sample.queues[i] ?? 0), 0) * (watched.includes(i) ? 1.5 : 1));
  const longest = [...weight.keys()].sort((a, b) => weight[b] - weight[a]).slice(0, mostQueues);
  const newcomers = longest.filter((i) => !watched.includes(i));
  watched = longest.map((_, place) => (longest.includes(watched[place]) ? watched[place] : Number(newcomers.shift())));
  const lines = watched.map((port, place) => ({
    label: `${shorten(ports[port].from, 18)}>${shorten(ports[port].to, 18)}`,
    colour: palette[place],
    width: 2,
    braided: true,
    values: samples.map((sample) => sample.queues[port] ?? null),
  }));
  return { lines, bands: [], legend: lines, what: "queue", unit: "B", highest: Math.max(highestOf(lines), 5000) };
}
