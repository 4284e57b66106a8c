"""Results as Arrow streams. It needs no Arrow library: whoever reads a stream has one."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Protocol, TypeGuard

from ._crs import CrsLike
from ._keywords import Plain, arrow_options


class HasArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        ...


class ArrowStream:
    """For whatever reads `__arrow_c_stream__`. Each reader gets all the rows."""

    def __init__(self, make: Callable[[], object]) -> None:
        self._make = make

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._make()


class Tabular:
    """A result that pyarrow, GeoPandas, DuckDB and Polars take as a table, without using it up."""

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._stream({})

    def to_arrow(
        self,
        *,
        batch_rows: int | None = None,
        max_columns: int | None = None,
        mixed_as_json: bool = False,
        geometry: bool = True,
        crs: CrsLike | None = None,
    ) -> ArrowStream:
        """The same stream with other settings.

        Args:
            batch_rows: The most rows of a batch; by default 16,384.
            max_columns: Unless `columns` were chosen, how many of the most frequent properties get
                one; by default 1,000. The others go to `other_properties`, as JSON.
            mixed_as_json: A column of values of several types is JSON, and not text.
            geometry: False leaves that column out.
            crs: The coordinate system to give the geometries in, in any form that pyproj takes.
        """
        options = arrow_options(
            batch_rows=batch_rows,
            max_columns=max_columns,
            mixed_as_json=mixed_as_json,
            geometry=geometry,
            crs=crs,
        )
        return ArrowStream(partial(self._stream, options))

    def _stream(self, options: Plain) -> object:
        """A new capsule."""
        raise NotImplementedError


def is_stream(value: object) -> TypeGuard[HasArrowStream]:
    """Whether it is a table to read through Arrow.

    A GeoDataFrame is not, since pandas cannot convert its shapes. One column may be of paths.
    """
    is_column = hasattr(type(value), "dtype")
    return hasattr(value, "__arrow_c_stream__") and not hasattr(value, "to_crs") and not is_column
