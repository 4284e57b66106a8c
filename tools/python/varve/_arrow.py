"""Results as Arrow streams. Only the code that reads a stream needs an Arrow library."""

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
    """A result with `__arrow_c_stream__`, from `to_arrow`. Each reader gets all the rows."""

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
        """Returns the result as an Arrow stream with these settings, without using the result up.

        Args:
            batch_rows: The most rows in a batch; by default 16,384. Large features and many columns
                make batches shorter.
            max_columns: How many of the most frequent properties get a column, unless the query has
                `columns`; by default 1,000. The rest go into `other_properties`, as JSON.
            mixed_as_json: Give a column of mixed types as JSON instead of text, so that 5 and "5"
                differ.
            geometry: False leaves out the geometry column.
            crs: Reproject the geometries to this system, in any form that `export` takes. For a
                planar store, only declares the system. Needs GDAL.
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
        """Returns a new capsule that holds an `ArrowArrayStream`."""
        raise NotImplementedError


def is_stream(value: object) -> TypeGuard[HasArrowStream]:
    """Whether the value is a table to read through Arrow.

    A GeoDataFrame is not, since pandas cannot convert its shapes. Nor is a single column, which may
    hold paths.
    """
    is_column = hasattr(type(value), "dtype")
    return hasattr(value, "__arrow_c_stream__") and not hasattr(value, "to_crs") and not is_column
