// A chart of the last half minute, on uPlot.

import { byId, element, keepChildren, setText } from "./dom.js";
import { prefixFor } from "./units.js";

/**
 * @typedef {object} Line
 * @property {string} colour
 * @property {number} width
 * @property {(number | null)[]} values
 * @property {boolean} [braided] Braided lines take turns at being on top, so that equal ones all show.
 */

/**
 * @typedef {object} Picture
 * @property {number[]} times
 * @property {[number, number]} span The times at the left and right edges.
 * @property {Line[]} lines
 * @property {{label: string, colour: string, band?: boolean}[]} legend
 * @property {{at: number, label: string}[]} events
 * @property {string} what
 * @property {number} highest
 */

const ink = "#1c2430";
const family = 'system-ui, "Liberation Sans", Arial, sans-serif';

export class Chart {
  /** @type {uPlot | undefined} */
  #plot;
  /** @type {Picture} */
  #picture = { times: [], span: [0, 1], lines: [], legend: [], events: [], what: "", highest: 1 };
  #shape = "";

  /**
   * @param {string} id
   * @param {number} height
   * @param {string} unit
   */
  constructor(id, height, unit) {
    this.box = byId(id, HTMLElement);
    this.legend = byId(`${id}-legend`, HTMLElement);
    this.height = height;
    this.unit = unit;
  }

  /** @param {Picture} picture */
  show(picture) {
    this.#picture = picture;
    const shape = [this.box.clientWidth, ...picture.lines.map((line) => line.width)].join();
    if (!this.#plot || shape !== this.#shape) {
      this.#plot?.destroy();
      this.#plot = new uPlot(this.#options(), undefined, this.box);
      this.#shape = shape;
    }
    this.#plot.setData([picture.times, ...picture.lines.map((line) => line.values)]);
    keepChildren(this.legend, picture.legend.length, () => element("span", "")).forEach((key, i) => {
      const { label, colour, band } = picture.legend[i];
      setText(key, label);
      key.className = band ? "band" : "";
      key.style.setProperty("--colour", colour);
    });
  }

  /** @returns {uPlot.Options} */
  #options() {
    const axis = { stroke: ink, font: `15px ${family}`, labelFont: `16px ${family}`, labelSize: 22, ticks: { size: 4 } };
    const scale = () => prefixFor(this.#picture.highest);
    return {
      width: this.box.clientWidth,
      height: this.height,
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: () => this.#picture.span }, y: { range: () => [0, 1.15 * this.#picture.highest] } },
      axes: [
        { ...axis, label: "time (s)", size: 26, space: 70, grid: { show: false } },
        {
          ...axis,
          size: 44,
          label: () => `${this.#picture.what} (${scale().prefix}${this.unit})`,
          values: (_, ticks) => ticks.map((tick) => Number((tick / scale().size).toPrecision(4))),
        },
      ],
      series: [{}, ...this.#picture.lines.map(({ width }, i) => ({ width, stroke: () => this.#picture.lines[i].colour, points: { show: false } }))],
      hooks: { draw: [(plot) => braid(plot, this.#picture), (plot) => markEvents(plot, this.#picture)] },
    };
  }
}

/**
 * @param {uPlot} plot
 * @param {Picture} picture
 */
function braid(plot, { times, span, lines }) {
  const { ctx, bbox } = plot;
  const strands = lines.filter((line) => line.braided);
  const stretch = (span[1] - span[0]) / 60;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  strands.forEach(({ colour, width, values }, turn) => {
    ctx.beginPath();
    for (let i = 1; i < times.length; i++) {
      const [before, now] = [values[i - 1], values[i]];
      if (before === null || now === null || Math.floor(times[i] / stretch) % strands.length !== turn) continue;
      ctx.moveTo(plot.valToPos(times[i - 1], "x", true), plot.valToPos(before, "y", true));
      ctx.lineTo(plot.valToPos(times[i], "x", true), plot.valToPos(now, "y", true));
    }
    Object.assign(ctx, { strokeStyle: colour, lineWidth: (width + 0.5) * devicePixelRatio });
    ctx.stroke();
  });
  ctx.restore();
}

/**
 * @param {uPlot} plot
 * @param {Picture} picture
 */
function markEvents(plot, { events, span }) {
  const { ctx, bbox } = plot;
  const gap = 4 * devicePixelRatio;
  let right = bbox.left + bbox.width;
  ctx.save();
  Object.assign(ctx, { font: `${14 * devicePixelRatio}px ${family}`, textAlign: "left", textBaseline: "top", fillStyle: ink, strokeStyle: "#8a929c", lineWidth: 1 });
  ctx.setLineDash([gap, gap]);
  for (const { at, label } of events.filter((event) => event.at > span[0]).reverse()) {
    const x = plot.valToPos(at, "x", true);
    ctx.beginPath();
    ctx.moveTo(x, bbox.top);
    ctx.lineTo(x, bbox.top + bbox.height);
    ctx.stroke();
    if (x + ctx.measureText(label).width + 2 * gap < right) ctx.fillText(label, x + gap, bbox.top);
    right = x;
  }
  ctx.restore();
}
