"""An open store."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from . import _keywords, _native, _notebook, _parquet
from ._arrow import HasArrowStream, is_stream
from ._batch import OMITTED, Target, encoded, puts_of
from ._conditional import ConditionalBatch, condition_of, warn_of_missing_quotes
from ._errors import ClosedError, InvalidArgumentError, NotFoundError
from ._keywords import (
    ChangeOptions,
    Durability,
    IndexOptions,
    IngestOptions,
    Query,
    StoreOptions,
    Where,
)
from ._points import points_of
from ._reader import Reader, Snapshot
from ._report import IngestReport, RepairReport
from ._values import (
    Features,
    GeometryLike,
    IdLike,
    PathLike,
    PropertiesLike,
    key_of,
    path_of,
    paths_of,
)

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

_DELETE_CONDITIONS = "bbox geometry geometry_of radius nearest where filter type".split()


def create(path: PathLike, **options: Unpack[StoreOptions]) -> Database:
    """Makes a store in a folder that is empty or does not exist yet.

    The options are saved with the store. Each is the flag of `varve create` of the same name.

    Args:
        planar: (xmin, ymin, xmax, ymax), roughly. Coordinates are then Cartesian, in any unit, and
            not WGS 84 degrees.
        memory: For all write buffers together: bytes, or text such as "64MiB".
        policy, comparator, partitioner, maintenance, structure: How the spatial index is kept.
        primary_policy, primary_partitioner, scheduler, component_limit, io_rate: How the rest is.
        tag_index: False for a store whose properties are never searched.
        max_dead_percent: A tree is merged once more of it is replaced or erased; 100 for never.
    """
    return Database(_native.create(path_of(path), _keywords.store_options(options)), path)


def open(path: PathLike, *, read_only: bool = False) -> Database:
    """Opens a store, and recovers from a crash.

    One opening at a time may write. Any number of read-only ones work beside it, and each sees what
    was written before it was made, or before its last `refresh`.
    """
    if os.path.exists(os.path.join(path_of(path), b"shards.json")):
        raise NotFoundError(f"{os.fsdecode(path)} is a sharded store, which varve.dask.open opens")
    return Database(_native.open(path_of(path), bool(read_only)), path)


def check(path: PathLike) -> list[str]:
    """Reads a whole store, and returns a message for each fault. It works beside a writer."""
    return _native.check(path_of(path))


def repair(path: PathLike, into: PathLike | None = None) -> RepairReport:
    """Repairs a store that no writer has open.

    Damaged indexes are built again in place. After any other damage the store is left as it is, and
    its readable features are copied to a new one: `into`, or by default `path` plus ".repaired".
    """
    report = _native.repair(path_of(path), b"" if into is None else path_of(into))
    new_store = report.pop("new_store")
    return RepairReport(new_store=new_store and os.fsdecode(new_store), **report)


class Database(Reader):
    """An open store, from `varve.create` or `varve.open`. A `with` block closes it.

    It is safe to share between threads, and releases the GIL while it works. Once a write with
    `durability="synced"` returns it survives a power cut; with "logged", a killed process.

    A forked child, such as a worker of `multiprocessing`, must open the store again unless it was
    opened read-only.
    """

    def __init__(self, database: _native.Database, path: PathLike) -> None:
        super().__init__(database, database.planar() is None)
        self._database = database
        self._path = os.fsdecode(path)
        self._folder = os.path.abspath(self._path)

    def __enter__(self) -> Database:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<varve.Database {self._path!r}>"

    def _repr_html_(self) -> str | None:
        try:
            stats, head = self.stats(), list(self.query(limit=_notebook.SHOWN_ROWS))
        except ClosedError:
            return None
        facts = [f"{stats['bytes'] / 1e6:,.1f} MB", "WGS 84" if self._is_geographic else "planar"]
        if stats["extent"]:
            facts.append("extent " + " ".join(f"{edge:.7g}" for edge in stats["extent"]))
        count = _notebook.caption_of(stats["features"], "feature")
        return _notebook.features_table(f"{self._path} ({', '.join(facts)}): {count}", head)

    def close(self) -> None:
        """Syncs every write, lets merges end and gives up the store. Results stay valid."""
        self._database.close()

    def put(
        self,
        id: IdLike | Features | HasArrowStream,
        geometry: GeometryLike | None = OMITTED,
        properties: PropertiesLike = OMITTED,
        *,
        durability: Durability = "synced",
    ) -> None:
        """Adds or replaces a feature.

        Given one argument, it takes a Feature, a list or an iterator of them, or a
        FeatureCollection, as GeoJSON or by `__geo_interface__`, and writes all of it or none. An
        Arrow stream goes to `ingest`.

        Args:
            id: An int or a str.
            geometry: Anything with `__geo_interface__`, a GeoJSON dict, WKT, (x, y), (x, y, z), or
                None.
            properties: A mapping, the JSON text of one, or None. By default `{}`, or those of a
                Feature that is given as the geometry.
        """
        is_alone = geometry is OMITTED and properties is OMITTED
        if is_alone and is_stream(id) and not hasattr(id, "__geo_interface__"):
            _keywords.is_synced(durability)
            for warning in self.ingest(id).warnings:
                warnings.warn(warning, stacklevel=2)
            return
        batch = encoded(puts_of(id, geometry, properties, self._target()))
        self._database.write(batch, _keywords.is_synced(durability))

    def erase(self, id: IdLike, *, durability: Durability = "synced") -> None:
        """Removes a feature, if there is one."""
        self._database.write(encoded([(key_of(id), None, None)]), _keywords.is_synced(durability))

    def delete(self, *, dry_run: bool = False, **query: Unpack[Query]) -> int:
        """Removes the features that match, all or none, and returns their number.

        It takes the keywords of `query`, and refuses to run without a condition. `dry_run` only
        counts.
        """
        plain = self._query_of(query)
        if not any(plain.get(name) not in (None, []) for name in _DELETE_CONDITIONS):
            raise InvalidArgumentError("delete needs a condition; filter='TRUE' matches everything")
        if not dry_run and "filter" in plain and self._database.hints(plain["filter"]):
            raise InvalidArgumentError("nothing was deleted, since the filter seems to lack quotes")
        return self._database.count(plain) if dry_run else self._database.delete(plain)

    def update(
        self,
        id: IdLike,
        geometry: GeometryLike | None = OMITTED,
        properties: PropertiesLike = None,
        *,
        only_if: str | None = None,
        durability: Durability = "synced",
    ) -> bool:
        """Changes a feature, and keeps what is not given. No other write comes between.

        Returns False if there is no such feature, or `only_if` is not true of it.

        Args:
            properties: A JSON Merge Patch (RFC 7396): its members are set, or removed by None.
            only_if: CQL2 text, as for `filter`.
        """
        with self.batch(durability=durability) as batch:
            batch.update(id, geometry, properties, only_if=only_if)
        return batch.applied[0]

    def update_from(
        self, frame: Any, *, only_if: str | None = None, durability: Durability = "synced"
    ) -> list[bool]:
        """Writes the columns of a frame back to the features that its index names, in one batch.

        A gap removes the property. A GeoDataFrame also sets the geometry. Returns for each row
        whether it applied, as `update` does.
        """
        with self.batch(durability=durability) as batch:
            batch.update_from(frame, only_if=only_if)
        return batch.applied

    def update_points(
        self,
        ids: ArrayLike,
        coordinates: ArrayLike,
        properties: Iterable[PropertiesLike] | None = None,
        *,
        only_if: str | None = None,
        durability: Durability = "synced",
    ) -> list[bool]:
        """As `update` for each of the points of `put_points`, in one batch."""
        if isinstance(properties, Iterable) and not isinstance(properties, (str, Mapping)):
            properties = [{} if patch is None else patch for patch in properties]
        points = points_of(ids, coordinates, properties)
        condition = condition_of(only_if)
        applied = self._database.update_points(*points, condition, _keywords.is_synced(durability))
        if not any(applied):
            warn_of_missing_quotes(self._database, {condition})
        return applied

    def put_if_absent(
        self,
        id: IdLike,
        geometry: GeometryLike | None,
        properties: PropertiesLike = OMITTED,
        *,
        durability: Durability = "synced",
    ) -> bool:
        """Adds a feature unless its id is taken. Returns whether it did."""
        with self.batch(durability=durability) as batch:
            batch.put_if_absent(id, geometry, properties)
        return batch.applied[0]

    def erase_if(self, id: IdLike, condition: str, *, durability: Durability = "synced") -> bool:
        """Removes a feature if this CQL2 text is true of it. Returns whether it did."""
        with self.batch(durability=durability) as batch:
            batch.erase_if(id, condition)
        return batch.applied[0]

    def batch(self, *, durability: Durability = "synced") -> ConditionalBatch:
        """For `with db.batch() as batch:`, whose writes happen together or not at all."""
        return ConditionalBatch(self._database, _keywords.is_synced(durability), self._target())

    def put_points(
        self,
        ids: ArrayLike,
        coordinates: ArrayLike,
        properties: Iterable[PropertiesLike] | None = None,
        *,
        durability: Durability = "synced",
    ) -> None:
        """Adds or replaces many points, all or none. It takes NumPy.

        Args:
            ids: n ids; fastest as an array of integers.
            coordinates: An array of the shape (n, 2) or (n, 3).
            properties: n mappings. By default each point has `{}`.
        """
        points = points_of(ids, coordinates, properties)
        self._database.put_points(*points, _keywords.is_synced(durability))

    def ingest(
        self,
        files: PathLike | Iterable[PathLike] | HasArrowStream,
        **options: Unpack[IngestOptions],
    ) -> IngestReport:
        """Loads one or many OSM, GeoJSON, table and GIS files, told apart by their content.

        It also takes one Arrow stream: a table of pyarrow's or Polars', a relation of DuckDB's, the
        result of a query, or `to_arrow()` of a GeoDataFrame.

        Everything is on disk when it returns. Nothing is stored if it fails or Ctrl-C stops it.
        Each option is the flag of `varve ingest` of the same name: `format`, `crs`, `layer`,
        `encoding`, `id_property`, `new_ids`, `skip_invalid`, `all_nodes`, `keep_incomplete`,
        `updatable`, `x_column`, `y_column`, `wkt_column`, `separator` and `all_layers`. `layer` may
        be a list. Only features that meet `bbox`, `where`, `filter` and `type` are stored. With
        `replace` the store then holds just these files' features. `region` is as for `apply`.
        """
        plain = _keywords.ingest_options(options)
        if is_stream(files):
            return IngestReport(**self._database.ingest_stream(files.__arrow_c_stream__(), plain))
        return IngestReport(**_parquet.ingest(self._database, paths_of(files), plain))

    def apply(
        self, files: PathLike | Iterable[PathLike], **options: Unpack[ChangeOptions]
    ) -> IngestReport:
        """Applies OSM change files, all or none, to a store that an `updatable` ingest has filled.

        A folder stands for the files in it that are newer than the store.

        Args:
            changes: A file to write each changed feature to, before and after, as JSON lines.
            strict: Raise, instead of warning, if a sequence number is missing.
            dry_run: Report what would change, and leave the store as it is.
            region: From now on, a new feature is added only if it meets this: a box, a shape or the
                path of a .poly or GeoJSON file. "none" removes the region.
            bbox: Takes the place of the region for this call.
        """
        plain = _keywords.change_options(options)
        return IngestReport(**self._database.apply(paths_of(files), plain))

    def refresh(self) -> bool:
        """Makes a read-only opening see all writes so far. Snapshots and results stay as they are.

        Returns False if nothing was new, as always for a writer.
        """
        return self._database.refresh()

    def snapshot(self) -> Snapshot:
        """The store as it is now, for several reads that must agree."""
        return Snapshot(self._database.snapshot(), self._is_geographic)

    def stats(self) -> dict[str, Any]:
        """`features`, `bytes`, `extent`, and the shapes of the `primary` tree and the `indexes`.

        `osm` has the `timestamp` and the `sequence` of an updatable store, and is otherwise None.
        """
        return {**self._database.stats(), "osm": self._database.osm_state()}

    def configure(self, **options: Unpack[StoreOptions]) -> None:
        """Changes these options of `varve.create`, all or none, and keeps the others."""
        self._database.configure(_keywords.store_options(options))

    def indexes(self) -> list[dict[str, Any]]:
        """The spatial indexes, "default" first: each one's `name`, options and `where`."""
        names = ("name", *IndexOptions.__annotations__, "where")
        return [{name: index[name] for name in names} for index in self.stats()["indexes"]]

    def check(self) -> list[str]:
        """As `varve.check`, on this store's folder."""
        return check(self._folder)

    def add_index(
        self, name: str, *, where: Where | None = None, **options: Unpack[IndexOptions]
    ) -> None:
        """Builds a further spatial index; with `where`, of only the features that match."""
        conditions = _keywords.conditions_of(where or (), "where")
        self._database.add_index(name, _keywords.index_options(options), conditions)

    def drop_index(self, name: str) -> None:
        """Removes any index but "default"."""
        self._database.drop_index(name)

    def compact(self) -> None:
        """Merges each tree into one run, with nothing in it that was erased or replaced."""
        self._database.compact()

    def upgrade(self) -> bool:
        """Rewrites the store in the newest format version, which earlier releases cannot open.

        It does all of that or none. It returns False if the store has that version already.
        """
        return self._database.upgrade()

    def backup(self, destination: PathLike) -> None:
        """Copies the store as it is now to a new or empty folder. Writes go on meanwhile."""
        self._database.backup(path_of(destination))

    def _target(self) -> Target:
        return Target(self._is_geographic, lambda: self.count(limit=1) == 0)
