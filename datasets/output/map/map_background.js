// The store's own roads and areas, which map_background.cpp chooses and map_grid.h encodes.

// From the bottom to the top. `fill` and `stroke` name colours. A line is `metres` wide, but at least
// `pixels`, and is hidden once a pixel is more than `until` metres. A road has a kerb.
const layerStyles = {
  sea: {fill: 'water', legend: 'Water'},
  green: {fill: 'green', legend: 'Green'},
  water: {fill: 'water', legend: 'Water'},
  coast: {stroke: 'stream', pixels: 0.8, legend: 'Water'},
  stream: {stroke: 'stream', metres: 2, pixels: 0.7, until: 40, legend: 'Water'},
  river: {stroke: 'water', metres: 10, pixels: 1.6, legend: 'Water'},
  paved: {fill: 'ground'},
  area: {fill: 'plain-area', stroke: 'plain', pixels: 0.6, legend: 'Other areas'},
  building: {fill: 'building', legend: 'Buildings'},
  tunnel: {stroke: 'path', metres: 1, pixels: 0.8, dashes: [5, 4]},
  path: {stroke: 'path', metres: 0.6, pixels: 0.6, until: 8},
  rail: {stroke: 'plain', metres: 1.5, pixels: 0.8},
  lane: {stroke: 'street', metres: 3, pixels: 0.8, until: 10, isRoad: true},
  street: {stroke: 'street', metres: 6, pixels: 0.9, isRoad: true},
  road: {stroke: 'street', metres: 8, pixels: 1.6, isRoad: true},
  highway: {stroke: 'highway', metres: 10, pixels: 2.2, isRoad: true},
  line: {stroke: 'plain', pixels: 1.3, legend: 'Other lines'},
};

function decodedPath(steps) {
  const path = [];
  for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) path.push([x += steps[i], y += steps[i + 1]]);
  return path;
}

function readBackground({box: [west, south, east, north], cells, layers, isWhole}) {
  const shapes = Object.fromEntries(Object.entries(layers).map(([name, all]) => [name, all.map(paths => paths.map(decodedPath))]));
  const sea = seaRings(shapes.coast?.flat() ?? [], cells);
  if (sea.length > 0) shapes.sea = [sea];

  const placed = ([x, y]) => [west + x / cells * (east - west), south + y / cells * (north - south)];
  const partsIn = (name, kind) => (shapes[name] ?? [])
      .flatMap(paths => kind === 'area' ? [paths] : paths.map(path => [path]))
      .map(paths => paths.map(path => path.map(placed)))
      .map(paths => ({kind, paths, box: boxAround(paths)}));
  return {
    box: {west, south, east, north},
    isWhole,
    layers: Object.entries(layerStyles).filter(([name]) => name in shapes)
        .map(([name, style]) => ({...style, name, parts: partsIn(name, style.fill ? 'area' : 'line')})),
    matches: [partsIn('matchedArea', 'area'), partsIn('matchedLine', 'line'), partsIn('matchedPoint', 'point')].flat(),
  };
}

const background = results.background ? readBackground(results.background) : {isWhole: true, layers: [], matches: []};

function drawLayer(pen, view, layer, stroke, width) {
  if (layer.fill) pen.fillStyle = colour(layer.fill);
  // Round ends are slow to draw, and do not show on a thin line.
  const ends = width > 3 ? {lineJoin: 'round', lineCap: 'round'} : {lineJoin: 'bevel', lineCap: 'butt'};
  if (stroke) Object.assign(pen, {strokeStyle: colour(stroke), lineWidth: width}, ends);
  pen.setLineDash(layer.dashes && width < 8 ? layer.dashes : []);
  view.visit(layer.parts, ...screenOf(view, width + 1), (part, shift) => {
    if (view.sizeOf(part) < (layer.fill ? 1.5 : 0.5)) return;
    trace(pen, view, part, shift);
    if (layer.fill) pen.fill('evenodd');
    if (stroke) pen.stroke();
  });
}

function drawBackground(pen, view) {
  if (background.layers.length === 0) return;
  pen.save();
  // Clipping a little inside the box hides the outlines that areas got where they were cut.
  const inset = !results.isPlanar && background.box.east - background.box.west >= 360 ? -0.5 : 1;
  pen.beginPath();
  view.visit([background], ...screenOf(view, 0), ({box}, shift) => {
    const [left, right] = [box.west, box.east].map(x => clamp(view.left(x + shift), -9, view.width + 9));
    const [top, bottom] = [box.north, box.south].map(y => clamp(view.top(y), -9, view.height + 9));
    pen.rect(left + inset, top + inset, right - left - 2 * inset, bottom - top - 2 * inset);
  });
  pen.clip();
  const metresPerPixel = (results.isPlanar ? 1 : metresPerDegree) / view.scale;
  // Close up, streets take the place of the grid.
  pen.fillStyle = colour('ground');
  if (metresPerPixel < 300 && background.layers.some(layer => layer.isRoad)) pen.fill();

  const widthOf = ({metres = 0, pixels = 0}) => clamp(metres / metresPerPixel, pixels, 3 * metres + pixels);
  const shown = background.layers.filter(layer => !(metresPerPixel > layer.until));
  const roads = shown.filter(layer => layer.isRoad);
  for (const layer of shown) {
    // All the kerbs lie under all the roads, so that junctions are open.
    if (layer === roads[0]) roads.forEach(road => drawLayer(pen, view, road, 'kerb', widthOf(road) + 1.2));
    drawLayer(pen, view, layer, layer.stroke, widthOf(layer));
  }
  pen.restore();
}

