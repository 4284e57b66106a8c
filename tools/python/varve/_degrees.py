"""Reprojects a GeoDataFrame or a GeoSeries to WGS 84 degrees."""

from __future__ import annotations

from typing import Any


def in_degrees(frame: Any) -> Any:
    """A shape that crosses the antimeridian gets longitudes beyond 180, so that it stays whole."""
    result = frame.to_crs(4326)
    if not frame.crs.is_projected or len(frame) == 0:
        return result
    bounds = result.geometry.values.bounds
    for row in (bounds[:, 2] - bounds[:, 0] > 180).nonzero()[0]:
        shapes = result.geometry.values
        moved = _with_west_moved_east(shapes[row])
        west, _, east, _ = moved.bounds
        # A shape that really spans the map has its middle elsewhere.
        middle = frame.geometry.values[row:row + 1].envelope.centroid.to_crs(4326)[0]
        if east - west < 180 and west <= middle.x % 360 <= east:
            shapes[row] = moved
    return result


def _with_west_moved_east(shape: Any) -> Any:
    import numpy
    import shapely.ops

    def moved(points: Any) -> Any:
        return numpy.column_stack([numpy.mod(points[:, 0], 360), points[:, 1:]])

    if hasattr(shapely, "transform"):  # From Shapely 2 on.
        return shapely.transform(shape, moved, include_z=shape.has_z)
    return shapely.ops.transform(lambda x, *others: (numpy.mod(x, 360), *others), shape)
