"""The features that a query gives, one by one or all at once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native, _notebook
from ._arrow import Tabular
from ._batch import current_row
from ._feature import Feature
from ._frame import FRAME_OPTIONS, frame_of
from ._keywords import Plain
from ._values import Row

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

T = TypeVar("T")


def drained(take: Callable[[], list[T]]) -> Iterator[T]:
    """Yields every item of one of the extension's cursors, fetching them on demand."""
    while lot := take():
        yield from lot


class FeatureIterator(Iterator[Feature], Tabular):
    """The results of `query`, which one thread at a time can iterate over, once.

    The iterator sees the store as it was when the query was made, even after `close`. The remaining
    features can also be read as an Arrow stream, which does not use them up.
    """

    def __init__(self, moment: _native.Snapshot, query: Plain, is_geographic: bool) -> None:
        self._rows: Iterator[Row] = drained(moment.query(query).take)
        self._query = query
        self._is_geographic = is_geographic
        # Until a feature is taken, a table is made straight from the store.
        self._moment: _native.Snapshot | None = moment

    def __next__(self) -> Feature:
        self._moment = None
        return Feature(next(self._rows))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The features that are left, as a FeatureCollection. They are not used up."""
        return self._peek().__geo_interface__

    def to_geodataframe(self) -> GeoDataFrame:
        """Uses up the remaining features, and returns a frame like `Database.to_geodataframe`."""
        frame = frame_of(lambda: self._stream(FRAME_OPTIONS), self._is_geographic)
        self._moment, self._rows = None, iter(())
        return frame

    def _stream(self, options: Plain) -> object:
        if self._moment is None:
            return self._peek()._stream(options)
        return self._moment.stream(self._query, options)

    def _peek(self, most: int | None = None) -> FeatureList:
        rows = list(islice(self._rows, most))
        self._rows = iter(rows) if most is None else chain(rows, self._rows)
        return FeatureList(map(Feature, rows), self._is_geographic, self._query)

    def _repr_html_(self) -> str:
        head = self._peek(_notebook.SHOWN_ROWS + 1)
        if len(head) <= _notebook.SHOWN_ROWS:
            return head._repr_html_()
        return _notebook.features_table(f"The next {_notebook.SHOWN_ROWS} features of more", head)


class FeatureList(list[Feature], Tabular):
    """A list of features, which is also a GeoJSON FeatureCollection and an Arrow stream.

    pyarrow and GeoPandas treat any list as a list of columns, so give them `to_arrow()`.
    """

    def __init__(
        self,
        features: Iterable[Feature] = (),
        is_geographic: bool = True,
        query: Plain | None = None,
    ) -> None:
        super().__init__(features)
        self._is_geographic = is_geographic
        # What an empty list could not tell of its columns.
        self._layout: Plain = {}
        if query and "columns" in query:
            self._layout["columns"] = query["columns"]
        if query and query.keys() & {"near", "radius", "nearest"}:
            self._layout["has_distances"] = True

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return {"type": "FeatureCollection", "features": [one.__geo_interface__ for one in self]}

    def to_geodataframe(self) -> GeoDataFrame:
        """Returns the features as a frame like `Database.to_geodataframe`."""
        return frame_of(lambda: self._stream(FRAME_OPTIONS), self._is_geographic)

    def _stream(self, options: Plain) -> object:
        rows = list(map(current_row, self))
        return _native.stream_of_rows(rows, not self._is_geographic, self._layout, options)

    def _repr_html_(self) -> str:
        return _notebook.features_table(_notebook.caption_of(len(self), "feature"), self)
