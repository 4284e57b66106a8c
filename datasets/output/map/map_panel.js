// The header, the legend, the list and the details. Text from the data only ever becomes text nodes.

const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

function element(tag, ...children) {
  const made = document.createElement(tag);
  for (const child of children) made.append(child);
  return made;
}

function showSummary() {
  const count = results.features.length;
  const unseen = count - new Set(parts.map(part => part.feature)).size;
  const text = count === 0 ? 'No features match' : counted(count, 'feature');
  byId('summary').textContent = unseen > 0 ? `${text}, ${unseen.toLocaleString('en')} with no geometry` : text;
  byId('question').textContent = results.question;
  byId('search').hidden = count === 0;
  document.title = `${text} · varve`;
}

function showLegend() {
  const entries = new Map();
  const add = (words, shape, ink) => entries.has(words) || entries.set(words, {shape, ink});
  const addParts = (words, someParts, ink) => {
    if (someParts.length > 0) add(words, {point: 'dot', line: 'stroke', area: 'patch'}[someParts.at(-1).kind], ink);
  };
  addParts(results.matchKey ? 'Input' : 'Results', parts, 'point');
  addParts('Matches in the store', background.matches, 'asked');
  if (askedParts.some(part => part.kind === 'point')) add('Query point', 'cross', 'asked');
  if (askedParts.some(part => part.kind !== 'point'))
    add(...results.asked.type === 'Point' ? ['Radius', 'outline dot'] : ['Query shape', 'outline'], 'asked');
  if (background.layers.some(layer => layer.isRoad)) add('Roads', 'road', 'street');
  for (const {legend, fill, stroke} of background.layers)
    if (legend) add(legend, fill ? 'patch' : 'stroke', fill ?? stroke);

  for (const [words, {shape, ink}] of entries) {
    const swatch = Object.assign(element('i'), {className: shape});
    swatch.style.setProperty('--swatch', `var(--${ink})`);
    byId('legend').append(element('li', swatch, words));
  }
  if (!background.isWhole) byId('legend').append(element('li', '(background thinned)'));
  if (results.hasOsm) {
    const link = {href: 'https://www.openstreetmap.org/copyright', target: '_blank', rel: 'noreferrer'};
    byId('legend').append(element('li', Object.assign(element('a', '© OpenStreetMap contributors'), link)));
  }
}

function distanceOf({distance}) {
  if (!distance) return undefined;
  if (results.isPlanar) return `${distance} away`;
  return distance < 10000 ? `${short(+(+distance).toFixed(1))} m away` : `${short(+(distance / 1000).toFixed(1))} km away`;
}

function describe(feature) {
  const facts = [nameOf(feature) && feature.id, feature.geometry?.type ?? 'No geometry', distanceOf(feature)];
  const table = element('table');
  for (const [key, value] of feature.properties) table.append(element('tr', element('th', key), element('td', value)));
  return element('section', element('h2', nameOf(feature) ?? feature.id), element('p', facts.filter(Boolean).join(', ')), table);
}

// The details take the place of the list, which keeps its place for when they close.
function showDetails(features) {
  const most = 10;
  byId('features').replaceChildren(...features.slice(0, most).map(describe));
  if (features.length > most)
    byId('features').append(element('p', `${counted(features.length - most, 'more feature')} here; zoom in.`));
  byId('details').hidden = features.length === 0;
  byId('details').scrollTop = 0;
  byId('finder').toggleAttribute('inert', features.length > 0);
}

// A few words that tell a result from its neighbours in the list.
function hintFor(feature) {
  if (results.matchKey) {
    const match = propertyOf(feature, results.matchKey);
    return match === undefined ? 'no match' : `→ ${nameOfMatch(feature) ?? match}`;
  }
  const keys = ['cuisine', 'amenity', 'shop', 'tourism', 'leisure', 'highway', 'natural', 'kind', 'type', 'category'];
  const kind = keys.map(key => propertyOf(feature, key)).find(Boolean);
  return kind?.slice(0, 100).replaceAll('_', ' ').replaceAll(';', ', ') ?? feature.geometry?.type ?? 'No geometry';
}

const folded = text => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

// The results that the search leaves. Rows are made a page at a time.
const list = {
  features: [],
  featureOfRow: new WeakMap(),

  // Every word must occur in the id, a key or a value, whatever its case and accents.
  search(text) {
    const words = folded(text).split(/\s+/).filter(Boolean);
    const holds = (feature, word) => (feature.text ??= folded(`${feature.id} ${feature.properties.map(pair => pair.join('=')).join(' ')}`)).includes(word);
    const found = results.features.filter(feature => words.every(word => holds(feature, word)));
    // Those found by name come first. Results without a distance have no order of their own.
    const isByName = feature => words.every(word => folded(nameOf(feature) ?? '').includes(word));
    const isFirst = feature => words.length > 0 ? isByName(feature) : feature.distance || nameOf(feature);
    this.features = found.filter(isFirst).concat(found.filter(feature => !isFirst(feature)));
    byId('found').textContent = words.length > 0 ? `${found.length.toLocaleString('en')} of ${counted(results.features.length, 'feature')}` : '';
    byId('list').replaceChildren();
    byId('scroller').scrollTop = 0;
    this.showMore();
  },

  showMore() {
    const shown = byId('list').children.length;
    for (const feature of this.features.slice(shown, shown + 200)) {
      const hint = [hintFor(feature), distanceOf(feature)].filter(Boolean).join(' · ');
      const row = element('button', element('span', nameOf(feature) ?? feature.id), element('small', hint));
      this.featureOfRow.set(row, feature);
      byId('list').append(element('li', row));
    }
    byId('more').hidden = byId('list').children.length === this.features.length;
  },
};

