"""Features as a GeoDataFrame, and back. GeoPandas is imported only when one is asked for."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from itertools import count
from typing import TYPE_CHECKING, Any

from ._cells import object_of
from ._errors import InvalidArgumentError
from ._feature import Feature, Geometry

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

# In a frame's `attrs`: for each column that is not named like its property, that name or None.
_ORIGINS = "varve_properties"


def frame_of(features: Iterable[Feature], is_geographic: bool) -> GeoDataFrame:
    try:
        import geopandas
        import pandas
    except ImportError as error:
        raise ImportError(
            f"to_geodataframe takes GeoPandas (python3-geopandas on Debian): {error}"
        ) from error

    ids, shapes, distances, rows = [], [], [], []
    for feature in features:
        ids.append(feature.id)
        shapes.append(_shapely_geometry(feature.geometry))
        distances.append(feature.distance)
        rows.append(feature.properties or {})

    columns = {"distance": distances} if any(one is not None for one in distances) else {}
    reserved = {"id", "geometry", *columns}
    origins: dict[str, str | None] = dict.fromkeys(columns)
    keys = dict.fromkeys(key for row in rows for key in row)
    for key in keys:
        name = _unused_name(key, keys) if key in reserved else key
        if name != key:
            origins[name] = key
        values = [row.get(key) for row in rows]
        columns[name] = pandas.Series(values, dtype=_exact_type(values)).array
    frame = geopandas.GeoDataFrame(
        pandas.DataFrame(columns, index=pandas.Index(ids, name="id")),
        geometry=geopandas.array.from_shapely(shapes),
        crs="EPSG:4326" if is_geographic else None,
    )
    if origins:
        frame.attrs[_ORIGINS] = origins
    return frame


def has_row_numbers(frame: Any) -> bool:
    """Whether its index may be just what pandas gives to every frame."""
    return len(frame) > 0 and frame.index.name is None and frame.index.dtype.kind in "iu"


def rows_of(frame: Any, keeps_gaps: bool = False) -> Iterator[tuple[Any, Any, str]]:
    """The id, geometry and properties of each row of a frame or a series, with or without geometry.

    Its `__geo_interface__` would turn the index into text, and each gap into a null.
    """
    import pandas

    ids, levels = _ids_and_levels(frame.index)
    is_repeated = pandas.Index(list(map(str, ids))).duplicated()  # 1 and "1" are one id.
    if is_repeated.any():
        repeated = ids[is_repeated.argmax()]
        raise InvalidArgumentError(
            f"the index gives the ids, and has {repeated!r} twice; reset_index numbers the rows"
        )
    if len(frame) > 0 and frame.index.dtype.kind in "fMm":
        raise TypeError(
            f"the index gives the ids, and an id must be an int or a str, not {frame.index.dtype}; "
            "reset_index makes a column of it"
        )
    origins = dict(frame.attrs.get(_ORIGINS, {}))
    if hasattr(frame, "to_crs"):
        origins[frame.geometry.name], geometries = None, frame.geometry
    else:
        frame, geometries = pandas.DataFrame(frame), [None] * len(frame)
    columns: dict[str, list[object]] = {}
    for position, label in enumerate(getattr(frame, "columns", ())):
        if (name := origins.get(label, label)) is None:
            continue
        name = _joined(name, "_") if isinstance(name, tuple) else str(name)
        if name in columns:
            raise InvalidArgumentError(f"the frame has two columns {name!r}; rename or drop one")
        columns[name] = frame.iloc[:, position].tolist()
    columns = {name: levels[name] for name in levels if name not in columns} | columns
    for id, geometry, *values in zip(ids, geometries, *columns.values()):
        cells = zip(columns, values)
        kept = (cell for cell in cells if keeps_gaps or pandas.isna(cell[1]) is not True)
        yield id, geometry, object_of(kept)


def _joined(parts: tuple[object, ...], separator: str) -> str:
    return separator.join(str(part) for part in parts if part != "")


def _ids_and_levels(index: Any) -> tuple[list[object], dict[str, list[object]]]:
    """A MultiIndex of OSM types and numbers gives `n17`. Any other gives `a/b`, and properties."""
    if index.nlevels == 1:
        return index.tolist(), {}
    kinds, numbers = index.get_level_values(0), index.get_level_values(1)
    is_osm = index.nlevels == 2 and numbers.dtype.kind in "iu"
    if is_osm and kinds.isin(["node", "way", "relation"]).all():
        return [f"{kind[0]}{number}" for kind, number in index], {}
    levels = {
        str(name): index.get_level_values(level).tolist()
        for level, name in enumerate(index.names)
        if name is not None
    }
    return [_joined(parts, "/") for parts in index], levels


def _shapely_geometry(geometry: Geometry | None) -> Any:
    import shapely.geometry
    import shapely.wkt

    if geometry is None:
        return None
    if geometry.get("coordinates"):
        with suppress(IndexError, ValueError):
            return shapely.geometry.shape(geometry)
    # Slower, but it keeps the type of an empty geometry, and takes empty parts.
    return shapely.wkt.loads(geometry.wkt)


def _unused_name(key: str, taken: Container[str]) -> str:
    return next(name for number in count(2) if (name := f"{key}_{number}") not in taken)


def _exact_type(values: list[Any]) -> str:
    """Left to itself, pandas would round integers to floats wherever a column has a gap."""
    present = [value for value in values if value is not None]
    kinds = set(map(type, present))
    has_gaps = len(present) < len(values)
    widest = max((abs(value) for value in present if type(value) is int), default=0)
    if kinds == {bool}:
        return "boolean" if has_gaps else "bool"
    if kinds == {int} and widest < 2**63:
        return "Int64" if has_gaps else "int64"
    if kinds in ({float}, {int, float}) and widest <= 2**53:
        return "float64"
    return "object"
