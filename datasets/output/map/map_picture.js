// Draws a view.

const short = number => String(Number(number.toPrecision(12)));
const wrapped = x => results.isPlanar || Math.abs(x) <= 180 ? x : x - 360 * Math.round(x / 360);

// The largest of 1, 2, 5, 10, 20 and so on that is no more than `most`.
function roundBelow(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find(digit => digit * power <= most) ?? 1);
}

function gridValues(from, to, pixels) {
  const most = (to - from) * 200 / pixels;
  const step = !results.isPlanar && most >= 30 ? 30 * Math.min(Math.floor(most / 30), 3) : roundBelow(most);
  const first = Math.ceil(from / step);
  const count = clamp(Math.floor(to / step) - first + 1, 0, 100);
  return Array.from({length: count}, (_, i) => (first + i) * step);
}

function drawGrid(pen, view) {
  const [west, north] = view.placeAt([0, 0]);
  const [east, south] = view.placeAt([view.width, view.height]);
  const unit = results.isPlanar ? '' : '°';
  const [rule, faint] = [colour('rule'), colour('faint')];
  const mark = (rectangle, value, left, top) => {
    pen.fillStyle = rule;
    pen.fillRect(...rectangle);
    pen.fillStyle = faint;
    if (left < view.width - 180) pen.fillText(short(value) + unit, left, top);  // Clear of the scale bar.
  };
  pen.font = '11px system-ui, sans-serif';
  for (const x of gridValues(west, east, view.width)) {
    const left = Math.round(view.left(x));
    mark([left, 0, 1, view.height], wrapped(x), left + 4, view.height - 5);
  }
  for (const y of gridValues(south, north, view.height)) {
    const top = Math.round(view.top(y));
    if (results.isPlanar || Math.abs(y) <= 90) mark([0, top, view.width, 1], y, 4, top - 4);
  }
}

// Leaves out the positions that are within half a pixel of the one before.
function trace(pen, view, part, shift) {
  pen.beginPath();
  for (const path of part.paths) {
    let [lastLeft, lastTop] = [Infinity, Infinity];
    for (const position of path) {
      const left = view.left(position[0] + shift);
      const top = view.top(position[1]);
      if (Math.abs(left - lastLeft) + Math.abs(top - lastTop) < 0.5) continue;
      if (lastLeft === Infinity) pen.moveTo(left, top); else pen.lineTo(left, top);
      lastLeft = left;
      lastTop = top;
    }
    if (part.kind === 'area') pen.closePath();
  }
}

const screenOf = (view, margin) => [[-margin, -margin], [view.width + margin, view.height + margin]];

// `style` has the colours `area`, `line` and `point`, and the `width` of a line. Points get smaller
// as they get more, and while they are few, a rim sets them off from the background.
function drawParts(pen, view, someParts, style) {
  const corners = screenOf(view, 8);
  const rim = colour('card');
  let points = 0;
  view.visit(someParts, ...corners, part => { if (part.kind === 'point') ++points; });
  const radius = style.width + (points < 300 ? 3.2 : points < 5000 ? 1.2 : 0);
  let fill;
  const fillWith = next => { if (next !== fill) pen.fillStyle = fill = next; };
  const dot = (left, top, size, ink) => {
    fillWith(ink);
    pen.beginPath();
    pen.arc(left, top, size, 0, 2 * Math.PI);
    pen.fill();
  };
  Object.assign(pen, {strokeStyle: style.line, lineWidth: style.width, lineJoin: 'round'});
  view.visit(someParts, ...corners, (part, shift) => {
    const {kind} = part;
    const [left, top] = view.middleOf(part, shift);
    if (view.isDot(part) && points < 5000) {
      if (points < 300) dot(left, top, radius + 1.5, rim);
      dot(left, top, radius, style.point);
    } else if (view.sizeOf(part) < 3) {
      fillWith(kind === 'point' ? style.point : style.line);
      pen.fillRect(left - style.width, top - style.width, 2 * style.width, 2 * style.width);
    } else {
      trace(pen, view, part, shift);
      fillWith(style.area);
      // A city, its country and their districts would together hide the background.
      pen.globalAlpha = view.sizeOf(part) > view.width + view.height ? 0.35 : 1;
      if (kind === 'area') pen.fill('evenodd');
      pen.globalAlpha = 1;
      pen.stroke();
    }
  });
}

// The query's point is a cross, and its lines are dashed, so that colour is not all that tells them.
function drawAsked(pen, view) {
  const ink = colour('asked');
  // A browser works out every dash, those far off the screen too.
  pen.setLineDash(askedParts.every(part => view.sizeOf(part) < 20000) ? [7, 5] : []);
  drawParts(pen, view, askedParts.filter(part => part.kind !== 'point'), {area: 'transparent', line: ink, width: 1.8});
  pen.setLineDash([]);
  view.visit(askedParts.filter(part => part.kind === 'point'), ...screenOf(view, 8), (part, shift) => {
    const [left, top] = view.middleOf(part, shift);
    pen.fillStyle = ink;
    pen.fillRect(left - 8, top - 1.25, 16, 2.5);
    pen.fillRect(left - 1.25, top - 8, 2.5, 16);
  });
}

function drawMatches(pen, view) {
  const style = {area: colour('asked-area'), line: colour('asked'), point: colour('asked'), width: 1};
  drawParts(pen, view, background.matches, style);
}

function freshPen(surface, view) {
  surface.width = Math.max(view.width * devicePixelRatio, 1);
  surface.height = Math.max(view.height * devicePixelRatio, 1);
  const pen = surface.getContext('2d');
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

function showScale(view) {
  const perPixel = (results.isPlanar ? 1 : metresPerDegree) / view.scale;
  const length = roundBelow(120 * perPixel);
  const metres = length >= 1000 ? `${length / 1000} km` : `${short(length)} m`;
  byId('scale').style.width = `${length / perPixel}px`;
  byId('scale').textContent = results.isPlanar ? short(length) : metres;
}

// The map, drawn once for a view. If that is slow, a gesture moves the last drawing about, and
// a new one is made when it rests.
const picture = {
  surface: document.createElement('canvas'),
  view: null,
  labels: [],
  isSlow: false,
  timer: 0,

  draw(view) {
    const start = performance.now();
    const pen = freshPen(this.surface, view);
    drawBackground(pen, view);
    drawMatches(pen, view);
    const width = parts.length < 2000 ? 1.6 : 1;
    drawParts(pen, view, parts, {area: colour('area'), line: colour('line'), point: colour('point'), width});
    drawAsked(pen, view);
    this.labels = drawLabels(pen, view);
    this.view = view;
    this.copy(view, []);  // The browser puts the work off until the drawing is used.
    this.isSlow = performance.now() - start > 30;
  },

  copy(view, chosenParts) {
    const pen = freshPen(canvas, view);
    const [west, north] = this.view.placeAt([0, 0]);
    drawGrid(pen, view);
    pen.drawImage(this.surface, view.left(west), view.top(north),
                  this.view.width * view.scaleX / this.view.scaleX,
                  this.view.height * view.scale / this.view.scale);
    const ink = colour('chosen');
    drawParts(pen, view, chosenParts, {area: 'transparent', line: ink, point: ink, width: 3});
    showScale(view);
  },

  show(view, chosenParts, mayWait) {
    clearTimeout(this.timer);
    if (view !== this.view && mayWait && this.isSlow) {
      this.timer = setTimeout(() => this.show(view, chosenParts, false), 150);
    } else if (view !== this.view) {
      this.draw(view);
    }
    this.copy(view, chosenParts);
  },
};

