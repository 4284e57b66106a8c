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
    """Creates a store in a folder that is empty or does not exist yet, and opens it for writing.

    The options are saved with the store. Each matches the `varve create` flag of the same name.

    Args:
        planar: The approximate extent, (xmin, ymin, xmax, ymax). Coordinates are then Cartesian, in
            any unit, instead of WGS 84 degrees.
        memory: The size of all write buffers together: bytes, or text such as "64MiB".
        policy, comparator, partitioner, maintenance, structure: Settings of the spatial index.
        primary_policy, primary_partitioner: Settings of the tree that holds the features.
        scheduler, component_limit, io_rate: Settings of background merges.
        tag_index: False for a store whose properties are never searched.
        max_dead_percent: A tree is fully merged once replaced and erased entries exceed this
            percentage of it; 100 means never.

    Raises:
        AlreadyExistsError: The folder holds a store or other files.
        NotFoundError: The folder's parent does not exist.
    """
    return Database(_native.create(path_of(path), _keywords.store_options(options)), path)


def open(path: PathLike, *, read_only: bool = False) -> Database:
    """Opens a store, and recovers it if the last writer crashed.

    Only one `Database` at a time may have a store open for writing. Any number may have it open
    with `read_only`, even beside a writer. A read-only `Database` sees the writes made before it
    was opened, or before its last `refresh`.

    Raises:
        NotFoundError: The folder is not a store, or is a sharded store.
        LockedError: Another writer has the store open.
        NewerFormatError: A later release wrote the store in a format that this release cannot read.
    """
    if os.path.exists(os.path.join(path_of(path), b"shards.json")):
        raise NotFoundError(f"{os.fsdecode(path)} is a sharded store, which varve.dask.open opens")
    return Database(_native.open(path_of(path), bool(read_only)), path)


def check(path: PathLike) -> list[str]:
    """Verifies a whole store, and returns a message for each fault.

    The list is empty for a sound store. The check changes no file, and works beside a writer.
    """
    return _native.check(path_of(path))


def repair(path: PathLike, into: PathLike | None = None) -> RepairReport:
    """Repairs a store. Raises `LockedError` if a writer has the store open.

    Damaged indexes are rebuilt in place. After any other damage the store is left unchanged, and
    its readable features are copied to a new store at `into`, by default `path` plus ".repaired".
    """
    report = _native.repair(path_of(path), b"" if into is None else path_of(into))
    new_store = report.pop("new_store")
    return RepairReport(new_store=new_store and os.fsdecode(new_store), **report)


