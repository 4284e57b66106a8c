"""The read calls, which a store and its snapshots share."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, overload

from . import _join, _keywords, _native, _notebook, _parquet
from ._crs import CrsLike
from ._errors import InvalidArgumentError
from ._feature import Feature
from ._join import JoinCounts, JoinPairs
from ._keywords import Filters, Join, Plain, Query, export_options, nearest_query, query_of
from ._results import FeatureIterator, FeatureList, drained
from ._values import GeometryLike, Id, IdLike, PathLike, id_of, is_many_ids, key_of, path_of

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from typing_extensions import Unpack


class Reader:
    """The read calls of `Database` and `Snapshot`. Each call sees one consistent state."""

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
        """Returns the feature with this id, or None. `42` and `"42"` are one id.

        Given a list, an array or an iterator of ids, returns a list with a feature or None for each
        id.
        """
        if is_many_ids(id):
            rows = self._moment().get_many([key_of(one) for one in id])
            return [None if row is None else Feature(row) for row in rows]
        row = self._reader.get(key_of(id))
        return None if row is None else Feature(row)

    def query(self, **query: Unpack[Query]) -> FeatureIterator:
        """Returns an iterator of the matching features, which are found as they are asked for.

        At most one of `bbox`, `geometry` and `geometry_of` gives the query's shape. With `near`,
        `radius` or `nearest`, features come closest first, each with a `distance`. Otherwise a
        shape, or a spatial function in `filter`, gives features in no particular order, and any
        other query gives them in id order. A keyword that is None counts as left out.

        Args:
            bbox: (west, south, east, north). If west is greater than east, the window crosses the
                antimeridian.
            geometry: A shape in any form that `put` takes, a Feature or a FeatureCollection. A
                GeoDataFrame or a GeoSeries is reprojected from its `crs`.
            geometry_of: The id of a stored feature, whose geometry is the shape.
            predicate: The relation that a feature must have to the shape: "intersects" (the
                default), "within", "contains", "covers", "covered_by", "touches", "crosses",
                "overlaps", "equals" or "envelope".
            near: The point to measure distances from, or any geometry if the query has no shape.
            radius: The greatest distance, in metres or a planar store's units, from `near` or else
                from the shape.
            nearest: Only this many features, the closest ones. Distances are measured as for
                `radius`.
            where: Conditions that must all hold: `{"amenity": "cafe", "name": None}` or
                `["amenity=cafe", "name"]`. A key without a value matches any value but null. Text
                with an operator, such as "size>3", is refused: use `filter`.
            filter: A condition in CQL2, such as `"amenity IN ('cafe', 'bar') AND seats > 20"`.
            type: "point", "line" or "polygon", or a list of those.
            columns: Return only the properties with these keys.
            limit: The most features to return.
            index: The name of the index to search.
        """
        plain = self._query_of(query)
        return FeatureIterator(self._moment(), plain, self._is_geographic)

    def count(self, **query: Unpack[Query]) -> int:
        """Returns the number of matching features. Takes the keywords of `query`."""
        return self._reader.count(self._query_of(query))

    def ids(self, **query: Unpack[Query]) -> Iterator[Id]:
        """Returns an iterator of the matching features' ids. Takes the keywords of `query`.

        This is much cheaper than `query`, because no features are read. For the same reason, an id
        that was written as `"42"` is returned as `42`.
        """
        cursor = self._reader.ids(self._query_of(query))
        return map(id_of, drained(cursor.take))

    def nearest(self, near: GeometryLike, k: int = 1, **filters: Unpack[Filters]) -> FeatureList:
        """Returns a list of the `k` features closest to a point or a shape.

        The features come closest first, and ties in id order. `radius`, `where`, `filter`, `type`,
        `columns`, `limit` and `index` are as for `query`.
        """
        query = self._hinted(nearest_query(near, k, filters))
        rows = drained(self._reader.query(query).take)
        return FeatureList(map(Feature, rows), self._is_geographic, query)

    def join(
        self,
        input: object,
        *,
        keep_unmatched: bool = False,
        columns: str | Iterable[str] | None = None,
        **options: Unpack[Join],
    ) -> JoinPairs:
        """Finds the stored features that match each input, using all cores. Needs NumPy.

        An input's matches are the results of `query` with that input as its `geometry`. They come
        closest first if the join measures distances, and otherwise in id order.

        Args:
            input: An (n, 2) array, a list of shapes, a GeoDataFrame, a store or the path of a file.
                None, an empty shape and a row with NaN match nothing.
            predicate: Reads "the stored feature PREDICATE the input"; by default "intersects".
            radius: Match the features within this distance, in metres or a planar store's units.
            nearest: Match this many features, the closest ones. Ties go to the lowest ids.
            keep_unmatched: Give a pair with the id None for each input that matches nothing.
            columns: The properties to include when the pairs are read as an Arrow stream.
            where, filter, type, index: Select the stored features, as in `query`.
            limit: The most pairs to return.
            input_where, input_filter, input_type: Select the inputs, if `input` is a store or a
                file.
            input_options: How to read an input file: a mapping of the keywords of `ingest`.
        """
        plain, of_input = _keywords.join_options({**options, "keep_unmatched": keep_unmatched})
        layout, moment = {**plain, **_keywords.chosen_columns(columns)}, self._moment()
        found = self._joined(moment, input, self._hinted(plain), of_input, False)
        return _join.pairs_of(found, layout, moment)

    def join_counts(self, input: object, **options: Unpack[Join]) -> JoinCounts:
        """Counts the stored features that match each input, which is cheaper than `join`.

        Takes the arguments of `join`, except `keep_unmatched` and `columns`.
        """
        plain, of_input = _keywords.join_options(options)
        found = self._joined(self._moment(), input, self._hinted(plain), of_input, True)
        return _join.counts_of(found)

    def to_geodataframe(self, **query: Unpack[Query]) -> GeoDataFrame:
        """Returns the matching features as a GeoDataFrame. Takes the keywords of `query`.

        The index holds the ids. The columns are `distance` if the query measures one, the
        properties, and `geometry`. A property that is named `id`, or like one of those two columns,
        gets a suffix: `geometry_2`. `put` removes the suffix and leaves out the distance, as long
        as pandas keeps the frame's `attrs`.

        Integers are never rounded. An integer column with missing values has the type `Int64`, and
        integers among floats become floats only if that is exact.
        """
        return self.query(**query).to_geodataframe()

    def tags(self, key: str | None = None, **query: Unpack[Query]) -> dict[str, int]:
        """Counts how many of the matching features have each key, or each value of `key`.

        The most frequent come first. Takes the keywords of `query`, where `limit` caps the number
        of keys or values.
        """
        return self._reader.tags(key, self._query_of(query))

    def export(
        self,
        file: PathLike,
        *,
        format: str | None = None,
        layer: str | None = None,
        crs: CrsLike | None = None,
        add_layer: bool = False,
        rfc7946: bool = False,
        background: bool = True,
        **query: Unpack[Query],
    ) -> int:
        """Writes the matching features to a file, and returns their number.

        Takes the keywords of `query`. An existing file is replaced only once the output is
        complete. Data that the format cannot hold is reported through `warnings.warn`.

        Args:
            format: The name of the format; by default the file's extension decides.
            layer: The name of the layer.
            crs: The coordinate system to write in: `3857`, "EPSG:3857", WKT, a PROJ string or a
                `CRS`. With pyproj installed, a name or a mapping works too.
            add_layer: If the GeoPackage exists, add the layer to it instead of replacing the file.
            rfc7946: Write GeoJSON with right-hand rings, cut at the antimeridian.
            background: On a map (`.html`), draw the store's nearby roads and areas.
        """
        options = export_options(
            format=format,
            layer=layer,
            crs=crs,
            add_layer=add_layer,
            rfc7946=rfc7946,
            background=background,
        )
        path, moment, plain = path_of(file), self._moment(), self._query_of(query)
        if _parquet.is_written_here(path, options):
            stream = partial(moment.stream, plain)
            count, losses = _parquet.export(stream, path, options, self._is_geographic)
        else:
            count, losses = moment.export(plain, path, options)
        for loss in losses:
            warnings.warn(loss, stacklevel=2)
        return count

    def _joined(
        self, moment: _native.Snapshot, input: object, options: Plain, of_input: Plain, counts: bool
    ) -> Plain:
        if isinstance(input, Reader):
            if input._is_geographic != self._is_geographic:
                raise InvalidArgumentError("one store is planar, and the other is in degrees")
            if unused := of_input.keys() - {"where", "filter", "type", "bbox"}:
                raise InvalidArgumentError(f"{min(unused)} is for a file, and the input is a store")
            input = moment if input is self else input._moment(), input._hinted(of_input, 4)
        elif isinstance(input, (str, bytes, os.PathLike)):
            with _parquet.readable([path_of(input)]) as files:
                for warning in files.warnings:
                    warnings.warn(warning, stacklevel=3)
                return _join.run_join(moment, (files.paths[0], of_input), options, counts)
        else:
            _join.refuse_input_conditions(of_input)
            input = _join.places_of(input, self._is_geographic)
        return _join.run_join(moment, input, options, counts)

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
    """A store as it was at one moment, with the read calls of `Database`.

    A snapshot stays valid after `close`, and keeps its files on disk until it is garbage-collected.
    """

    def _repr_html_(self) -> str:
        caption = "A snapshot of " + _notebook.caption_of(self.count(), "feature")
        return _notebook.features_table(caption, list(self.query(limit=_notebook.SHOWN_ROWS)))
