"""The input and the results of a join. NumPy is imported only when one is asked for."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import partial
from typing import TYPE_CHECKING, Any

from . import _native, _notebook
from ._arrow import Tabular
from ._errors import InvalidArgumentError
from ._keywords import Plain
from ._points import rows_of
from ._values import Shape, for_store, id_of, shape_of, wrong_type

if TYPE_CHECKING:
    from numpy import float64, int64
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class JoinPairs(Tabular):
    """The pairs of a join, as arrays of equal length, in the order of the inputs.

    The pairs are also an Arrow stream, with each stored feature's properties and geometry. For that
    purpose this object holds a snapshot of the store until it is garbage-collected. A pickled copy,
    or the result of a sharded join, has only the arrays.

    Attributes:
        input: The position of each pair's input, from 0.
        ids: The id of each pair's stored feature, or None for an unmatched input. The array is of
            int64 if all ids are integers, and otherwise of objects.
        distance: Each pair's distance, in metres or a planar store's units; None unless the join
            has `radius` or `nearest`.
        input_ids: The id of each pair's input; None unless the input was a store or a file.
    """

    input: NDArray[int64]
    ids: NDArray[Any]
    distance: NDArray[float64] | None = None
    input_ids: NDArray[Any] | None = None

    def __len__(self) -> int:
        return len(self.input)

    def __getstate__(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def _stream(self, options: Plain) -> object:
        if "_make_stream" not in vars(self):
            raise InvalidArgumentError(
                "pairs that were copied, or are of a sharded store, have no store to take a table "
                "from; make one of their arrays"
            )
        return vars(self)["_make_stream"](options)

    def _repr_html_(self) -> str:
        arrays: tuple[Any, ...] = (self.input, self.input_ids, self.ids, self.distance)
        heads = {
            name: array[:_notebook.SHOWN_ROWS].tolist()
            for name, array in zip(("input", "input_id", "id", "distance"), arrays)
            if array is not None
        }
        caption = _notebook.caption_of(len(self), "pair")
        return _notebook.table_of(caption, list(heads), zip(*heads.values()))


@dataclass(frozen=True, eq=False)
class JoinCounts:
    """How many stored features match each input.

    Attributes:
        counts: The number of matches of each input, in the order of the inputs.
        input_ids: The id of each input; None unless the input was a store or a file.
    """

    counts: NDArray[int64]
    input_ids: NDArray[Any] | None = None

    def __len__(self) -> int:
        return len(self.counts)


def places_of(input: Any, is_geographic: bool) -> NDArray[float64] | list[Shape]:
    """Rows of coordinates if the input is all points, and else its shapes."""
    import numpy

    if hasattr(input, "to_crs"):
        input = for_store(input.geometry, is_geographic)
        if (input.geom_type == "Point").all() and not input.is_empty.any():
            return rows_of(numpy.column_stack([input.x, input.y]))
    elif hasattr(input, "__array__"):
        input = input if isinstance(input, numpy.ndarray) else numpy.asarray(input)
        if isinstance(input, numpy.ma.MaskedArray) and input.dtype.kind in "iuf":
            input = numpy.where(input.mask, numpy.nan, input.data)
        if input.ndim != 1 or input.dtype.kind not in "OU":
            return rows_of(input)
    elif isinstance(input, Mapping) and input.get("type") == "FeatureCollection":
        input = input["features"]
    elif isinstance(input, (str, bytes, Mapping)) or not isinstance(input, Iterable):
        raise wrong_type("the input", "an array, a list of shapes or a frame", input)
    return [_input_shape_of(shape) for shape in input]


def run_join(store: _native.Snapshot, input: object, options: Plain, counts: bool) -> Plain:
    columns = store.join(input, options, counts)
    for warning in columns["warnings"]:
        warnings.warn(warning, stacklevel=4)
    columns["has_input_ids"] = isinstance(input, tuple)
    return columns


def pairs_of(columns: Plain, options: Plain, store: _native.Snapshot | None = None) -> JoinPairs:
    import numpy

    has_distances = "radius" in options or "nearest" in options
    pairs = JoinPairs(
        numpy.frombuffer(columns["numbers"], numpy.int64),
        _id_array(*columns["ids"]),
        numpy.frombuffer(columns["distances"], numpy.float64) if has_distances else None,
        _input_ids(columns),
    )
    if store is not None:  # Not a field, so that a copy with other arrays does not have it.
        vars(pairs)["_make_stream"] = partial(store.stream_of_pairs, columns, options)
    return pairs


def counts_of(columns: Plain) -> JoinCounts:
    import numpy

    return JoinCounts(numpy.frombuffer(columns["numbers"], numpy.int64), _input_ids(columns))


def refuse_input_conditions(conditions: Plain) -> None:
    if conditions:
        name = next(iter(conditions))
        raise InvalidArgumentError(f"input_{name} needs an input that is a store or a file")


def _input_shape_of(shape: Any) -> Shape:
    feature = getattr(shape, "__geo_interface__", shape) if hasattr(shape, "properties") else shape
    if isinstance(feature, Mapping) and feature.get("type") == "Feature":
        shape = feature.get("geometry")
    return None if isinstance(shape, float) and shape != shape else shape_of(shape)


def _input_ids(columns: Plain) -> NDArray[Any] | None:
    numbers, keys = columns["input_ids"]
    # Only `bytes` need converting, and looking for them is far quicker than a call for each id.
    ids = list(map(id_of, keys)) if keys and bytes in set(map(type, keys)) else keys
    return _id_array(numbers, ids) if columns["has_input_ids"] else None


def _id_array(numbers: bytearray, ids: list[Any] | None) -> NDArray[Any]:
    import numpy

    array = numpy.frombuffer(numbers, numpy.int64)
    if ids is None:
        return array
    objects = numpy.empty(len(ids), object)
    objects[:] = ids
    return objects[array]