class Database(Reader):
    """An open store, from `varve.create` or `varve.open`. A `with` block closes it.

    Threads can share a `Database`, and calls release the GIL while they work. Once a write with
    `durability="synced"` returns, it survives a power cut. A "logged" write is much faster, and
    survives only a crash of the process.

    A forked child, such as a `multiprocessing` worker, must open the store again unless the parent
    opened it read-only.

    Calls raise `ClosedError` after `close`, `StorageError` if the operating system refuses, and
    `CorruptError` if they read a damaged file. Writes raise `ReadOnlyError` on a read-only store.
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
        """Syncs every write, waits for merges, and releases the writer's lock.

        Snapshots and results stay valid. A second `close` does nothing.
        """
        self._database.close()

    def put(
        self,
        id: IdLike | Features | HasArrowStream,
        geometry: GeometryLike | None = OMITTED,
        properties: PropertiesLike = OMITTED,
        *,
        durability: Durability = "synced",
    ) -> None:
        """Adds a feature, or replaces the feature with this id.

        With a single argument, `put` writes several features atomically. The argument may be a
        Feature that has an id, a list or an iterator of Features, or a FeatureCollection, each as
        GeoJSON or through `__geo_interface__`. It may also be a GeoDataFrame, a GeoSeries, or an
        Arrow stream, which is passed to `ingest`.

        A frame is converted as follows:

        - The index gives the ids, and may not have duplicates. An unnamed integer index is refused
          unless the store is empty; use `set_index` or `rename_axis("id")`. A MultiIndex gives ids
          such as "a/b", or "n17" for OSMnx's.
        - Missing values are left out, dates become ISO text, a `Decimal` keeps its digits, and a
          second geometry column becomes WKT.
        - A frame with another `crs` is reprojected, unless the store is planar. A shape that then
          crosses the antimeridian gets longitudes beyond 180. A shape that surrounds a pole is
          closed over the pole only by `ingest`.

        Args:
            id: An int or a str. `42` and `"42"` are one id.
            geometry: Anything with `__geo_interface__`, a GeoJSON dict, WKT, (x, y), (x, y, z), or
                None.
            properties: A mapping, the JSON text of an object, or None. A mapping may hold NumPy's
                numbers and arrays, but no NaN. The default is `{}`, or the properties of a Feature
                that is given as the geometry.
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
        """Removes the feature with this id. It is not an error if there is none."""
        self._database.write(encoded([(key_of(id), None, None)]), _keywords.is_synced(durability))

    def delete(self, *, dry_run: bool = False, **query: Unpack[Query]) -> int:
        """Removes the matching features atomically, and returns their number.

        Takes the keywords of `query`. With `dry_run`, only counts the features. Raises
        `InvalidArgumentError` if there is no condition (`filter="TRUE"` matches every feature), or
        if the filter seems to lack quotes, as `amenity = cafe` does.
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
        """Changes the given parts of a feature atomically, and keeps the rest.

        Returns False, and changes nothing, if no feature has this id or `only_if` is not true of
        the feature.

        Args:
            geometry: The new geometry, as for `put`. None removes the geometry.
            properties: A JSON Merge Patch (RFC 7396): each member is set, a member that is None
                removes the property, and nested dicts are merged in the same way.
            only_if: A CQL2 condition on the stored feature, as for `filter`.
        """
        with self.batch(durability=durability) as batch:
            batch.update(id, geometry, properties, only_if=only_if)
        return batch.applied[0]

    def update_from(
        self, frame: Any, *, only_if: str | None = None, durability: Durability = "synced"
    ) -> list[bool]:
        """Writes a frame's columns to the features that its index names, in one atomic batch.

        A missing value removes the property. A dict is a merge patch, so a None inside it removes
        that member. A GeoDataFrame also sets the geometry, and a named Series sets one property.
        Returns for each row whether the update applied, as `update` does.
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
        """Moves many features to new points in one atomic batch.

        The arguments are those of `put_points`, but each item of `properties` is a merge patch, as
        in `update`. Returns for each point whether the update applied.
        """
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
        """Adds a feature and returns True, or returns False if the id is taken."""
        with self.batch(durability=durability) as batch:
            batch.put_if_absent(id, geometry, properties)
        return batch.applied[0]

    def erase_if(self, id: IdLike, condition: str, *, durability: Durability = "synced") -> bool:
        """Removes a feature and returns True if the CQL2 `condition` is true of it.

        Returns False if the condition is false or unknown, or if no feature has this id.
        """
        with self.batch(durability=durability) as batch:
            batch.erase_if(id, condition)
        return batch.applied[0]

    def batch(self, *, durability: Durability = "synced") -> ConditionalBatch:
        """Returns a batch for `with db.batch() as batch:`, whose writes are applied atomically.

        The batch has `put`, `erase`, `update`, `update_from`, `put_if_absent` and `erase_if`. It is
        written when the block ends, and discarded if the block raises. Afterwards `batch.applied`
        tells for each operation whether it applied.
        """
        return ConditionalBatch(self._database, _keywords.is_synced(durability), self._target())

    def put_points(
        self,
        ids: ArrayLike,
        coordinates: ArrayLike,
        properties: Iterable[PropertiesLike] | None = None,
        *,
        durability: Durability = "synced",
    ) -> None:
        """Adds or replaces many points in one atomic batch. Needs NumPy.

        Args:
            ids: n ids; an array of integers is fastest.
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
        """Loads OSM, GeoJSON, table and GIS files, detecting each format from the content.

        `files` is a path, several paths, or one Arrow stream: a pyarrow or Polars table, a DuckDB
        relation, the result of a query, or `to_arrow()` of a GeoDataFrame.

        The ingest is atomic. On return every feature is on disk; after an error or Ctrl-C the store
        is unchanged.

        Each option matches the `varve ingest` flag of the same name: `format`, `crs`, `layer`,
        `all_layers`, `encoding`, `id_property`, `new_ids`, `skip_invalid`, `all_nodes`,
        `keep_incomplete`, `updatable`, `x_column`, `y_column`, `wkt_column` and `separator`.

        Args:
            layer: The name of a layer, or a list of names.
            crs: The coordinate system of the input, in any form that `export` takes.
            bbox, where, filter, type: Store only the features that match, as in `query`.
            replace: Erase the stored features too, so that only these files' features remain.
            region: As for `apply`.
        """
        plain = _keywords.ingest_options(options)
        if is_stream(files):
            return IngestReport(**self._database.ingest_stream(files.__arrow_c_stream__(), plain))
        return IngestReport(**_parquet.ingest(self._database, paths_of(files), plain))

    def apply(
        self, files: PathLike | Iterable[PathLike], **options: Unpack[ChangeOptions]
    ) -> IngestReport:
        """Applies OSM change files atomically to a store that an `updatable` ingest has filled.

        A folder stands for the change files in it that are newer than the store. Raises
        `NotFoundError` if the store is not updatable.

        Args:
            changes: A file that receives each changed feature, before and after, as JSON lines.
            strict: Raise, instead of warning, if a sequence number is missing.
            dry_run: Report what would change, and leave the store unchanged.
            region: A box, a shape, or the path of a .poly or GeoJSON file. The store saves the
                region, and adds a new feature only if the feature meets it. "none" removes the
                saved region.
            bbox: A window that takes the place of the saved region for this call.
        """
        plain = _keywords.change_options(options)
        return IngestReport(**self._database.apply(paths_of(files), plain))

    def refresh(self) -> bool:
        """Makes a read-only `Database` see the writes made before this call.

        Snapshots and results keep their state. Returns False if nothing was new, and always for a
        writable `Database`.
        """
        return self._database.refresh()

    def snapshot(self) -> Snapshot:
        """Returns a view of the store as it is now, which later writes do not change."""
        return Snapshot(self._database.snapshot(), self._is_geographic)

    def stats(self) -> dict[str, Any]:
        """Returns `features`, `bytes`, `extent`, and the runs of the `primary` and the `indexes`.

        `osm` holds the `timestamp` and the `sequence` of an updatable store, and is otherwise None.
        """
        return {**self._database.stats(), "osm": self._database.osm_state()}

    def configure(self, **options: Unpack[StoreOptions]) -> None:
        """Changes the given options of `varve.create` atomically, and keeps the other options."""
        self._database.configure(_keywords.store_options(options))

    def indexes(self) -> list[dict[str, Any]]:
        """Lists the spatial indexes, "default" first, each with `name`, options and `where`."""
        names = ("name", *IndexOptions.__annotations__, "where")
        return [{name: index[name] for name in names} for index in self.stats()["indexes"]]

    def check(self) -> list[str]:
        """Verifies this store as `varve.check` does, and returns a message for each fault."""
        return check(self._folder)

    def add_index(
        self, name: str, *, where: Where | None = None, **options: Unpack[IndexOptions]
    ) -> None:
        """Builds another spatial index, which every later write updates.

        With `where`, the index holds only the matching features. The options are the index settings
        of `varve.create`. Raises `AlreadyExistsError` if the name is taken.
        """
        conditions = _keywords.conditions_of(where or (), "where")
        self._database.add_index(name, _keywords.index_options(options), conditions)

    def drop_index(self, name: str) -> None:
        """Removes an index and frees its files.

        Raises `InvalidArgumentError` for "default", and for a name that no index has.
        """
        self._database.drop_index(name)

    def compact(self) -> None:
        """Merges each tree into one run, dropping erased and replaced entries. Writers wait."""
        self._database.compact()

    def upgrade(self) -> bool:
        """Rewrites the store in the newest format version, which earlier releases cannot open.

        The upgrade is atomic, and needs as much free disk as the store takes. Returns False, and
        changes nothing, if the store already has that version.
        """
        return self._database.upgrade()

    def backup(self, destination: PathLike) -> None:
        """Copies the store, as it is now, to a new or empty folder. Writes go on meanwhile."""
        self._database.backup(path_of(destination))

    def _target(self) -> Target:
        return Target(self._is_geographic, lambda: self.count(limit=1) == 0)
