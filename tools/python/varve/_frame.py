"""Features as a GeoDataFrame, and back. GeoPandas is imported only when one is asked for."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._cells import object_of
from ._errors import InvalidArgumentError
from ._values import id_of

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

# In a frame's `attrs`: for each column that is not named like its property, that name or None.
_ORIGINS = "varve_properties"

# Every property gets a column, and no value changes its type.
FRAME_OPTIONS = {"max_columns": 2**64 - 1, "mixed_as_json": True}


def frame_of(make_stream: Callable[[], object], is_geographic: bool) -> GeoDataFrame:
    """The stream must be one of ours, made with `FRAME_OPTIONS`."""
    try:
        import geopandas
        import pandas
    except ImportError as error:
        raise ImportError(
            f"to_geodataframe takes GeoPandas (python3-geopandas on Debian): {error}"
        ) from error

    # From pandas 3 on, text is kept as Arrow has it, and needs no Python objects.
    packs_text = getattr(_text_type(), "storage", None) == "pyarrow"
    ids, *others, shapes = map(_Column._make, _native.columns_of_stream(make_stream(), packs_text))
    reserved = {"id", "geometry", *(one.name for one in others if "varve:role" in one.metadata)}
    columns = {}
    origins: dict[str, str | None] = {}
    for column in others:
        key = column.metadata.get("varve:key", column.name)
        name = column.name if key in reserved else key
        if name != key or "varve:role" in column.metadata:
            origins[name] = None if name == key else key
        columns[name] = column.values(json.loads)
    index = pandas.Index(ids.values(_id_of_json), name="id")
    frame = geopandas.GeoDataFrame(
        pandas.DataFrame(columns, index=index),
        geometry=geopandas.array.from_wkb(_object_array(shapes.objects)),
        crs="EPSG:4326" if is_geographic else None,
    )
    if origins:
        frame.attrs[_ORIGINS] = origins
    return frame


class _Column(NamedTuple):
    """As `_native.columns_of_stream` gives it."""

    name: str
    format: str
    metadata: dict[str, str]
    objects: list[Any]
    data: bytearray
    are_set: bytearray
    offsets: bytes | None

    def values(self, decode: Callable[[str], object]) -> Any:
        """Left to itself, pandas would round integers to floats wherever a column has a gap."""
        import numpy
        from pandas.arrays import BooleanArray, IntegerArray

        if self.metadata.get("ARROW:extension:name") == "arrow.json":
            return _object_array([text and decode(text) for text in self.objects])
        if self.format == "u":
            return _object_array(self.objects) if self.offsets is None else self._packed_text()
        values = numpy.frombuffer(self.data, {"b": "?", "l": "i8", "g": "f8"}[self.format])
        gaps = ~numpy.frombuffer(self.are_set, "?")
        if not gaps.any():
            return values
        if self.format == "g":
            return numpy.where(gaps, numpy.nan, values)
        return (BooleanArray if self.format == "b" else IntegerArray)(values, gaps)

    def _packed_text(self) -> Any:
        import numpy
        import pandas
        import pyarrow

        validity = numpy.packbits(numpy.frombuffer(self.are_set, "?"), bitorder="little")
        buffers = list(map(pyarrow.py_buffer, (validity, self.offsets, self.data)))
        text = pyarrow.Array.from_buffers(pyarrow.large_string(), len(self.are_set), buffers)
        return pandas.array(text, dtype=_text_type())


def _text_type() -> Any:
    import pandas

    return pandas.Series([""]).dtype


def _object_array(values: list[Any]) -> Any:
    """Of one dimension, even if the values are lists."""
    import numpy

    return numpy.fromiter(values, object, len(values))


def _id_of_json(text: str) -> object:
    return json.loads(text) if text.startswith('"') else id_of(text.encode())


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
