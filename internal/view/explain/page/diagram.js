'use strict';

// The time-space diagram: a column for each switch and host, with time running down.

const MARGIN = {left: 84, top: 22, bottom: 28};
const TRIP_HEIGHT = 420, GAP_HEIGHT = 44, LEAST_COLUMN = 64, PORT_OFFSET = 16;

function shape(parent, name, attributes, text) {
  const element = parent.appendChild(document.createElementNS('http://www.w3.org/2000/svg', name));
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text) element.textContent = text;
  return element;
}

const atHost = step => !step.numbers;
const goesBack = step => step.action !== 'send' && step.action !== 'forward';
const differs = pair => pair.before !== pair.after;

// columnsOf lists the source's host, then each switch before those that it leads to, with its sink beside it.
function columnsOf(steps) {
  const onward = new Map(), sinks = new Set(), placed = new Set(), source = (steps.find(step => step.action === 'send') ?? steps[0]).switch;
  for (const step of steps) {
    if (step.action === 'forward') onward.set(step.switch, (onward.get(step.switch) ?? new Set()).add(step.next));
    if (step.action === 'answer') sinks.add(step.switch);
  }
  const columns = [{name: source, host: true}];
  const place = name => {
    if (placed.has(name)) return;
    placed.add(name);
    columns.push({name, host: false});
    if (sinks.has(name) && name !== source) columns.push({name, host: true});
    onward.get(name)?.forEach(place);
  };
  place(source);
  for (const step of steps) [step.switch, atHost(step) ? step.next : step.faces].forEach(place);
  return columns;
}

// stretchesOf gives the spans of time in which some trip is under way. The idle time between them is cut short.
function stretchesOf(trips) {
  const spans = trips.map(trip => ({from: trip.steps[0].at, to: Math.max(...trip.steps.map(step => step.until))}));
  const lengths = spans.map(span => span.to - span.from).sort((a, b) => a - b);
  const scale = TRIP_HEIGHT / Math.max(lengths[lengths.length >> 1], lengths.at(-1) / 8, 1e-5);
  const stretches = [];
  for (const span of spans) {
    const last = stretches.at(-1);
    if (last && (span.from - last.to) * scale < 2 * GAP_HEIGHT) last.to = Math.max(last.to, span.to);
    else stretches.push({...span, top: last ? last.top + (last.to - last.from) * scale + 2 * GAP_HEIGHT : MARGIN.top});
  }
  return {stretches, scale};
}

function drawTimes(svg, {stretches, scale}, y, width) {
  const power = 10 ** Math.floor(Math.log10(60 / scale));
  const every = power * [1, 2, 5, 10].find(factor => factor * power * scale >= 60);
  const digits = Math.max(-Math.floor(Math.log10(every) + 1e-9), 0);
  stretches.forEach((stretch, i) => {
    for (let n = Math.ceil(stretch.from / every - 1e-9); n * every <= stretch.to; n++) {
      const height = stretch.top + (n * every - stretch.from) * scale;
      shape(svg, 'line', {class: 'tick', x1: MARGIN.left - 6, x2: width, y1: height, y2: height});
      shape(svg, 'text', {class: 'time', x: MARGIN.left - 10, y: height}, (n * every).toFixed(digits) + 's');
    }
    if (i === 0) return;
    const skipped = stretch.from - stretches[i - 1].to, middle = y(stretch.from) - GAP_HEIGHT;
    shape(svg, 'rect', {class: 'gap', x: 0, y: middle - 11, width, height: 22});
    shape(svg, 'text', {class: 'skipped', x: 6, y: middle}, `${+(skipped * 1e3).toPrecision(3)}ms left out`);
  });
}

// drawStep draws how the packet comes to the node, waits there, and goes on.
function drawStep(group, step, x, y) {
  const home = x(step.switch, false), next = x(step.next, false);
  const facing = x(step.faces, false);
  const here = atHost(step) ? x(step.switch, true) : home + Math.sign(facing - home) * PORT_OFFSET;
  const crosses = !step.stops || step.until > step.left;
  // A packet that is lost on the way is drawn as far as the middle of its link.
  const part = !step.fate || step.fate === 'missing' ? 1 : crosses ? 0.5 : 0;
  const end = [here + (next - here) * part, y(step.left + (step.until - step.left) * part)];
  const points = [[here, y(step.at)], [here, y(step.left)]];
  if (step.action !== 'send' && !step.copy) points.unshift([home, y(step.at)]);
  if (crosses || step.fate) points.push(end);

  const changes = [...step.fields, ...step.numbers ?? [], ...step.rows ?? []].some(differs);
  const g = shape(group, 'g', {class: `step ${goesBack(step) ? 'back' : 'out'} ${changes ? 'changes' : ''}`});
  shape(g, 'title', {}, `${step.node}, ${step.doing}`);
  shape(g, 'polyline', {class: 'way', points: points.join(' ')});
  shape(g, 'line', {class: 'wait', x1: here, x2: here, y1: y(step.at), y2: y(step.left)});
  shape(g, 'circle', {class: 'dot', cx: here, cy: y(step.at), r: 5});
  shape(g, 'text', {class: 'label', x: here, y: y(step.at) + (goesBack(step) ? 26 : -13), 'text-anchor': 'middle'}, step.copy ? `${step.node}, a copy` : step.node);
  if (step.fate) {
    shape(g, 'path', {class: 'cross', d: `M${end}m-7,-7l14,14m0,-14l-14,14`});
    shape(g, 'text', {class: 'label fate', x: end[0] + 12, y: end[1] + 5}, step.fate);
  }
  step.drawn = {element: g, x: here, y: y(step.at)};
}

function drawDiagram(trips, room) {
  const svg = document.getElementById('diagram'), names = document.getElementById('names');
  svg.replaceChildren();
  names.replaceChildren();
  const columns = columnsOf(trips.flatMap(trip => trip.steps)), times = stretchesOf(trips);
  const pitch = Math.max((room - MARGIN.left) / columns.length, LEAST_COLUMN), width = MARGIN.left + pitch * columns.length;
  const x = (name, host) => MARGIN.left + pitch * (columns.findIndex(column => column.name === name && column.host === host) + 0.5);
  const y = time => {
    const stretch = times.stretches.findLast(stretch => stretch.from <= time) ?? times.stretches[0];
    return stretch.top + (time - stretch.from) * times.scale;
  };
  const height = y(times.stretches.at(-1).to) + MARGIN.bottom;
  Object.assign(svg.style, {width: width + 'px', height: height + 'px'});
  Object.assign(names.style, {width: width + 'px', height: '24px'});

  drawTimes(svg, times, y, width);
  const letters = Math.floor(pitch / 8);
  for (const {name, host} of columns) {
    const across = x(name, host), kind = host ? 'host' : 'switch', text = host ? name + '.host' : name;
    shape(svg, 'line', {class: 'column ' + kind, x1: across, x2: across, y1: 0, y2: height});
    const short = [...text].length > letters ? '…' + [...text].slice(1 - letters).join('') : text;
    shape(shape(names, 'text', {class: kind, x: across, y: 16}, short), 'title', {}, text);
  }
  for (const trip of trips) {
    trip.drawn = shape(svg, 'g', {class: 'trip'});
    for (const step of trip.steps) drawStep(trip.drawn, step, x, y);
  }
  shape(svg, 'circle', {id: 'ring', r: 10});
}
