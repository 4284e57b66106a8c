"""The features that a query gives, one by one or all at once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from ._feature import Feature
from ._frame import frame_of
from ._values import Row

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

T = TypeVar("T")


def drained(take: Callable[[], list[T]]) -> Iterator[T]:
    """All that a cursor of the extension has, fetched as it is asked for."""
    while lot := take():
        yield from lot


class FeatureIterator(Iterator[Feature]):
    """Features that are found as they are asked for, once, by one thread at a time.

    It sees the store as it was when the query was made, also after `close`.
    """

    def __init__(self, rows: Iterator[Row], is_geographic: bool) -> None:
        self._rows = rows
        self._is_geographic = is_geographic

    def __next__(self) -> Feature:
        return Feature(next(self._rows))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The features that are left, as a FeatureCollection. They are not used up."""
        rows = list(self._rows)
        self._rows = iter(rows)
        return FeatureList(map(Feature, rows)).__geo_interface__

    def to_geodataframe(self) -> GeoDataFrame:
        """The features that are left, indexed by id, with a column for each property."""
        return frame_of(self, self._is_geographic)


class FeatureList(list[Feature]):
    """A list of features, which is also a GeoJSON FeatureCollection."""

    def __init__(self, features: Iterable[Feature] = (), is_geographic: bool = True) -> None:
        super().__init__(features)
        self._is_geographic = is_geographic

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return {"type": "FeatureCollection", "features": [one.__geo_interface__ for one in self]}

    def to_geodataframe(self) -> GeoDataFrame:
        """The features, indexed by id, with a column for each property."""
        return frame_of(self, self._is_geographic)
