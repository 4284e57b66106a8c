"""The read calls, which a store and its snapshots share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from . import _native
from ._feature import Feature
from ._keywords import Filters, Query, nearest_query, query_of
from ._results import FeatureIterator, FeatureList, drained
from ._values import GeometryLike, Id, IdLike, id_of, key_of

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from typing_extensions import Unpack


class Reader:
    """Each call sees one moment of the store."""

    def __init__(self, reader: _native.Reader, is_geographic: bool) -> None:
        self._reader = reader
        self._is_geographic = is_geographic

    def get(self, id: IdLike) -> Feature | None:
        """The feature with this id, or None. `42` and `"42"` are one id."""
        row = self._reader.get(key_of(id))
        return None if row is None else Feature(row)

    def query(self, **query: Unpack[Query]) -> FeatureIterator:
        """The features that match, found as they are asked for.

        At most one of `bbox`, `geometry` and `near` says where. With none, every feature matches,
        in the order of the ids.

        Args:
            bbox: (west, south, east, north). West above east crosses the antimeridian.
            geometry: A shape, in any form that `put` takes, or a Feature or FeatureCollection.
            predicate: How a feature must lie to the box or the shape: "intersects" (the default),
                "within", "contains", "covers", "covered_by", "touches", "crosses", "overlaps",
                "equals" or "envelope".
            near: A point: (x, y), WKT, GeoJSON or Shapely's. Features then come closest first, each
                with a `distance`.
            radius: With `near`, the greatest distance, in metres or a planar store's units.
            nearest: With `near`, how many features.
            where: Conditions that must all hold: `{"amenity": "cafe", "name": None}` or
                `["amenity=cafe", "name"]`. A key without a value asks for any value but null.
            limit: Stop after this many.
            index: The name of the index to search.
        """
        rows = drained(self._reader.query(query_of(query, self._is_geographic)).take)
        return FeatureIterator(rows, self._is_geographic)

    def count(self, **query: Unpack[Query]) -> int:
        """How many features match. It takes the keywords of `query`."""
        return self._reader.count(query_of(query, self._is_geographic))

    def ids(self, **query: Unpack[Query]) -> Iterator[Id]:
        """The ids of the features that match, with the keywords of `query`, and much cheaper.

        It reads no features, so an id that was written as `"42"` comes as `42`.
        """
        cursor = self._reader.ids(query_of(query, self._is_geographic))
        return map(id_of, drained(cursor.take))

    def nearest(self, near: GeometryLike, k: int = 1, **filters: Unpack[Filters]) -> FeatureList:
        """The `k` features closest to a point, closest first, and ties by id.

        `radius`, `where`, `limit` and `index` are as for `query`.
        """
        rows = drained(self._reader.query(nearest_query(near, k, filters)).take)
        return FeatureList(map(Feature, rows), self._is_geographic)

    def to_geodataframe(self, **query: Unpack[Query]) -> GeoDataFrame:
        """The features that match, indexed by id. It takes the keywords of `query`."""
        return self.query(**query).to_geodataframe()


class Snapshot(Reader):
    """A store as it was at one moment, with the same read calls.

    It stays valid after `close`, and keeps that moment's disk space in use until it is dropped.
    """
