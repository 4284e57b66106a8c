"""A join on every shard, and how their answers become one."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from .. import _native
from .._join import JoinCounts, JoinPairs, counts_of, pairs_of, run_join
from .._keywords import Plain
from ._layout import Layout
from ._readers import reading
from ._tasks import run_all

if TYPE_CHECKING:
    from distributed import Client
    from numpy import float64, int64
    from numpy.typing import NDArray

# A degree of latitude is longer than this everywhere, and so is one of longitude on the equator.
_LEAST_METRES_PER_DEGREE = 110_000


def join(client: Client, layout: Layout, places: Any, options: Plain) -> JoinPairs:
    import numpy

    parts = _ask_shards(client, layout, places, {**options, "keep_unmatched": False}, False)
    inputs = numpy.concatenate([sent[pairs.input] for sent, pairs in parts])
    ids = numpy.concatenate([pairs.ids for _, pairs in parts])
    has_distances = parts[0][1].distance is not None
    distances = numpy.concatenate(
        [pairs.distance if has_distances else numpy.zeros(len(pairs)) for _, pairs in parts]
    )
    order = numpy.array(_native.ranking(list(zip(distances.tolist(), ids.tolist()))), numpy.int64)
    order = order[numpy.argsort(inputs[order], kind="stable")]
    inputs, ids, distances = inputs[order], ids[order], distances[order]
    if "nearest" in options:
        ranks = numpy.arange(len(inputs)) - numpy.searchsorted(inputs, inputs)
        is_near = ranks < options["nearest"]
        inputs, ids, distances = inputs[is_near], ids[is_near], distances[is_near]
    unmatched = numpy.setdiff1d(numpy.arange(len(places)), inputs)
    if options.get("keep_unmatched") and len(unmatched) > 0:
        at = numpy.searchsorted(inputs, unmatched)
        inputs = numpy.insert(inputs, at, unmatched)
        ids = numpy.insert(ids.astype(object), at, numpy.full(len(at), None))
        distances = numpy.insert(distances, at, numpy.nan)
    kept = slice(options.get("limit"))
    return JoinPairs(inputs[kept], ids[kept], distances[kept] if has_distances else None)


def join_counts(client: Client, layout: Layout, places: Any, options: Plain) -> JoinCounts:
    import numpy

    counts = numpy.zeros(len(places), numpy.int64)
    for sent, part in _ask_shards(client, layout, places, options, True):
        counts[sent[: len(part)]] += part.counts
    most = min(options.get("nearest", 2**62), 2**62)
    return JoinCounts(numpy.minimum(counts, most)[: options.get("limit")])


def within_reach(
    boxes: NDArray[float64], extent: list[float] | None, options: Plain, is_geographic: bool
) -> NDArray[int64]:
    """The positions of the boxes that may match something in the extent."""
    import numpy

    if extent is None:
        return numpy.zeros(0, numpy.int64)
    radius = options.get("radius", numpy.inf if "nearest" in options else 0)
    up = across = radius * 1.001
    if is_geographic:
        up = radius / _LEAST_METRES_PER_DEGREE
        highest = max(-extent[1], extent[3]) + up
        across = up / numpy.cos(numpy.radians(highest)) if highest < 89 else numpy.inf
    west, south, east, north = boxes.T
    beside = [
        (west + shift <= extent[2] + across + 1e-9) & (east + shift >= extent[0] - across - 1e-9)
        for shift in ((0, -360, 360, -720, 720) if is_geographic else (0,))
    ]
    level = (south <= extent[3] + up) & (north >= extent[1] - up)
    return numpy.flatnonzero(level & numpy.any(beside, axis=0))


def _ask_shards(
    client: Client, layout: Layout, places: Any, options: Plain, counts: bool
) -> list[tuple[NDArray[int64], Any]]:
    """For each shard that is asked, the positions of the inputs that it got, and its answer."""
    import numpy

    are_shapes = isinstance(places, list)
    if are_shapes:
        bounds = [_native.bounds(shape) or [numpy.nan] * 4 for shape in places]
        boxes = numpy.array(bounds, float).reshape(-1, 4)
    else:
        boxes = numpy.hstack([places[:, :2]] * 2)
    shards = range(layout.shards)
    extents = run_all(client, (partial(_extent, layout, shard) for shard in shards))
    sent = [within_reach(boxes, extent, options, layout.is_geographic) for extent in extents]
    asked = [shard for shard in shards if len(sent[shard]) > 0] or [0]  # One checks the options.
    inputs = ([places[at] for at in sent[n]] if are_shapes else places[sent[n]] for n in asked)
    calls = (
        partial(_join_shard, layout, shard, input, options, counts)
        for shard, input in zip(asked, inputs)
    )
    return list(zip((sent[shard] for shard in asked), run_all(client, calls)))


def _extent(layout: Layout, shard: int) -> Any:
    with reading(layout, shard) as store:
        return store.stats()["extent"]


def _join_shard(layout: Layout, shard: int, places: Any, options: Plain, counts: bool) -> Any:
    with reading(layout, shard) as store:
        columns = run_join(store.snapshot(), places, options, counts)
    return counts_of(columns) if counts else pairs_of(columns, options)
