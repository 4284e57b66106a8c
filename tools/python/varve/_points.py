"""Checks arrays of ids and of points. NumPy is imported only when needed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from ._errors import InvalidArgumentError
from ._values import PropertiesLike, key_of, text_of, wrong_type

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray


class Points(NamedTuple):
    """In the layout that the extension relies on."""

    keys: Any  # A list, or a contiguous array of int64.
    coordinates: Any  # A contiguous array of float64, with two or three columns.
    properties: tuple[str, ...]  # Empty, or one for each point.


def points_of(ids: Any, coordinates: Any, properties: Iterable[PropertiesLike] | None) -> Points:
    import numpy

    if any(isinstance(one, numpy.ma.MaskedArray) and one.mask.any() for one in (ids, coordinates)):
        raise InvalidArgumentError("ids and coordinates cannot have masked values")
    rows = rows_of(coordinates)
    faults = numpy.flatnonzero(~numpy.isfinite(rows))
    if len(faults) > 0:
        row = faults[0] // rows.shape[1]
        raise InvalidArgumentError(f"row {row} of the coordinates has NaN or infinity")

    keys = _keys_of(ids)
    if len(keys) != len(rows):
        raise InvalidArgumentError(f"there are {len(keys)} ids for {len(rows)} points")
    if properties is None:
        return Points(keys, rows, ())
    if isinstance(properties, str) or hasattr(properties, "keys"):
        raise wrong_type("properties", "a list with a mapping for each point", properties)
    texts = tuple(map(text_of, properties))
    if len(texts) != len(rows):
        raise InvalidArgumentError(f"there are {len(texts)} properties for {len(rows)} points")
    return Points(keys, rows, texts)


def rows_of(coordinates: Any) -> NDArray[float64]:
    import numpy

    rows = numpy.asarray(coordinates)
    if rows.dtype.kind not in "iuf":
        raise TypeError(f"coordinates must be real numbers, not {rows.dtype}")
    if rows.shape == (0,):
        rows = rows.reshape(0, 2)
    if rows.ndim != 2 or rows.shape[1] not in (2, 3):
        raise InvalidArgumentError(
            f"coordinates must have the shape (n, 2) or (n, 3), not {rows.shape}"
        )
    return numpy.require(rows, numpy.float64, ["C_CONTIGUOUS", "ALIGNED"])


def _keys_of(ids: Any) -> Any:
    import numpy

    if isinstance(ids, (str, bytes)) or not isinstance(ids, Iterable):
        raise wrong_type("ids", "an array or a list", ids)
    if hasattr(ids, "__array__"):
        ids = numpy.asarray(ids)
        if ids.ndim != 1:
            raise InvalidArgumentError(f"ids must have one dimension, not the shape {ids.shape}")
        if ids.dtype.kind not in "iuUO" and len(ids) > 0:
            raise TypeError(f"ids must be integers or text, not {ids.dtype}")
        if numpy.can_cast(ids.dtype, numpy.int64):
            return numpy.require(ids, numpy.int64, ["C_CONTIGUOUS", "ALIGNED"])
    return [key_of(id) for id in ids]
