
// Stepping through the trips, and showing one step with every port's table as it then stood.

const byId = id => document.getElementById(id);
const trips = JSON.parse(byId('trips').textContent);
trips.forEach((trip, number) => trip.steps.forEach((step, place) => Object.assign(step, {trip, number, place})));
const byTrip = trips.flatMap(trip => trip.steps);
const byTime = byTrip.toSorted((a, b) => a.at - b.at);
byTime.forEach((step, rank) => { step.rank = rank; });

// visits has each port's steps in order of time. A port that only ever carries the packets has no table to show.
const visits = new Map(byTrip.filter(step => !atHost(step) && !step.idle).map(step => [step.node, []]));
for (const step of byTime) visits.get(step.node)?.push(step);

let current = byTrip[0];

function add(parent, name, text = '', className = '') {
  return Object.assign(parent.appendChild(document.createElement(name)), {textContent: text, className});
}

function addRow(body, className, ...cells) {
  const row = add(body, 'tr', '', className);
  for (const cell of cells) add(row, 'td', cell);
}

// showPort shows what the current step does to a port, or else the port as a followed packet last left it.
function showPort(name, steps) {
  const latest = steps.findLast(step => step.rank <= current.rank), here = latest === current;
  const card = add(byId('ports'), 'article', '', here ? 'here' : '');
  const title = add(card, 'h3', name + ' ');
  if (!here) add(title, 'small', latest ? 'as left at ' + latest.instant : 'as it will be found at ' + steps[0].instant);
  const step = latest ?? steps[0], table = add(card, 'table');
  for (const [pairs, kind] of [[step.numbers, 'number'], [step.rows ?? [], 'entry']]) {
    const body = add(table, 'tbody');
    for (const pair of pairs) {
      const className = pair.own ? 'own' : kind, value = latest ? pair.after : pair.before;
      if (here && differs(pair)) addRow(body, className + ' changed', pair.name, `${pair.before || 'no entry'} → ${pair.after || 'no entry'}`);
      else if (value) addRow(body, className, pair.name, value);
    }
  }
  if (step.more) add(card, 'small', `and ${step.more} more`);
  return card;
}

// reveal scrolls a box only if a place in it is out of sight.
function reveal(box, x, y, margin) {
  if (y < box.scrollTop + margin || y > box.scrollTop + box.clientHeight - margin) box.scrollTop = y - margin;
  if (x < box.scrollLeft + margin || x > box.scrollLeft + box.clientWidth - margin) box.scrollLeft = x - box.clientWidth / 2;
}

const order = () => byId('by-time').checked ? byTime : byTrip;

function show(step) {
  if (!step) return;
  current.drawn.element.classList.remove('here');
  current.trip.drawn.classList.remove('current');
  current = step;
  step.drawn.element.classList.add('here');
  step.trip.drawn.classList.add('current');
  for (const other of step.trip.steps) other.drawn.element.classList.toggle('later', other.place > step.place);
  byId('ring').setAttribute('cx', step.drawn.x);
  byId('ring').setAttribute('cy', step.drawn.y);
  reveal(byId('scroller'), step.drawn.x, step.drawn.y + 24, 60);

  byId('trip').selectedIndex = step.number;
  byId('back').disabled = step === order()[0];
  byId('forward').disabled = step === order().at(-1);
  byId('place').textContent = `${step.trip.name}, step ${step.place + 1} of ${step.trip.steps.length}, at ${step.when}`;
  byId('node').textContent = `${step.node}: ${step.doing}`;
  if (step.fate) add(byId('node'), 'span', ', ' + step.fate, 'bad');
  Object.assign(byId('why'), {textContent: step.why, className: step.fate ? 'grief' : ''});
  byId('fields').replaceChildren();
  for (const pair of step.fields) addRow(byId('fields'), differs(pair) ? 'changed' : '', pair.name, pair.before, pair.after);

  const scrolled = byId('ports').scrollTop;
  byId('ports').replaceChildren();
  const cards = [...visits].map(([name, steps]) => showPort(name, steps));
  byId('ports').scrollTop = scrolled;
  const card = cards.find(card => card.className === 'here'), box = byId('ports');
  if (card && (card.offsetTop < box.scrollTop || card.offsetTop + card.offsetHeight > box.scrollTop + box.clientHeight)) box.scrollTop = card.offsetTop;
}

function draw() {
  drawDiagram(trips, byId('scroller').offsetWidth - 18);
  for (const step of byTrip) step.drawn.element.addEventListener('click', () => show(step));
  show(current);
}

const move = steps => show(order()[order().indexOf(current) + steps]);
const changeTrip = number => show(trips[number]?.steps[0]);
const keys = {
  ArrowRight: () => move(1), ArrowLeft: () => move(-1),
  ArrowDown: () => changeTrip(current.number + 1), ArrowUp: () => changeTrip(current.number - 1),
  Home: () => show(order()[0]), End: () => show(order().at(-1)),
};

for (const trip of trips) add(byId('trip'), 'option', trip.title);
byId('trip').addEventListener('change', event => changeTrip(event.target.selectedIndex));
byId('by-time').addEventListener('change', () => show(current));
byId('back').addEventListener('click', () => move(-1));
byId('forward').addEventListener('click', () => move(1));
addEventListener('keydown', event => {
  if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  keys[event.key]();
});
addEventListener('resize', draw);
draw();
