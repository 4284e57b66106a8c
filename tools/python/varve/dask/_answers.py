"""The tasks that read one shard, and how their answers become one."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from .. import _native
from .._feature import Feature
from .._keywords import Plain
from .._results import FeatureList, drained
from .._values import Key, Row, id_of
from ._layout import Layout
from ._readers import reading

Form: TypeAlias = Literal["count", "ids", "features", "frame"]


@dataclass
class Part:
    """What a shard has found. As one object, Dask pickles it whole, and not result by result."""

    count: int
    results: list[Any]  # Keys or rows.
    distances: list[float]  # Empty unless the query goes by distance.


def cap_of(query: Plain) -> int | None:
    """The most results that the query wants, from all shards together."""
    return min((query[name] for name in ("limit", "nearest") if name in query), default=None)


def get(layout: Layout, key: Key) -> Feature | None:
    with reading(layout, layout.shard_of(key)) as store:
        row = store.get(key)
    return None if row is None else Feature(row)


def tags(layout: Layout, shard: int, key: str | None, query: Plain) -> dict[str, int]:
    with reading(layout, shard) as store:
        return store.tags(key, query)


def hints(layout: Layout, shard: int, filter: str) -> list[str]:
    with reading(layout, shard) as store:
        return store.hints(filter)


def search(layout: Layout, shard: int, query: Plain, form: Form) -> Part:
    with reading(layout, shard) as store:
        return _search(store, query, form)


def _search(store: _native.Database, query: Plain, form: Form) -> Part:
    if form == "count":
        return Part(store.count(query), [], [])
    if form == "ids" and not _is_by_distance(query):
        keys = list(drained(store.ids(query).take))
        return Part(len(keys), keys, [])
    rows: list[Row] = list(drained(store.query(query).take))  # Only these have distances.
    results: list[Any] = [_without_notation(row[0]) for row in rows] if form == "ids" else rows
    return Part(len(results), results, [row[3] for row in rows if row[3] is not None])


def merge(layout: Layout, query: Plain, form: Form, *parts: Part) -> Any:
    """The answer of a single store that held the features of all these parts."""
    cap = cap_of(query)
    if form == "count":
        count = sum(part.count for part in parts)
        return count if cap is None else min(count, cap)
    results = [result for part in parts for result in part.results]
    is_ordered = _is_by_distance(query) or ("bbox" not in query and "geometry" not in query)
    if len(parts) > 1 and is_ordered:
        keys = results if form == "ids" else [row[0] for row in results]
        distances = [one for part in parts for one in part.distances] or [0.0] * len(keys)
        results = [results[at] for at in _native.ranking(list(zip(distances, keys)))]
    if form == "ids":
        return list(map(id_of, results[:cap]))
    features = FeatureList(map(Feature, results[:cap]), layout.is_geographic, query)
    return features if form == "features" else features.to_geodataframe()


def answer(layout: Layout, shard: int, query: Plain, form: Form) -> Any:
    """Of one shard alone."""
    return merge(layout, query, form, search(layout, shard, query, form))


def _is_by_distance(query: Plain) -> bool:
    return "near" in query or "radius" in query or "nearest" in query


def _without_notation(key: Key) -> Key:
    """A feature's id as `ids` gives it: a canonical 64-bit decimal is an int, and all else text."""
    text = key.decode() if isinstance(key, bytes) else str(key)
    is_integer = re.fullmatch("0|-?[1-9][0-9]{0,18}", text) and -(2**63) <= int(text) < 2**63
    return int(text) if is_integer else text
