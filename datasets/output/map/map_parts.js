// The results, as the points, lines and areas that they are made of.

const byId = id => document.getElementById(id);
const results = JSON.parse(byId('results').textContent);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const degree = Math.PI / 180;
const boxOf = ([west, south, east, north]) => ({west, south, east, north});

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

// The box around the parts of one feature. On the globe, each is taken where it is nearest the first.
function extentOf(parts) {
  return boxAround(parts.map(({box}) => {
    const shift = results.isPlanar ? 0 : 360 * Math.round((parts[0].box.west - box.west) / 360);
    return [[box.west + shift, box.south], [box.east + shift, box.north]];
  }));
}

// The positions at some distance from a point. On the globe it is a circle on a sphere, with the
// ellipsoid's curvature at that point.
function circleAround([x, y], radius) {
  const turns = Array.from({length: 181}, (_, i) => i * Math.PI / 90);
  if (results.isPlanar) return turns.map(turn => [x + radius * Math.sin(turn), y + radius * Math.cos(turn)]);
  const latitude = clamp(y, -89.9999, 89.9999) * degree;
  const [sin, cos] = [Math.sin(latitude), Math.cos(latitude)];
  const flatness = 1 - 0.00669438 * sin * sin;
  const [eastward, northward] = [6378137 / flatness ** 0.5, 6335439 / flatness ** 1.5];
  let longitude = x;
  return turns.map(turn => {
    const arc = Math.min(radius * (Math.sin(turn) ** 2 / eastward + Math.cos(turn) ** 2 / northward), Math.PI);
    const height = clamp(sin * Math.cos(arc) + cos * Math.sin(arc) * Math.cos(turn), -1, 1);
    const next = x + Math.atan2(Math.sin(turn) * Math.sin(arc) * cos, Math.cos(arc) - sin * height) / degree;
    longitude = next + 360 * Math.round((longitude - next) / 360);
    return [longitude, Math.asin(height) / degree];
  });
}

const propertyOf = (feature, wanted) => feature.properties.find(([key]) => key === wanted)?.[1];

// The value of the first of the usual keys for a name, in any case. Undefined if there is none.
function nameAmong(properties) {
  const named = properties.filter(([key, value]) => /^(name|title|label|ref)$/i.test(key) && value.trim() && value !== 'null');
  const rank = ([key]) => ['name', 'title', 'label', 'ref'].indexOf(key.toLowerCase());
  return named.sort((a, b) => rank(a) - rank(b))[0]?.[1];
}

// In a join's result, the input's properties come first, then the match's id and properties.
function startOfMatch(feature) {
  const start = results.matchKey ? feature.properties.findIndex(([key]) => key === results.matchKey) : -1;
  return start < 0 ? feature.properties.length : start;
}

function nameOf(feature) {
  if (!('name' in feature)) feature.name = nameAmong(feature.properties.slice(0, startOfMatch(feature)));
  return feature.name;
}

const nameOfMatch = feature =>
  nameAmong(feature.properties.slice(startOfMatch(feature)).map(([key, value]) => [key.replace(/^(match_)+/, ''), value]));

const parts = stacked(results.features.flatMap(feature => partsOf(feature.geometry, feature)));
// Among few results, a building that is too small to see is shown as a dot.
if (parts.length < 300) {
  for (const part of parts.filter(({kind}) => kind === 'area'))
    part.mayBeDot = parts.every(other => other === part || other.feature !== part.feature);
}
const askedParts = partsOf(results.asked);
if (results.radius > 0 && results.asked?.type === 'Point')
  askedParts.push(...partsOf({type: 'LineString', coordinates: circleAround(results.asked.coordinates, results.radius)}));

