// Writes the names of the results where they overlap neither each other nor a point.

const mostLabels = 150;
const mostLabelsTried = 1500;
const labelHeight = 14;

// Which small squares of the screen are taken. A rectangle is [left, top, right, bottom].
class Occupancy {
  static side = 3;

  constructor(view) {
    this.view = view;
    this.columns = Math.ceil(view.width / Occupancy.side) + 1;
    this.taken = new Uint8Array(this.columns * (Math.ceil(view.height / Occupancy.side) + 1));
  }

  // The squares under a rectangle, as a range of `taken` for each row.
  * rows([left, top, right, bottom]) {
    const square = (pixel, most) => Math.floor(clamp(pixel, 0, most) / Occupancy.side);
    const [first, last] = [square(left, this.view.width), square(right, this.view.width)];
    for (let row = square(top, this.view.height); row <= square(bottom, this.view.height); ++row)
      yield [row * this.columns + first, row * this.columns + last + 1];
  }

  take(rectangle) {
    for (const range of this.rows(rectangle)) this.taken.fill(1, ...range);
  }

  isFree(rectangle) {
    const [left, top, right, bottom] = rectangle;
    if (!(left >= 0 && top >= 0 && right <= this.view.width && bottom <= this.view.height)) return false;
    return ![...this.rows(rectangle)].some(range => this.taken.subarray(...range).includes(1));
  }
}

// The pixel that a part's name belongs at, if any: a dot itself, the middle of a line's longest
// edge in view, or the middle of an area's widest span halfway up what is in view.
function anchorOf(view, part, shift) {
  const pixelOf = ([x, y]) => [view.left(x + shift), view.top(y)];
  if (view.isDot(part)) return view.middleOf(part, shift);
  const level = (Math.max(view.top(part.box.north), 0) + Math.min(view.top(part.box.south), view.height)) / 2;
  const crossings = [];
  let [longest, anchor] = [-1, undefined];
  const consider = (length, x, y) => {
    if (length > longest && x > 0 && y > 0 && x < view.width && y < view.height) [longest, anchor] = [length, [x, y]];
  };
  for (const path of part.paths) {
    for (let i = 1; i < path.length; ++i) {
      const [[x, y], [toX, toY]] = [pixelOf(path[i - 1]), pixelOf(path[i])];
      if (part.kind === 'line') consider(Math.hypot(toX - x, toY - y), (x + toX) / 2, (y + toY) / 2);
      else if ((y > level) !== (toY > level)) crossings.push(clamp(x + (level - y) / (toY - y) * (toX - x), 0, view.width));
    }
  }
  crossings.sort((a, b) => a - b);
  for (let i = 1; i < crossings.length; i += 2)
    consider(crossings[i] - crossings[i - 1], (crossings[i] + crossings[i - 1]) / 2, level);
  return anchor;
}

function shortened(name) {
  const letters = Array.from(name.slice(0, 200).trim().replace(/\s+/g, ' '));
  return letters.length > 28 ? `${letters.slice(0, 26).join('').trimEnd()}…` : letters.join('');
}

// Where a label may go, the best place first.
function placesAround([x, y], width, kind) {
  const [middle, level] = [x - width / 2, y - labelHeight / 2];
  const [right, left, above, below] = [x + 9, x - 9 - width, y - 9 - labelHeight, y + 9];
  const beside = [[right, level], [left, level], [middle, above], [middle, below]];
  const corners = {point: beside, line: beside.slice(2), area: [[middle, level], ...beside]}[kind];
  return corners.map(([from, top]) => [from, top, from + width, top + labelHeight]);
}

// Dots come first, and then lines and areas from the largest.
function partsToLabel(view) {
  const seen = [];
  view.visit(parts, [0, 0], [view.width, view.height], (part, shift) => {
    const kind = view.isDot(part) ? 'point' : part.kind;
    seen.push({part, shift, kind, size: kind === 'point' ? Number.MAX_VALUE : view.sizeOf(part)});
  });
  return seen.sort((a, b) => b.size - a.size);
}

// Returns each label's feature, text, anchor and rectangle.
function drawLabels(pen, view) {
  const seen = partsToLabel(view);
  const points = seen.filter(({kind}) => kind === 'point');
  if (points.length > 5000) return [];  // Nobody could tell which point a name belongs to.
  const space = new Occupancy(view);
  space.take([view.width - 50, 0, view.width, 122]);  // The buttons.
  space.take([view.width - 135, view.height - 24, view.width, view.height]);  // The scale bar.
  const takePoint = (part, shift) => {
    const [x, y] = anchorOf(view, part, shift);
    space.take([x - 5, y - 5, x + 5, y + 5]);
  };
  for (const {part, shift} of points) takePoint(part, shift);
  view.visit(askedParts.filter(part => part.kind === 'point'), ...screenOf(view, 0), takePoint);

  Object.assign(pen, {font: '500 11.5px system-ui, sans-serif', textBaseline: 'middle', lineJoin: 'round', lineWidth: 3,
                      fillStyle: colour('label'), strokeStyle: colour('ground')});
  const labels = [];
  for (const {part, shift, kind} of seen.filter(({part}) => nameOf(part.feature)).slice(0, mostLabelsTried)) {
    const {feature} = part;
    const text = shortened(nameOf(feature));
    const anchor = anchorOf(view, part, shift);
    // A street is many lines of one name, and a join repeats its input for each match.
    const isRepeat = label => label.feature.id === feature.id ||
        (label.text === text && Math.hypot(label.anchor[0] - anchor[0], label.anchor[1] - anchor[1]) < (kind === 'point' ? 10 : 300));
    if (!anchor || labels.some(isRepeat)) continue;
    // The far end needs room too, or the label would seem to belong to a dot there.
    const hasRoom = ([left, top, right, bottom]) =>
        space.isFree([left - (left < anchor[0] ? 6 : 0), top, right + (right > anchor[0] ? 6 : 0), bottom]);
    const rectangle = placesAround(anchor, pen.measureText(text).width, kind).find(hasRoom);
    if (!rectangle) continue;
    const [left, top, right, bottom] = rectangle;
    space.take([left - 4, top, right + 4, bottom]);
    pen.strokeText(text, left, top + labelHeight / 2);
    pen.fillText(text, left, top + labelHeight / 2);
    if (labels.push({feature, text, anchor, rectangle}) === mostLabels) break;
  }
  return labels;
}

