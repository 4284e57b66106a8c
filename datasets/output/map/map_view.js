// Which part of the plane is on the screen. Edges that are straight in degrees stay straight.

const canvas = byId('map');
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

// A view never changes. `x` and `y` are its middle, and `scale` is in pixels for a unit of y.
class View {
  constructor(x, y, scale) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    this.x = x;
    this.y = results.isPlanar ? y : clamp(y, -90, 90);
    this.scale = scale;
    // Shapes are true at the latitude in view that is nearest to the equator.
    const latitude = results.isPlanar ? 0 : clamp(Math.abs(this.y) - this.height / 2 / scale, 0, 85);
    this.scaleX = scale * Math.cos(latitude * Math.PI / 180);
  }

  static around({west, south, east, north}) {
    if (west > east) return View.around({west: -180, south: -90, east: 180, north: 90});
    const [x, y] = [(west + east) / 2, (south + north) / 2];
    const least = east > west || north > south ? 0 : (results.isPlanar ? 100 : 0.005);
    const tall = View.limited(0.86 * canvas.clientHeight / Math.max(north - south, least));
    // Zooming out widens a degree of longitude, so the width is met in steps.
    let view = new View(x, y, tall);
    for (let step = 0; step < 3; ++step) {
      const excess = (east - west) * view.scaleX / (0.92 * view.width);
      view = new View(x, y, View.limited(view.scale / Math.max(excess, 1)));
    }
    return view;
  }

  // From the whole globe to about a centimetre a pixel.
  static limited(scale) {
    if (results.isPlanar) return clamp(scale, 1e-160, 1e15);
    return clamp(scale, Math.min(canvas.clientWidth / 400, canvas.clientHeight / 220) || 1, 1e7);
  }

  left(x) { return this.width / 2 + (x - this.x) * this.scaleX; }
  top(y) { return this.height / 2 - (y - this.y) * this.scale; }

  placeAt([left, top]) {
    return [this.x + (left - this.width / 2) / this.scaleX,
            this.y - (top - this.height / 2) / this.scale];
  }

  // The view in which what is now at the pixel `from` is at `to`, and larger by `factor`.
  moved(from, to, factor) {
    const [x, y] = this.placeAt(from);
    const scale = View.limited(this.scale * factor);
    const level = new View(0, y + (to[1] - this.height / 2) / scale, scale);
    return new View(x - (to[0] - this.width / 2) / level.scaleX, level.y, scale);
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

