"""Writes that depend on what the store holds."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import Any

from . import _keywords, _native
from ._batch import OMITTED, Batch, Operation, Target, about, add_to, puts_of
from ._errors import InvalidArgumentError
from ._frame import has_row_numbers, rows_of
from ._values import (
    GeometryLike,
    IdLike,
    Key,
    PropertiesLike,
    for_store,
    key_of,
    shape_of,
    text_of,
    wrong_type,
)


def condition_of(only_if: object) -> str:
    return "" if only_if is None else _keywords.filter_of(only_if, "only_if")


def warn_of_missing_quotes(database: _native.Database, conditions: set[str]) -> None:
    """`state = free` is false of every feature, which looks like a lost race."""
    for condition in conditions - {""}:
        for hint in database.hints(condition):
            warnings.warn(hint)


def _check_frame(frame: Any) -> None:
    """Refuses a frame that would write what its owner cannot have meant."""
    if not hasattr(frame, "iloc"):
        raise wrong_type("frame", "a DataFrame, a GeoDataFrame or a series", frame)
    if has_row_numbers(frame):
        raise InvalidArgumentError(
            "the index gives the ids, and seems to hold row numbers; choose a column with "
            "set_index, or take them as they are with rename_axis('id')"
        )
    has_geometry = hasattr(frame, "to_crs")
    if has_geometry and not hasattr(frame, "geometry"):
        raise InvalidArgumentError("the GeoDataFrame has no geometry column; make it a DataFrame")
    for name, column in frame.items() if frame.ndim == 2 else [(frame.name, frame)]:
        if name is None and not has_geometry:
            raise InvalidArgumentError("the series needs the name of its property; use rename")
        if name == "geometry" and column.dtype.name == "geometry" and not has_geometry:
            raise InvalidArgumentError("drop the column 'geometry', or make it a GeoDataFrame")
        if column.dtype.kind in "fO" and column.dtype.name != "geometry":
            if any(isinstance(cell, float) and math.isinf(cell) for cell in column.tolist()):
                raise InvalidArgumentError(f"the column {name!r} has infinity, which JSON lacks")


class ConditionalBatch(Batch):
    """A `Batch` that also takes updates and conditional writes.

    Each operation sees the effects of the operations before it. An operation that does not apply is
    skipped, and the rest of the batch is still written.

    Attributes:
        applied: After the block, whether each operation applied, in order.
    """

    def __init__(self, database: _native.Database, is_synced: bool, target: Target) -> None:
        super().__init__(self._write_all, target)
        self._database = database
        self._is_synced = is_synced
        self._conditions: set[str] = set()
        # For each position among the operations, what goes there in place of the plain one.
        self._conditionals: dict[int, Callable[[_native.Batch], None]] = {}
        self.applied: list[bool] = []

    def __enter__(self) -> ConditionalBatch:
        super().__enter__()
        self._conditionals, self._conditions, self.applied = {}, set(), []
        return self

    def update(
        self,
        id: IdLike,
        geometry: GeometryLike | None = OMITTED,
        properties: PropertiesLike = None,
        *,
        only_if: str | None = None,
    ) -> None:
        """As `Database.update`."""
        key, condition = key_of(id), condition_of(only_if)
        try:
            given = () if geometry is OMITTED else (geometry,)
            shapes = tuple(shape_of(for_store(one, self._target.is_geographic)) for one in given)
            patch = "" if properties is None else text_of(properties)
        except (TypeError, InvalidArgumentError) as error:
            raise about(key, error) from None
        self._conditions.add(condition)
        self._add_conditional(key, lambda batch: batch.update(key, shapes, patch, condition))

    def update_from(self, frame: Any, *, only_if: str | None = None) -> None:
        """As `Database.update_from`."""
        _check_frame(frame)
        rows = rows_of(for_store(frame, self._target.is_geographic), keeps_gaps=True)
        has_geometry = hasattr(frame, "to_crs")
        for id, geometry, patch in list(rows):
            self.update(id, geometry if has_geometry else OMITTED, patch, only_if=only_if)

    def put_if_absent(
        self, id: IdLike, geometry: GeometryLike | None, properties: PropertiesLike = OMITTED
    ) -> None:
        """As `Database.put_if_absent`."""
        [(key, shape, text)] = puts_of(id, geometry, properties, self._target)
        self._add_conditional(key, lambda batch: batch.put_if_absent(key, shape, str(text)))

    def erase_if(self, id: IdLike, condition: str) -> None:
        """As `Database.erase_if`."""
        key, text = key_of(id), _keywords.filter_of(condition, "the condition")
        self._conditions.add(text)
        self._add_conditional(key, lambda batch: batch.erase_if(key, text))

    def _add_conditional(self, key: Key, add: Callable[[_native.Batch], None]) -> None:
        self._add([(key, None, None)])
        self._conditionals[len(self._operations or ()) - 1] = add

    def _write_all(self, operations: list[Operation]) -> None:
        batch = _native.Batch()
        for position, operation in enumerate(operations):
            if position not in self._conditionals:
                add_to(batch, operation)
                continue
            try:
                self._conditionals[position](batch)
            except InvalidArgumentError as error:
                raise about(operation[0], error) from None
        self.applied = self._database.try_write(batch, self._is_synced)
        if not any(self.applied):
            warn_of_missing_quotes(self._database, self._conditions)
