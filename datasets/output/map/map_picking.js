// Finds the features under a pixel.

// In pixels: to a point or a line, or to an area's edge; and whether the area holds the pixel.
function measure(view, part, shift, [left, top]) {
  if (view.isDot(part)) {
    const [x, y] = view.middleOf(part, shift);
    return {distance: Math.hypot(x - left, y - top), isInside: false};
  }
  let distance = Infinity;
  let isInside = false;
  for (const path of part.paths) {
    const pixels = path.map(([x, y]) => [view.left(x + shift) - left, view.top(y) - top]);
    pixels.forEach(([x, y], i) => {
      const [toX, toY] = pixels[i + 1] ?? [x, y];
      const [dx, dy] = [toX - x, toY - y];
      const share = clamp(-(x * dx + y * dy) / (dx * dx + dy * dy) || 0, 0, 1);
      distance = Math.min(distance, Math.hypot(x + share * dx, y + share * dy));
      if ((y > 0) !== (toY > 0) && x - y * dx / dy > 0) isInside = !isInside;
    });
  }
  return {distance, isInside: isInside && part.kind === 'area'};
}

// Dots, then lines, each by distance; then areas from the smallest; then areas that are close.
function featuresAt(view, pixel, reach) {
  const hits = [];
  const corners = [-reach, reach].map(offset => pixel.map(value => value + offset));
  view.visit(parts, ...corners, (part, shift) => {
    const {distance, isInside} = measure(view, part, shift, pixel);
    const rank = isInside ? 2 : view.isDot(part) ? 0 : {line: 1, area: 3}[part.kind];
    if (isInside || distance <= reach) hits.push({part, rank, distance: isInside ? 0 : distance});
  });
  hits.reverse().sort((a, b) => a.rank - b.rank || a.distance - b.distance);
  const sure = hits.filter(hit => hit.rank < 3);
  return [...new Set((sure.length > 0 ? sure : hits).map(hit => hit.part.feature))];
}

