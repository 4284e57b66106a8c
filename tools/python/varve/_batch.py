"""Writes that take effect together."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from . import _native
from ._cells import json_of_cell
from ._errors import ClosedError, InvalidArgumentError
from ._feature import Feature
from ._frame import has_row_numbers, rows_of
from ._values import (
    Features,
    GeometryLike,
    IdLike,
    Key,
    PropertiesLike,
    Shape,
    for_store,
    key_of,
    shape_of,
    text_of,
)

# With no properties, not even "null", it is an erase.
Operation: TypeAlias = tuple[Key, Shape, str | None]


class _Omitted:
    def __repr__(self) -> str:
        return "..."


# None means something for both a geometry and properties.
OMITTED: Any = _Omitted()


@dataclass(frozen=True)
class Target:
    """What `put` needs to know of a store."""

    is_geographic: bool
    is_empty: Callable[[], bool]


def puts_of(
    id: object, geometry: object, properties: object, target: Target, is_first: bool = True
) -> list[Operation]:
    """Converts the arguments of `put`, in either of its forms, to operations.

    `is_first` says that their batch has no earlier operations.
    """
    if geometry is not OMITTED:
        if properties is OMITTED:
            properties = _properties_of(geometry)
        return [_put(key_of(id), for_store(geometry, target.is_geographic), properties)]
    if properties is not OMITTED:
        raise TypeError("put needs a geometry with properties; give None for no geometry")
    return _puts_of_features(id, target, is_first)


def _properties_of(geometry: object) -> object:
    """A Feature that is given as a geometry brings its own."""
    if isinstance(geometry, Feature):
        return _current_properties(geometry)
    if isinstance(geometry, Mapping) and geometry.get("type") == "Feature":
        return geometry.get("properties")
    return {}


def _puts_of_features(features: object, target: Target, is_first: bool) -> list[Operation]:
    if isinstance(features, Feature):
        return [_put_again(features)]
    if isinstance(features, (list, tuple, Iterator)):
        puts: list[Operation] = []
        for one in features:
            puts += _puts_of_features(one, target, is_first and not puts)
        return puts
    if hasattr(features, "to_crs"):
        return _puts_of_frame(features, target, is_first)
    members = getattr(features, "__geo_interface__", features)
    kind = members.get("type") if isinstance(members, Mapping) else None
    if not isinstance(members, Mapping) or kind not in ("Feature", "FeatureCollection"):
        raise TypeError("put takes an id and a geometry, or a Feature or a FeatureCollection")
    if kind == "FeatureCollection":
        return _puts_of_features(list(members.get("features", ())), target, is_first)
    id = members.get("id")
    if id is None:
        raise InvalidArgumentError("the Feature has no id; only `ingest` gives out fresh ones")
    key = float.__repr__(id).encode() if isinstance(id, float) else key_of(id)
    return [_put(key, members.get("geometry"), members.get("properties"))]


def _puts_of_frame(frame: object, target: Target, is_first: bool) -> list[Operation]:
    if has_row_numbers(frame) and not (is_first and target.is_empty()):
        raise InvalidArgumentError(
            "the index gives the ids, and these row numbers may be those of other features; choose "
            "a column with set_index, or take them as they are with rename_axis('id')"
        )
    rows = rows_of(for_store(frame, target.is_geographic))
    return [_put(key_of(id), geometry, properties) for id, geometry, properties in rows]


def _put(key: Key, geometry: object, properties: object) -> Operation:
    try:
        return key, shape_of(geometry), text_of(properties)
    except (TypeError, InvalidArgumentError) as error:
        raise about(key, error) from None


def _put_again(feature: Feature) -> Operation:
    return _put(feature._row[0], _current_geometry(feature), _current_properties(feature))


def current_row(feature: Feature) -> tuple[Key, Shape | _native.LazyGeometry, str, float | None]:
    """Returns a feature's row, including any changes that the caller has made to the feature."""
    key, stored, _, distance = feature._row
    is_unread = isinstance(stored, _native.LazyGeometry) and "geometry" not in vars(feature)
    properties = _current_properties(feature)
    text = properties if isinstance(properties, str) else json_of_cell(properties)
    return key, stored if is_unread else shape_of(_current_geometry(feature)), text, distance


def _current_geometry(feature: Feature) -> object:
    if "geometry" in vars(feature):
        return feature.geometry
    text = str(feature._row[1])
    return None if text == "null" else text


def _current_properties(feature: Feature) -> object:
    """Properties that were not changed keep their spelling, which floats could not."""
    _, _, text, _ = feature._row
    is_decoded = "properties" in vars(feature)
    # Unlike ==, repr tells True from 1, and one order from another.
    is_changed = is_decoded and repr(feature.properties) != repr(json.loads(text))
    return feature.properties if is_changed else text


def about(key: Key, error: Exception) -> Exception:
    name = (key if isinstance(key, bytes) else str(key).encode(errors="backslashreplace")).decode()
    if f"'{name}'" in str(error):
        return error
    return type(error)(f"feature '{name}': {error}")


def add_to(batch: _native.Batch, operation: Operation) -> None:
    key, shape, properties = operation
    try:
        if properties is None:
            batch.erase(key)
        else:
            batch.put(key, shape, properties)
    except InvalidArgumentError as error:
        raise about(key, error) from None


def encoded(operations: list[Operation]) -> _native.Batch:
    """Converts operations to a native batch. Raises if any operation is invalid."""
    batch = _native.Batch()
    for operation in operations:
        add_to(batch, operation)
    return batch


class Batch:
    """Puts and erases that are written when the `with` block ends, unless the block raises.

    The last operation on an id wins. Reads inside the block do not see the batch's operations.
    """

    def __init__(self, write: Callable[[list[Operation]], None], target: Target) -> None:
        self._write = write
        self._target = target
        self._operations: list[Operation] | None = None

    def __enter__(self) -> Batch:
        if self._operations is not None:
            raise InvalidArgumentError("the batch is in use already")
        self._operations = []
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        operations, self._operations = self._operations, None
        if kind is None and operations:
            self._write(operations)

    def put(
        self,
        id: IdLike | Features,
        geometry: GeometryLike | None = OMITTED,
        properties: PropertiesLike = OMITTED,
    ) -> None:
        """As `Database.put`."""
        self._add(puts_of(id, geometry, properties, self._target, is_first=not self._operations))

    def erase(self, id: IdLike) -> None:
        """As `Database.erase`."""
        self._add([(key_of(id), None, None)])

    def _add(self, operations: list[Operation]) -> None:
        if self._operations is None:
            raise ClosedError("a batch takes writes only inside `with db.batch() as batch:`")
        self._operations += operations
