"""The keywords of stores, ingests and queries: their types for checkers, and their checking."""

import json
import operator
import os
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ._crs import CrsLike, system_of
from ._errors import InvalidArgumentError
from ._values import (
    GeometryLike,
    IdLike,
    PathLike,
    box_of,
    for_store,
    key_of,
    number_of,
    path_of,
    position_of,
    shape_of,
    wrong_type,
)

Durability: TypeAlias = Literal["synced", "logged"]
Where: TypeAlias = Mapping[str, str | float | None] | str | Iterable[str]
Plain: TypeAlias = dict[str, Any]
_Checks: TypeAlias = Mapping[str, Callable[[Any, str], object]]


class IndexOptions(TypedDict, total=False):
    policy: str
    comparator: str
    partitioner: str
    maintenance: str
    structure: str


class StoreOptions(IndexOptions, total=False):
    memory: int | str
    planar: Sequence[float] | None
    primary_policy: str
    primary_partitioner: str
    scheduler: str
    component_limit: str
    io_rate: int | str
    tag_index: bool
    max_dead_percent: int


class Conditions(TypedDict, total=False):
    where: Where | None
    filter: str | None
    type: str | Iterable[str] | None


class IngestOptions(Conditions, total=False):
    bbox: Sequence[float] | None
    format: str | None
    crs: CrsLike | None
    layer: str | Iterable[str] | None
    all_layers: bool
    encoding: str | None
    id_property: str | None
    new_ids: bool
    skip_invalid: bool
    all_nodes: bool
    keep_incomplete: bool
    updatable: bool
    x_column: str | None
    y_column: str | None
    wkt_column: str | None
    separator: str | None
    replace: bool
    region: GeometryLike | PathLike | None


class ChangeOptions(TypedDict, total=False):
    bbox: Sequence[float] | None
    region: GeometryLike | PathLike | None
    strict: bool
    dry_run: bool
    changes: PathLike | None


class Filters(Conditions, total=False):
    radius: float | None
    columns: str | Iterable[str] | None
    limit: int | None
    index: str | None


class Query(Filters, total=False):
    bbox: Sequence[float] | None
    geometry: GeometryLike | None
    geometry_of: IdLike | None
    predicate: str | None
    near: GeometryLike | None
    nearest: int | None


class JoinFilters(Conditions, total=False):
    predicate: str | None
    radius: float | None
    nearest: int | None
    limit: int | None
    index: str | None


class Join(JoinFilters, total=False):
    input_where: Where | None
    input_filter: str | None
    input_type: str | Iterable[str] | None
    input_options: IngestOptions | None


def join_options(keywords: Mapping[str, object]) -> tuple[Plain, Plain]:
    """Those for the store, and those for the input under the names that `ingest` has."""
    plain = _plain(keywords, _JOIN)
    of_input = plain.pop("input_options", {})
    for name in _CONDITIONS:
        if f"input_{name}" in plain:
            of_input[name] = plain.pop(f"input_{name}")
    return plain, of_input


def index_options(keywords: Mapping[str, object]) -> Plain:
    return _plain(keywords, _INDEX)


def store_options(keywords: Mapping[str, object]) -> Plain:
    return _plain(keywords, _STORE)


def ingest_options(keywords: Mapping[str, object]) -> Plain:
    return _plain(keywords, _INGEST)


def change_options(keywords: Mapping[str, object]) -> Plain:
    return _plain(keywords, _CHANGE)


def export_options(**keywords: object) -> Plain:
    return _plain(keywords, _EXPORT)


def arrow_options(**keywords: object) -> Plain:
    return _plain(keywords, _ARROW)


def chosen_columns(columns: object) -> Plain:
    return _plain({"columns": columns}, _FILTERS)


def query_of(keywords: Mapping[str, object], is_geographic: bool) -> Plain:
    if hasattr(keywords.get("geometry"), "to_crs"):
        keywords = {**keywords, "geometry": for_store(keywords["geometry"], is_geographic)}
    query = _plain(keywords, _QUERY)
    if is_geographic and "bbox" in query and _is_off_the_globe(*query["bbox"]):
        warnings.warn(
            "bbox lies off the globe; this store is in degrees, with longitude first", stacklevel=4
        )
    return query


def nearest_query(near: object, k: object, filters: Mapping[str, object]) -> Plain:
    return {
        **_plain(filters, _FILTERS),
        "near": _point(near, "near"),
        "nearest": count_of(k, "k"),
    }


def is_synced(durability: str) -> bool:
    if durability not in ("synced", "logged"):
        raise InvalidArgumentError(f"durability must be 'synced' or 'logged', not {durability!r}")
    return durability == "synced"


def count_of(value: object, name: str) -> int:
    if not hasattr(value, "__index__") or isinstance(value, bool):
        raise wrong_type(name, "an int", value)
    count = operator.index(value)
    if not 0 <= count < 2**64:
        raise InvalidArgumentError(f"{name} must be from 0 to 2**64 - 1, and is {count}")
    return count


def conditions_of(where: object, name: str) -> list[tuple[str, str | None]]:
    if isinstance(where, Mapping):
        return [(_text(key, f"a key of {name}"), _spelled(where[key], key)) for key in where]
    if not isinstance(where, Iterable):
        raise wrong_type(name, "a mapping, 'key=value' or a list of those", where)
    texts = [where] if isinstance(where, str) else where
    return [_condition(_text(text, f"each part of {name}"), name) for text in texts]


def _condition(text: str, name: str) -> tuple[str, str | None]:
    key, sign, value = text.partition("=")
    if re.search("[<>~!]| $", key) or re.match(r"[= ]|\*$", value):
        raise InvalidArgumentError(
            f"{name} has no operators or wildcards, as in {text!r}: it takes 'key=value' or 'key', "
            "and as a mapping any text; filter has operators"
        )
    return key, value if sign else None


