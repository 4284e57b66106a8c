// The results, as the points, lines and areas that they are made of.

const byId = id => document.getElementById(id);
const results = JSON.parse(byId('results').textContent);

function boxAround(paths) {
  const box = {west: Infinity, south: Infinity, east: -Infinity, north: -Infinity};
  for (const path of paths) {
    for (const [x, y] of path) {
      box.west = Math.min(box.west, x);
      box.east = Math.max(box.east, x);
      box.south = Math.min(box.south, y);
      box.north = Math.max(box.north, y);
    }
  }
  return box;
}

// Each has a kind, paths of positions, their box, and its feature. Empty ones are left out.
function partsOf(geometry, feature) {
  if (!geometry) return [];
  if (geometry.geometries) return geometry.geometries.flatMap(one => partsOf(one, feature));
  const type = geometry.type.replace('Multi', '');
  const kind = {Point: 'point', LineString: 'line', Polygon: 'area'}[type];
  return (type === geometry.type ? [geometry.coordinates] : geometry.coordinates)
      .filter(coordinates => coordinates.length > 0)
      .map(coordinates => {
        const paths = {point: [[coordinates]], line: [coordinates], area: coordinates}[kind];
        return {kind, paths, box: boxAround(paths), feature};
      });
}

// From the bottom of the picture to its top: large areas, small ones, lines, points.
function stacked(parts) {
  const size = ({box}) => (box.east - box.west) * (box.north - box.south);
  const only = kind => parts.filter(part => part.kind === kind);
  return only('area').sort((a, b) => size(b) - size(a)).concat(only('line'), only('point'));
}

// The narrowest box around some parts. On the globe it may pass 180, to leave out the widest gap.
function extentOf(parts) {
  const extent = boxAround(parts.map(({box}) => [[box.west, box.south], [box.east, box.north]]));
  if (results.isPlanar || extent.east - extent.west <= 180) return extent;
  const spans = parts.map(({box}) => {
    const shift = 360 * Math.floor((box.west + 180) / 360);
    return [box.west - shift, box.east - shift];
  }).sort((a, b) => a[0] - b[0]);
  let reached = spans.reduce((most, span) => Math.max(most, span[1]), -180) - 360;
  let widest = 60;  // With no wider gap, the usual map of the world is the better one.
  let [west, east] = [-180, 180];
  for (const span of spans) {
    if (span[0] - reached > widest) [widest, west, east] = [span[0] - reached, span[0], reached + 360];
    reached = Math.max(reached, span[1]);
  }
  return {...extent, west, east};
}

const parts = stacked(results.features.flatMap(feature => partsOf(feature.geometry, feature)));
const askedParts = partsOf(results.asked);

