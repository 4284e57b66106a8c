// Connects Leaflet's gestures, the keys and the buttons to the picture and the panel.

let view;
let chosen = null;
let chosenParts = [];
let chosenRow = null;
let pointer = null;  // The pixel that the mouse is over.
let framed;  // The box that the map was last fitted to, and the view that this gave.
let frame = 0;
let settling = 0;

const pixelOf = ({containerPoint}) => [containerPoint.x, containerPoint.y];
const paint = mayWait => picture.show(view, chosenParts, mayWait);

map.on('move', () => {
  view = new View();
  clearTimeout(settling);
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => paint(true));
});
map.on('movestart', () => clearTimeout(settling));
map.on('moveend', () => {
  clearTimeout(settling);
  settling = setTimeout(() => settle(view, pointer ?? [view.width / 2, view.height / 2]), 100);
});

function choose(features) {
  const hadFocus = byId('details').contains(document.activeElement);
  chosen = features[0] ?? null;
  chosenParts = parts.filter(part => part.feature === chosen);
  showDetails(features);
  if (!chosen && hadFocus) (chosenRow ?? byId('map')).focus();
  paint(false);
}

// Chooses a feature and centres on it, zooming out if it does not fit.
function goTo(feature) {
  const own = partsOf(feature.geometry);
  if (own.length > 0) showBox(extentOf(own), view.scale);
  choose([feature]);
}

function step(by) {
  const {features} = list;
  if (features.length === 0) return;
  const at = features.indexOf(chosen);
  goTo(features.at(at >= 0 ? (at + by) % features.length : Math.min(by, 0)));
}

function labelledAt([x, y]) {
  if (picture.view !== view) return [];
  return picture.labels.filter(({rectangle: [left, top, right, bottom]}) => x >= left && x <= right && y >= top && y <= bottom)
      .map(label => label.feature);
}

// A finger is less exact than a mouse. Not every browser's click says which of them made it.
let reach = 7;
addEventListener('pointerdown', event => { reach = event.pointerType === 'touch' ? 16 : 7; }, true);

map.on('click', event => {
  if (event.originalEvent.detail > 1) return;  // The second half of a double click.
  const pixel = pixelOf(event);
  const labelled = labelledAt(pixel);  // A label covers no dot.
  chosenRow = null;
  choose(labelled.length > 0 ? labelled : featuresAt(view, pixel, reach));
});

map.on('mousemove', event => {
  pointer = pixelOf(event);
  const [x, y] = view.placeAt(pointer);
  const digits = clamp(Math.ceil(Math.log10(view.scale)), 0, 15);
  byId('position').textContent = `${wrapped(x).toFixed(digits)}, ${y.toFixed(digits)}`;
});
map.on('mouseout', () => {
  pointer = null;
  byId('position').textContent = '';
});

const pan = (right, down) => map.panBy([right, down], {animate: false});
const zoom = levels => map.setZoom(map.getZoom() + levels, {animate: false});

// Results that lie close together are shown with some streets around them, unless the query says how much.
function showFrame(box) {
  const wantsContext = !results.isPlanar && background.layers.length > 0 && askedParts.every(part => part.kind === 'point');
  showBox(boxOf(box), wantsContext ? canvas.clientHeight / 0.006 : Infinity);
  framed = {box, view};
}

function startSearch() {
  choose([]);
  byId('search').select();
  byId('search').focus();
}

const keys = new Map([
  ['ArrowLeft', () => pan(-100, 0)],
  ['ArrowRight', () => pan(100, 0)],
  ['ArrowUp', () => pan(0, -100)],
  ['ArrowDown', () => pan(0, 100)],
  ['+', () => zoom(1)],
  ['=', () => zoom(1)],
  ['-', () => zoom(-1)],
  ['0', () => showFrame(results.everything)],
  ['n', () => step(1)],
  ['p', () => step(-1)],
  ['/', startSearch],
  ['Escape', () => choose([])],
]);

addEventListener('keydown', event => {
  const action = keys.get(event.key) ?? keys.get(event.key.toLowerCase());
  if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target === byId('search')) return;
  event.preventDefault();
  action();
});

for (const [id, key] of [['zoom-in', '+'], ['zoom-out', '-'], ['fit', '0'], ['close', 'Escape']])
  byId(id).addEventListener('click', keys.get(key));

function chooseRow(row) {
  if (!row) return;
  chosenRow = row;
  goTo(list.featureOfRow.get(row));
  byId('close').focus();
}

byId('list').addEventListener('click', event => chooseRow(event.target.closest('button')));
byId('more').addEventListener('click', () => list.showMore());
byId('search').addEventListener('input', event => list.search(event.target.value));
byId('search').addEventListener('keydown', event => {
  if (event.key !== 'Enter' || event.isComposing) return;
  event.preventDefault();  // It would go on to press the Close button, which gets the focus.
  chooseRow(byId('list').querySelector('button'));
});

// A view that the user has not moved is fitted again, as when a phone is turned.
function resize() {
  if (view.width === canvas.clientWidth && view.height === canvas.clientHeight) return;
  const before = view;
  map.invalidateSize({pan: false});
  if (before === framed.view) showFrame(framed.box);
  else setView(before.x, before.y, before.scale);
  paint(false);
}

showSummary();
showLegend();
list.search('');
showFrame(results.opening);
paint(false);
new ResizeObserver(resize).observe(canvas);
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => {
  picture.draw(view);
  paint(false);
});