def _is_off_the_globe(west: float, south: float, east: float, north: float) -> bool:
    return south > 90 or north < -90 or min(west, east) > 360 or max(west, east) < -360


def _plain(keywords: Mapping[str, object], checks: _Checks) -> Plain:
    """None stands for a keyword that is left out."""
    plain = {}
    for name, value in keywords.items():
        if name not in checks:
            raise TypeError(f"there is no keyword {name!r}; there are {', '.join(sorted(checks))}")
        if value is not None:
            plain[name] = checks[name](value, name)
    return plain


def _point(value: object, name: str) -> object:
    is_shape = isinstance(value, (str, Mapping)) or hasattr(value, "__geo_interface__")
    return shape_of(value) if is_shape else position_of(value, name)


def _absolute(value: PathLike) -> bytes:
    """Dask's workers may have other working folders."""
    return os.path.join(os.getcwdb(), path_of(value))


def _region(value: Any, name: str) -> object:
    if isinstance(value, str) and (value == "none" or value.upper().endswith(" EMPTY")):
        return "GEOMETRYCOLLECTION EMPTY"
    is_path = isinstance(value, str) and (os.path.exists(value) or not re.search("[({\n]", value))
    if is_path or isinstance(value, (bytes, os.PathLike)):
        return _absolute(value)
    is_shape = isinstance(value, (str, Mapping)) or hasattr(value, "__geo_interface__")
    return shape_of(for_store(value, True)) if is_shape else box_of(value, name)


def _columns(value: object, name: str) -> list[str]:
    return value.split(",") if isinstance(value, str) else _texts(value, name)


def _spelled(value: object, key: str) -> str | None:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, (int, float)):
        return json.dumps(value)  # Unlike repr, it gives the number of an enum's member.
    if value is None or isinstance(value, str):
        return value
    raise wrong_type(f"the value for {key!r}", "a str, a number, a bool or None", value)


def _text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, "a str", value)
    return value


def _texts(value: object, name: str) -> list[str]:
    if not isinstance(value, Iterable):
        raise wrong_type(name, "a str or a list of those", value)
    texts = [value] if isinstance(value, str) else value
    return [_text(text, f"each part of {name}") for text in texts]


def _kinds(value: object, name: str) -> list[int]:
    given = _texts(value, name)
    if not given or not set(given) <= set(_KINDS):
        raise InvalidArgumentError(f"{name} takes 'point', 'line' or 'polygon', not {value!r}")
    return [_KINDS.index(kind) for kind in given]


def filter_of(value: object, name: str) -> str:
    if value == "":
        raise InvalidArgumentError(f"{name} is empty; for no condition, leave it out or give None")
    return _text(value, name)


def _switch(value: object, name: str) -> bool:
    if value not in (True, False):
        raise wrong_type(name, "a bool", value)
    return bool(value)


def _separator(value: object, name: str) -> str:
    text = "\t" if value in ("tab", "\\t") else _text(value, name)
    if len(text) != 1 or not text.isascii():
        raise InvalidArgumentError(f"{name} must be one ASCII character, not {text!r}")
    return text


def _size(value: object, name: str) -> int:
    if isinstance(value, str):
        size = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) ?(?:([KMGT])(IB|B)?|B)?", value.upper())
        if not size:
            raise InvalidArgumentError(f"{name} must be a size such as '64MiB', not {value!r}")
        unit = (1000 if size[3] == "B" else 1024) ** " KMGT".index(size[2] or " ")
        value = int(float(size[1]) * unit)
    return count_of(value, name)


_KINDS = ("point", "line", "polygon")  # In the order of the extension's numbers.
_CONDITIONS: _Checks = {"where": conditions_of, "filter": filter_of, "type": _kinds}
_INDEX: _Checks = dict.fromkeys(IndexOptions.__annotations__, _text)
_STORE: _Checks = {
    **dict.fromkeys(StoreOptions.__annotations__, _text),
    "memory": _size,
    "io_rate": _size,
    "tag_index": _switch,
    "max_dead_percent": count_of,
    "planar": box_of,
}
_INGEST: _Checks = {
    **{
        name: _switch if kind is bool else _text
        for name, kind in IngestOptions.__annotations__.items()
    },
    **_CONDITIONS,
    "bbox": box_of,
    "crs": system_of,
    "layer": _texts,
    "separator": _separator,
    "region": _region,
}
_CHANGE: _Checks = {
    "bbox": box_of,
    "region": _region,
    "strict": _switch,
    "dry_run": _switch,
    "changes": lambda value, name: _absolute(value),
}
_EXPORT: _Checks = {
    "format": _text,
    "layer": _text,
    "crs": system_of,
    "add_layer": _switch,
    "rfc7946": _switch,
    "background": _switch,
}
_ARROW: _Checks = {
    "batch_rows": count_of,
    "max_columns": count_of,
    "mixed_as_json": _switch,
    "geometry": _switch,
    "crs": system_of,
}
_FILTERS: _Checks = {
    **_CONDITIONS,
    "radius": number_of,
    "columns": _columns,
    "limit": count_of,
    "index": _text,
}
_QUERY: _Checks = {
    **_FILTERS,
    "bbox": box_of,
    "geometry": lambda value, name: shape_of(value),
    "geometry_of": lambda value, name: key_of(value),
    "predicate": lambda value, name: _text(value, name).replace("-", "_"),
    "near": _point,
    "nearest": count_of,
}
_JOIN: _Checks = {
    **{name: _QUERY[name] for name in JoinFilters.__annotations__},
    **{f"input_{name}": check for name, check in _CONDITIONS.items()},
    "input_options": lambda value, name: ingest_options(value),
    "keep_unmatched": _switch,
}
