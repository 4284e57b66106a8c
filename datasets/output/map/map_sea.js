// OpenStreetMap has no polygon for the sea, only coastlines with the water on their right. These
// functions close them along the edge of the background's grid, whose side is `cells` long.

// Joins the lines of which one starts where another ends.
function joinedLines(lines) {
  const starting = new Map(lines.map(line => [String(line[0]), []]));  // Rounding can put several in one cell.
  for (const line of lines) starting.get(String(line[0])).push(line);
  const ends = new Set(lines.map(line => String(line.at(-1))));
  const isHead = line => !ends.has(String(line[0]));
  const left = new Set(lines);
  const after = line => starting.get(String(line.at(-1)))?.find(next => left.has(next));
  const chains = [];
  for (const first of lines.filter(isHead).concat(lines)) {
    const chain = [first[0]];
    for (let line = first; left.delete(line); line = after(line))
      for (const position of line.slice(1)) chain.push(position);
    if (chain.length > 1) chains.push(chain);
  }
  return chains;
}

// How far a position is along the edge, clockwise from the south-west corner, in sides.
function alongEdge([x, y], cells) {
  if (x === 0) return y / cells;
  if (y === cells) return 1 + x / cells;
  if (x === cells) return 3 - y / cells;
  return y === 0 ? 4 - x / cells : undefined;
}

// An extract's coast may end in the open. The sea is then shown only abreast of that coast.
function extendedToEdge(chain, cells) {
  const seaward = [chain.at(-1)[1] - chain[0][1], chain[0][0] - chain.at(-1)[0]];
  const onEdge = from => {
    if (alongEdge(from, cells) !== undefined) return from;
    const reach = Math.min(...seaward.map((step, axis) => step ? ((step > 0 ? cells : 0) - from[axis]) / step : Infinity));
    return from.map((value, axis) => Math.round(value + reach * seaward[axis]));
  };
  return [onEdge(chain[0]), ...chain, onEdge(chain.at(-1))];
}

// From the end of each coast, follows the edge clockwise to the start of the next.
function closedAlongEdge(coasts, cells) {
  const corners = [[0, 0], [0, cells], [cells, cells], [cells, 0]];
  const left = new Set(coasts);
  return coasts.flatMap(first => {
    const pieces = [];
    for (let coast = first; left.delete(coast);) {
      const end = alongEdge(coast.at(-1), cells);
      const gap = next => (alongEdge(next[0], cells) - end + 4) % 4;
      pieces.push(coast);
      coast = coasts.reduce((best, next) => gap(next) < gap(best) ? next : best);
      for (let corner = Math.floor(end) + 1; corner < end + gap(coast); ++corner) pieces.push([corners[corner % 4]]);
    }
    return pieces.length > 0 ? [pieces.flat()] : [];
  });
}

// The rings of the sea, by the even-odd rule. None if the coast is too torn to tell land from water.
function seaRings(lines, cells) {
  const chains = joinedLines(lines);
  const isClosed = chain => String(chain[0]) === String(chain.at(-1));
  const isWhole = chain => [chain[0], chain.at(-1)].every(end => alongEdge(end, cells) !== undefined);
  const islands = chains.filter(isClosed);
  let coasts = chains.filter(chain => !isClosed(chain));
  if (!coasts.every(isWhole)) {
    if (coasts.length > 1) return [];
    coasts = [extendedToEdge(coasts[0], cells)];
  }
  if (coasts.length > 0) return closedAlongEdge(coasts, cells).concat(islands);
  // The largest ring lies in no other. If it runs counterclockwise, the sea is all around it.
  const areaOf = ring => ring.reduce((sum, [x, y], i) => sum + ring.at(i - 1)[0] * y - x * ring.at(i - 1)[1], 0);
  const largest = islands.map(areaOf).reduce((most, area) => Math.abs(area) > Math.abs(most) ? area : most, 0);
  return largest > 0 ? [[[0, 0], [0, cells], [cells, cells], [cells, 0]], ...islands] : islands;
}

