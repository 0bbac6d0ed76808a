// What the page has seen lately, and the charts of it.

import { Chart } from "./chart.js";
import { byId } from "./dom.js";
import { bandColour } from "./overlays.js";

/** @typedef {import("./types.js").State} State */
/** @typedef {import("./types.js").Flow} Flow */

const wallSecondsShown = 30;
const mostQueues = 4;

const rates = new Chart("rates", 370, "bit/s");
const queues = new Chart("queues", 175, "B");
const showDelivered = byId("show-delivered", HTMLInputElement);

/** @type {{time: number, flows: Map<string, Flow>, queues: number[]}[]} */
let samples = [];
/** @type {{at: number, label: string}[]} */
let events = [];

/** @param {State} state */
export function showHistory(state) {
  const length = wallSecondsShown / state.slowdown;
  const start = Math.max(state.time_s - length, 0);
  // Anything from the future belongs to an earlier lab at this address.
  samples = samples.filter(({ time }) => time >= start && time < state.time_s);
  samples.push({
    time: state.time_s,
    flows: new Map(state.flows.filter((flow) => flow.active).map((flow) => [flow.name, flow])),
    queues: state.ports.map((port) => port.queue_peak_bytes),
  });
  events = events.filter(({ at }) => at >= start && at <= state.time_s);
  if (state.verdict && state.verdict.epoch_start_s !== events.at(-1)?.at) {
    events.push({ at: state.verdict.epoch_start_s, label: state.verdict.changes?.[0] ?? "" });
  }
  const frame = { times: samples.map(({ time }) => time), span: /** @type {[number, number]} */ ([start, start + length]) };
  rates.show({ ...frame, events, ...ratesPicture(state) });
  queues.show({ ...frame, events: events.map(({ at }) => ({ at, label: "" })), ...queuesPicture(state) });
}

/** @param {{values: (number | null)[]}[]} lines */
const highestOf = (lines) => lines.reduce((highest, { values }) => Math.max(highest, ...values.map(Number)), 0);

/** @param {State} state */
function ratesPicture({ flows, groups, palette }) {
  const what = showDelivered.checked ? "delivered" : "allowed";
  const few = flows.length <= palette.length;
  /** @type {(flow: number, figure: "optimal" | "allowed" | "delivered") => (number | null)[]} */
  const past = (flow, figure) => samples.map((sample) => sample.flows.get(flows[flow].name)?.[`${figure}_bps`] ?? null);
  const fair = flows.map((_, i) => ({ values: past(i, "optimal") }));
  // One braided flow is enough to show a group's colour.
  const measured = groups.flatMap(({ colour, members }) =>
    members.map((i, place) => ({ colour, width: few ? 4 : 3, braided: place === 0, values: past(i, what) })),
  );
  const fairest = highestOf(fair) || 1e6;
  return {
    lines: measured.reverse(),
    bands: fair.map(({ values }) => values),
    legend: [...groups, { label: "fair rate", colour: bandColour, band: true }],
    what: `${what} rate`,
    // A wild overshoot leaves the picture, and does not flatten the rest.
    highest: Math.min(Math.max(fairest, highestOf(measured)), 2.5 * fairest),
  };
}

/** @type {number[]} The ports in the chart of queues. Each keeps its place, and so its colour, while it can. */
let watched = [];

/** @param {State} state */
function queuesPicture({ ports, palette }) {
  const weight = ports.map((_, i) => samples.reduce((sum, sample) => sum + (sample.queues[i] ?? 0), 0) * (watched.includes(i) ? 1.5 : 1));
  const longest = [...weight.keys()].sort((a, b) => weight[b] - weight[a]).slice(0, mostQueues);
  const newcomers = longest.filter((i) => !watched.includes(i));
  watched = longest.map((_, place) => (longest.includes(watched[place]) ? watched[place] : Number(newcomers.shift())));
  const lines = watched.map((port, place) => ({
    label: ports[port].name,
    colour: palette[place],
    width: 2,
    braided: true,
    values: samples.map((sample) => sample.queues[port] ?? null),
  }));
  return { lines, bands: [], legend: lines, what: "queue", highest: Math.max(highestOf(lines), 5000) };
}
