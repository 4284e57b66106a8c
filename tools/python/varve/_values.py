"""Turns the ids, geometries, properties and paths that callers give into the extension's values."""

import json
import operator
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Protocol, SupportsIndex, TypeAlias, TypeGuard, cast

from ._degrees import in_degrees
from ._errors import InvalidArgumentError
from ._native import LazyGeometry


class HasGeoInterface(Protocol):
    """Such as a geometry of Shapely's."""

    @property
    def __geo_interface__(self) -> Any:
        ...


Id: TypeAlias = int | str
IdLike: TypeAlias = SupportsIndex | str
GeoJsonLike: TypeAlias = HasGeoInterface | Mapping[str, Any]
Features: TypeAlias = GeoJsonLike | list[Any] | tuple[Any, ...] | Iterator[GeoJsonLike]
GeometryLike: TypeAlias = GeoJsonLike | str | Sequence[float]
PropertiesLike: TypeAlias = Mapping[str, Any] | str | None
PathLike: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]

# As in _native.pyi.
Key: TypeAlias = int | str | bytes
Shape: TypeAlias = str | Sequence[float] | None
Row: TypeAlias = tuple[Key, str | LazyGeometry, str, float | None]

_PLAIN_SEQUENCES = (tuple, list)
_FLOAT = frozenset([float])


def wrong_type(what: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{what} must be {wanted}, not {type(value).__name__}")


def is_many_ids(value: object) -> TypeGuard[Iterable[IdLike]]:
    if isinstance(value, (str, int, bytes, Mapping)):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def key_of(id: object) -> Key:
    if isinstance(id, str):
        return str.__str__(id)  # A subclass, such as an enum, may print as something else.
    if hasattr(id, "__index__") and not isinstance(id, bool):
        return operator.index(id)
    raise wrong_type("an id", "an int or a str", id)


def id_of(key: Key) -> Id:
    """A number such as `1e3` is text, as spelled: a float would name another feature."""
    if not isinstance(key, bytes):
        return key
    return int(key) if key.lstrip(b"-").isdigit() and key != b"-0" else key.decode()


def number_of(value: Any, what: str) -> float:
    if not hasattr(value, "__float__") or isinstance(value, str):
        raise wrong_type(what, "a number", value)
    try:
        return float(value)
    except OverflowError:
        raise InvalidArgumentError(f"{what} must fit in a float") from None


def numbers_of(values: object, what: str, form: str, sizes: Sequence[int]) -> tuple[float, ...]:
    # The usual case comes first: the checks below take longer than a small query.
    if type(values) in _PLAIN_SEQUENCES:
        plain = tuple(cast("Sequence[float]", values))
        if len(plain) in sizes and _FLOAT.issuperset(map(type, plain)):
            return plain
    if isinstance(values, (str, bytes, Mapping, set)) or not isinstance(values, Iterable):
        raise wrong_type(what, form, values)
    numbers = tuple(number_of(value, f"each part of {what}") for value in values)
    if len(numbers) not in sizes:
        raise InvalidArgumentError(f"{what} must be {form}, and has {len(numbers)} numbers")
    return numbers


def box_of(edges: object, what: str) -> tuple[float, ...]:
    return numbers_of(edges, what, "(west, south, east, north)", (4,))


def position_of(point: object, what: str) -> tuple[float, ...]:
    return numbers_of(point, what, "(x, y) or (x, y, z)", (2, 3))


def for_store(value: Any, is_geographic: bool) -> Any:
    """A GeoDataFrame or a GeoSeries knows its system, and is reprojected as a file would be."""
    has_system = hasattr(value, "to_crs") and value.crs is not None
    return in_degrees(value) if is_geographic and has_system else value


def shape_of(geometry: Any) -> Shape:
    if type(geometry) in _PLAIN_SEQUENCES:
        return position_of(geometry, "a point")
    if hasattr(geometry, "to_crs"):  # A frame's other columns may hold what JSON cannot.
        geometry = "GEOMETRYCOLLECTION EMPTY" if geometry.is_empty.all() else geometry.geometry
    if getattr(geometry, "is_empty", None) is True:  # Shapely 1.8 has no GeoJSON for some of these.
        geometry = getattr(geometry, "wkt", geometry)
    geometry = getattr(geometry, "__geo_interface__", geometry)
    if geometry is None or isinstance(geometry, str):
        return geometry
    if isinstance(geometry, Mapping):
        if geometry.get("type") == "LinearRing":  # Shapely's own, which GeoJSON lacks.
            geometry = {**geometry, "type": "LineString"}
        return _json_of(geometry, "the geometry")
    if isinstance(geometry, Iterable):
        return position_of(geometry, "a point")
    raise wrong_type(
        "a geometry", "GeoJSON, WKT, (x, y), None or have __geo_interface__", geometry
    )


def text_of(properties: object) -> str:
    if isinstance(properties, str):
        return properties
    if properties is None or isinstance(properties, Mapping):
        return _json_of(properties, "the properties")
    raise wrong_type("properties", "a mapping, JSON text or None", properties)


def path_of(path: PathLike) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise InvalidArgumentError(f"the path {path!r} has a null character")
    return encoded


def listed_paths(paths: Any) -> Iterable[Any]:
    if isinstance(paths, (str, bytes, os.PathLike)):
        return [paths]
    # Both can be iterated, and give text that is no path.
    if hasattr(paths, "read") or hasattr(paths, "to_crs"):
        raise wrong_type("files", "paths (features go to `put`)", paths)
    return list(paths)


def paths_of(paths: object) -> list[bytes]:
    return [path_of(path) for path in listed_paths(paths)]


def _simplified(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    # NumPy's long doubles stay what they are, and its times may turn into bare counts.
    is_time = getattr(getattr(value, "dtype", None), "kind", None) in ("M", "m")
    if hasattr(value, "tolist") and not is_time:
        plain = value.tolist()
        if type(plain) is not type(value):
            return plain
    raise TypeError(f"JSON cannot hold a {type(value).__name__}")


_ENCODER = json.JSONEncoder(
    ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=_simplified
)


def _json_of(value: object, what: str) -> str:
    try:
        return _ENCODER.encode(value)
    except TypeError as error:
        raise TypeError(f"{what}: {error}") from None
    except ValueError as error:
        cause = "JSON cannot hold NaN or infinity" if "float" in str(error) else error
        raise InvalidArgumentError(f"{what}: {cause}") from None
