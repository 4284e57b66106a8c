// Which part of the plane is on the screen. Leaflet moves the view, and a canvas shows it: Leaflet's
// own paths are too slow for a hundred thousand results, and are not repeated around the globe.

const canvas = byId('picture');
const colour = name => getComputedStyle(canvas).getPropertyValue(`--${name}`);
const metresPerDegree = 111195;

// Not Mercator's projection, which has no poles, and bends edges that are straight in degrees. A
// unit of y has 2 ** zoom pixels, and a unit of x has `stretch` times as many.
let stretch = 1;
const projection = {
  project: ({lng, lat}) => L.point(lng * stretch, lat),
  unproject: ({x, y}) => L.latLng(y, x / stretch),
};

// Shapes are true at the latitude in view that is nearest to the equator.
const stretchAt = (y, scale) =>
    results.isPlanar ? 1 : Math.cos(clamp(Math.abs(y) - canvas.clientHeight / 2 / scale, 0, 85) * degree);

const map = L.map('map', {
  crs: {...L.CRS.Simple, projection},
  // From the whole globe to about a centimetre a pixel.
  minZoom: results.isPlanar ? -530 : -1,
  maxZoom: results.isPlanar ? 50 : 23,
  zoomSnap: 0,
  wheelPxPerZoomLevel: 90,
  zoomAnimation: false,
  bounceAtZoomLimits: false,
  trackResize: false,
  attributionControl: false,
  zoomControl: false,
  keyboard: false,  // Its keys work only while the map has the focus.
  tap: false,  // In Leaflet 1.7 this makes two clicks of one tap.
});

function setView(x, y, scale) {
  stretch = stretchAt(y, scale);
  map.setView([y, x], Math.log2(scale), {animate: false, reset: true});
}

// Shows a box as large as it fits, clear of the buttons and the scale bar.
function showBox({west, south, east, north}, largestScale = Infinity) {
  const air = 0.03 * Math.min(canvas.clientWidth, canvas.clientHeight);
  const [left, right, top, bottom] = [6, 48, 6, 18].map(margin => margin + air);
  const [width, height] = [canvas.clientWidth - left - right, canvas.clientHeight - top - bottom].map(size => Math.max(size, 1));
  const [x, y] = [west / 2 + east / 2, south / 2 + north / 2];
  const least = east > west || north > south || largestScale < Infinity ? 0 : (results.isPlanar ? 100 : 0.005);
  const limited = scale => clamp(scale, 2 ** map.getMinZoom(), 2 ** map.getMaxZoom());
  let scale = limited(Math.min(height / Math.max(north - south, least), largestScale));
  // Zooming out widens a degree of longitude, so the width is met in steps.
  for (let step = 0; step < 4; ++step)
    scale = limited(scale / Math.max((east - west) * scale * stretchAt(y, scale) / width, 1));
  setView(x + (right - left) / 2 / scale / stretchAt(y, scale), y - (bottom - top) / 2 / scale, scale);
}

// After a gesture, corrects the stretch about a pixel, and brings back a globe that was dragged away.
function settle(view, pixel) {
  const y = results.isPlanar ? view.y : clamp(view.y, -90, 90);
  const wanted = stretchAt(y, view.scale);
  if (Math.abs(y - view.y) * view.scale < 2 && Math.abs(wanted / stretch - 1) < 0.03) return;
  setView(view.placeAt(pixel)[0] - (pixel[0] - view.width / 2) / view.scale / wanted, y, view.scale);
}

// Leaflet's view at one moment. `x` and `y` are its middle, and `scale` is in pixels for a unit of y.
class View {
  constructor() {
    const size = map.getSize();
    const middle = map.containerPointToLatLng(size.divideBy(2));
    [this.width, this.height, this.x, this.y] = [size.x, size.y, middle.lng, middle.lat];
    this.scale = 2 ** map.getZoom();
    this.scaleX = this.scale * stretch;
  }

  left(x) { return this.width / 2 + (x - this.x) * this.scaleX; }
  top(y) { return this.height / 2 - (y - this.y) * this.scale; }

  sizeOf({box}) { return (box.east - box.west) * this.scaleX + (box.north - box.south) * this.scale; }
  isDot(part) { return part.kind === 'point' || (part.mayBeDot && this.sizeOf(part) < 24); }

  middleOf({box}, shift) {
    return [this.left(box.west / 2 + box.east / 2 + shift), this.top(box.south / 2 + box.north / 2)];
  }

  placeAt([left, top]) {
    return [this.x + (left - this.width / 2) / this.scaleX,
            this.y - (top - this.height / 2) / this.scale];
  }

  // Calls `visit(part, shift)` for each copy of a part whose box meets a rectangle of pixels.
  visit(someParts, topLeft, bottomRight, visit) {
    const [west, north] = this.placeAt(topLeft);
    const [east, south] = this.placeAt(bottomRight);
    for (const part of someParts) {
      const {box} = part;
      if (box.south > north || box.north < south) continue;
      if (results.isPlanar) {
        if (box.west <= east && box.east >= west) visit(part, 0);
        continue;
      }
      const first = 360 * Math.ceil((west - box.east) / 360);
      for (let shift = first; box.west + shift <= east; shift += 360) visit(part, shift);
    }
  }
}

