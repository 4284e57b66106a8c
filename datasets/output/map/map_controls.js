// The mouse, fingers and keys.

// A window around a few results can be the whole world, so it counts only when there are none.
const home = extentOf(parts.length === 0 ? askedParts : parts.concat(askedParts.filter(part => part.kind === 'point')));
let view;
let chosen = null;
let frame = 0;

const chosenParts = () => chosen ? partsOf(chosen.geometry) : [];
const middle = () => [view.width / 2, view.height / 2];
const pixelOf = event => [event.clientX, event.clientY];

function jumpTo(next) {
  view = next;
  picture.show(view, chosenParts(), false);
}

function move(from, to, factor) {
  view = view.moved(from, to, factor);
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => picture.show(view, chosenParts(), true));
}

const zoom = (factor, pixel = middle()) => move(pixel, pixel, factor);
const pan = (right, down) => move([middle()[0] + right, middle()[1] + down], middle(), 1);
const fit = () => jumpTo(View.around(home));

function choose(features) {
  chosen = features[0] ?? null;
  showDetails(features);
  jumpTo(view);
}

function step(by) {
  const {features} = results;
  if (features.length === 0) return;
  const next = features.at(chosen ? (features.indexOf(chosen) + by) % features.length : Math.min(by, 0));
  const own = partsOf(next.geometry);
  if (own.length > 0) {
    const around = View.around(extentOf(own));
    view = new View(around.x, around.y, Math.min(around.scale, view.scale));
  }
  choose([next]);
}

// One pointer drags, and two pinch. One that hardly moves is a click.
const pointers = new Map();
let travel = 0;

function grip() {
  const [a, b = a] = pointers.values();
  return {pixel: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], span: Math.hypot(a[0] - b[0], a[1] - b[1])};
}

canvas.addEventListener('pointerdown', event => {
  if (event.button !== 0) return;
  travel = pointers.size === 0 ? 0 : Infinity;
  pointers.set(event.pointerId, pixelOf(event));
});

addEventListener('pointermove', event => {
  if (pointers.has(event.pointerId)) {
    const before = grip();
    pointers.set(event.pointerId, pixelOf(event));
    const after = grip();
    travel += Math.hypot(after.pixel[0] - before.pixel[0], after.pixel[1] - before.pixel[1]);
    move(before.pixel, after.pixel, before.span > 0 && after.span > 0 ? after.span / before.span : 1);
  }
  const [x, y] = view.placeAt(pixelOf(event));
  const digits = clamp(Math.ceil(Math.log10(view.scale)), 0, 15);
  byId('position').textContent = `${wrapped(x).toFixed(digits)}, ${y.toFixed(digits)}`;
});

addEventListener('pointerup', event => {
  const reach = event.pointerType === 'touch' ? 16 : 7;
  if (pointers.delete(event.pointerId) && travel < reach) choose(featuresAt(view, pixelOf(event), reach));
});
addEventListener('pointercancel', event => pointers.delete(event.pointerId));

canvas.addEventListener('dblclick', event => zoom(event.shiftKey ? 0.5 : 2, pixelOf(event)));
canvas.addEventListener('wheel', event => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 40);
  zoom(2 ** clamp(-pixels / (event.ctrlKey ? 60 : 240), -1, 1), pixelOf(event));  // A touchpad's pinch has Ctrl.
}, {passive: false});

const keys = new Map([
  ['ArrowLeft', () => pan(-100, 0)],
  ['ArrowRight', () => pan(100, 0)],
  ['ArrowUp', () => pan(0, -100)],
  ['ArrowDown', () => pan(0, 100)],
  ['+', () => zoom(2)],
  ['=', () => zoom(2)],
  ['-', () => zoom(0.5)],
  ['0', fit],
  ['n', () => step(1)],
  ['p', () => step(-1)],
  ['Escape', () => choose([])],
]);

addEventListener('keydown', event => {
  const action = keys.get(event.key) ?? keys.get(event.key.toLowerCase());
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

for (const [id, key] of [['zoom-in', '+'], ['zoom-out', '-'], ['fit', '0'], ['close', 'Escape']])
  byId(id).addEventListener('click', keys.get(key));

// A page that was opened out of sight had no size to fit its view to.
const redraw = () => view.width > 0 ? jumpTo(new View(view.x, view.y, view.scale)) : fit();
addEventListener('resize', redraw);
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw);

showSummary();
fit();
