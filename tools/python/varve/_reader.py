"""The read calls, which a store and its snapshots share."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, overload

from . import _native
from ._feature import Feature
from ._keywords import Filters, Plain, Query, export_options, nearest_query, query_of
from ._results import FeatureIterator, FeatureList, drained
from ._values import GeometryLike, Id, IdLike, PathLike, id_of, is_many_ids, key_of, path_of

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from typing_extensions import Unpack


class Reader:
    """Each call sees one moment of the store."""

    def __init__(self, reader: _native.Database | _native.Snapshot, is_geographic: bool) -> None:
        self._reader = reader
        self._is_geographic = is_geographic

    @overload
    def get(self, id: IdLike) -> Feature | None:  # type: ignore[misc]  # A str is iterable too.
        ...

    @overload
    def get(self, id: Iterable[IdLike]) -> list[Feature | None]:
        ...

    def get(self, id: IdLike | Iterable[IdLike]) -> Feature | None | list[Feature | None]:
        """The feature with this id, or None. `42` and `"42"` are one id.

        Given a list, an array or an iterator of ids, it returns a list with an item for each.
        """
        if is_many_ids(id):
            rows = self._moment().get_many([key_of(one) for one in id])
            return [None if row is None else Feature(row) for row in rows]
        row = self._reader.get(key_of(id))
        return None if row is None else Feature(row)

    def query(self, **query: Unpack[Query]) -> FeatureIterator:
        """The features that match, found as they are asked for.

        At most one of `bbox`, `geometry`, `geometry_of` and `near` says where. With none, every
        feature matches, in the order of the ids.

        Args:
            bbox: (west, south, east, north). West above east crosses the antimeridian.
            geometry: A shape, in any form that `put` takes, or a Feature or FeatureCollection.
            geometry_of: The id of a stored feature, whose geometry is the shape.
            predicate: How a feature must lie to the box or the shape: "intersects" (the default),
                "within", "contains", "covers", "covered_by", "touches", "crosses", "overlaps",
                "equals" or "envelope".
            near: A point: (x, y), WKT, GeoJSON or Shapely's. Features then come closest first, each
                with a `distance`.
            radius: With `near`, the greatest distance, in metres or a planar store's units.
            nearest: With `near`, how many features.
            where: Conditions that must all hold: `{"amenity": "cafe", "name": None}` or
                `["amenity=cafe", "name"]`. A key without a value asks for any value but null.
            filter: A condition in CQL2, such as `"amenity IN ('cafe', 'bar') AND seats > 20"`.
            type: "point", "line" or "polygon", or a list of those.
            columns: The keys of the only properties to give.
            limit: Stop after this many.
            index: The name of the index to search.
        """
        rows = drained(self._reader.query(self._query_of(query)).take)
        return FeatureIterator(rows, self._is_geographic)

    def count(self, **query: Unpack[Query]) -> int:
        """How many features match. It takes the keywords of `query`."""
        return self._reader.count(self._query_of(query))

    def ids(self, **query: Unpack[Query]) -> Iterator[Id]:
        """The ids of the features that match, with the keywords of `query`, and much cheaper.

        It reads no features, so an id that was written as `"42"` comes as `42`.
        """
        cursor = self._reader.ids(self._query_of(query))
        return map(id_of, drained(cursor.take))

    def nearest(self, near: GeometryLike, k: int = 1, **filters: Unpack[Filters]) -> FeatureList:
        """The `k` features closest to a point, closest first, and ties by id.

        `radius`, `where`, `filter`, `type`, `columns`, `limit` and `index` are as for `query`.
        """
        rows = drained(self._reader.query(self._hinted(nearest_query(near, k, filters))).take)
        return FeatureList(map(Feature, rows), self._is_geographic)

    def to_geodataframe(self, **query: Unpack[Query]) -> GeoDataFrame:
        """The features that match, indexed by id. It takes the keywords of `query`."""
        return self.query(**query).to_geodataframe()

    def tags(self, key: str | None = None, **query: Unpack[Query]) -> dict[str, int]:
        """How many of the matching features have each key, or each value of `key`.

        The most frequent come first. It takes the keywords of `query`.
        """
        return self._reader.tags(key, self._query_of(query))

    def export(
        self,
        file: PathLike,
        *,
        format: str | None = None,
        layer: str | None = None,
        crs: str | None = None,
        add_layer: bool = False,
        **query: Unpack[Query],
    ) -> int:
        """Writes the features that match to a file, and returns their number.

        It takes the keywords of `query`. What the format cannot hold is told by `warnings.warn`.

        Args:
            format: By default that of the file's extension.
            layer: The name of the layer.
            crs: The coordinate system to write in, such as "EPSG:3857".
            add_layer: Add the layer to the GeoPackage, if that exists.
        """
        options = export_options(format=format, layer=layer, crs=crs, add_layer=add_layer)
        count, losses = self._moment().export(self._query_of(query), path_of(file), options)
        for loss in losses:
            warnings.warn(loss, stacklevel=2)
        return count

    def _moment(self) -> _native.Snapshot:
        reader = self._reader
        return reader if isinstance(reader, _native.Snapshot) else reader.snapshot()

    def _query_of(self, keywords: Mapping[str, object]) -> Plain:
        return self._hinted(query_of(keywords, self._is_geographic), 4)

    def _hinted(self, query: Plain, stacklevel: int = 3) -> Plain:
        if "filter" in query:
            for hint in self._reader.hints(query["filter"]):
                warnings.warn(hint, stacklevel=stacklevel)
        return query


class Snapshot(Reader):
    """A store as it was at one moment, with the same read calls.

    It stays valid after `close`, and keeps that moment's disk space in use until it is dropped.
    """
