"""An open sharded store."""

from __future__ import annotations

import os
import uuid
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from .. import _keywords, _native
from .._batch import OMITTED, Batch, Target, puts_of
from .._errors import ClosedError, InvalidArgumentError, NotFoundError, ReadOnlyError
from .._feature import Feature
from .._join import JoinCounts, JoinPairs, places_of, refuse_input_conditions
from .._keywords import (
    ChangeOptions,
    Durability,
    Filters,
    IngestOptions,
    JoinFilters,
    Plain,
    Query,
    StoreOptions,
)
from .._points import points_of
from .._report import IngestReport
from .._results import FeatureList
from .._values import (
    Features,
    GeometryLike,
    Id,
    IdLike,
    PathLike,
    PropertiesLike,
    key_of,
    listed_paths,
    path_of,
    paths_of,
    wrong_type,
)
from . import _answers, _joins, _osm
from ._layout import MAX_SHARDS, Layout, create_layout, read_layout
from ._tasks import run, run_all, submit
from ._writer import Writer

if TYPE_CHECKING:
    from distributed import Client, Future
    from geopandas import GeoDataFrame
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


def create(
    client: Client, path: PathLike, shards: int, **options: Unpack[StoreOptions]
) -> ShardedDatabase:
    """Creates a store of `shards` ordinary stores, in a folder that is empty or does not exist.

    The options are those of `varve.create`, and apply to each shard. The number of shards cannot be
    changed later, and is the most threads that can write at once. Only the workers need to see the
    folder; a relative path is resolved against the client's working folder.
    """
    _check_client(client)
    count = _keywords.count_of(shards, "shards")
    if not 1 <= count <= MAX_SHARDS:
        raise InvalidArgumentError(f"shards must be from 1 to {MAX_SHARDS}, and is {count}")
    layout = Layout(_folder_of(path), count, _keywords.store_options(options))
    _native.check_options(layout.options)
    run(client, partial(create_layout, layout, uuid.uuid4().hex))
    return ShardedDatabase(client, layout, False)


def open(client: Client, path: PathLike, *, read_only: bool = False) -> ShardedDatabase:
    """Opens a sharded store. Any number of clients may have it open, and write to it."""
    _check_client(client)
    return ShardedDatabase(client, run(client, partial(read_layout, _folder_of(path))), read_only)


class ShardedDatabase:
    """An open sharded store, from `varve.dask.create` or `open`. A `with` block closes it.

    The calls work like those of `varve.Database`, and return once the workers are done. Every write
    is synced, whatever its `durability`. Each shard applies its part of a write atomically and
    exactly once. The shards do not commit together, so a query may see some shards before a write
    and others after it.

    Malformed files, geometries and properties are refused before any shard changes, but a
    coordinate outside the range of degrees in a batch is refused only by its own shard. If a call
    fails after a worker has died, that worker's part may still be applied by the shard's next
    write.

    With `distributed=True` a read returns at once, with a list of futures whose results stay on the
    workers. There is one future for each shard, or a single future if `limit` or `nearest` cuts the
    answer. A result that is lost with its worker is recomputed from the shard's state at that time.
    """

    def __init__(self, client: Client, layout: Layout, is_read_only: bool) -> None:
        self._client = client
        self._layout = layout
        self._writer = None if is_read_only else Writer(client, layout)
        self._is_closed = False

    def __enter__(self) -> ShardedDatabase:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<varve.dask.ShardedDatabase '{self._layout.folder}', {self._layout.shards} shards>"

    @property
    def shard_paths(self) -> list[Path]:
        """The shards' folders, which `varve.open` and the command line can read."""
        return [self._layout.shard(number) for number in range(self._layout.shards)]

    def close(self) -> None:
        """Removes this opening's temporary files. The client stays open."""
        self._is_closed = True
        if self._writer is not None:
            self._writer.close()

    def ingest(
        self,
        files: PathLike | Iterable[PathLike | Iterable[PathLike]],
        **options: Unpack[IngestOptions],
    ) -> IngestReport:
        """Loads files in parallel, with the options of `Database.ingest` except `replace`.

        Each file is read separately, so give OSM files that complete one another as one inner list.
        Otherwise an object in two files comes from the later file, whatever its version, and counts
        as replaced. No shard changes until every file has been read without an error.

        Fresh ids come from one counter for all shards, in the order of the files. They are above
        every `auto:N` that the store has held or the files contain, and N must be below 2**58.

        With `updatable`, one worker reads all the files together. A store takes only one such
        ingest.
        """
        plain = _keywords.ingest_options(options)
        if plain.get("replace"):
            raise InvalidArgumentError("the shards do not commit together, so no `replace`")
        groups = [_for_workers(group) for group in listed_paths(files)]
        return self._writable().ingest(groups, plain)

    def apply(
        self, files: PathLike | Iterable[PathLike], **options: Unpack[ChangeOptions]
    ) -> IngestReport:
        """Applies OSM change files like `Database.apply`, but atomically only within each shard.

        If the call fails after reading the files, the next call brings every shard up to date, and
        its `changes` file starts with the failed call's lines. The report's `overwritten` is always
        0, because edits to the shards do not reach the store that holds the OSM objects.
        """
        return self._writable().apply(_for_workers(files), _keywords.change_options(options))

    def osm_state(self) -> dict[str, Any] | None:
        """Returns the `timestamp` and the `sequence` of an updatable store, and otherwise None."""
        self._require_open()
        return run(self._client, partial(_osm.state, self._layout))

    def put(
        self,
        id: IdLike | Features,
        geometry: GeometryLike | None = OMITTED,
        properties: PropertiesLike = OMITTED,
        *,
        durability: Durability = "synced",
    ) -> None:
        """As `Database.put`. Several features are atomic only within each shard."""
        puts = puts_of(id, geometry, properties, self._target())
        self._writable(durability).write(puts)

    def erase(self, id: IdLike, *, durability: Durability = "synced") -> None:
        """Removes the feature with this id. It is not an error if there is none."""
        self._writable(durability).write([(key_of(id), None, None)])

    def batch(self, *, durability: Durability = "synced") -> Batch:
        """As `Database.batch`, but atomic only within each shard."""
        return Batch(self._writable(durability).write, self._target())

    def put_points(
        self,
        ids: ArrayLike,
        coordinates: ArrayLike,
        properties: Iterable[PropertiesLike] | None = None,
        *,
        durability: Durability = "synced",
    ) -> None:
        """As `Database.put_points`, but atomic only within each shard."""
        keys, rows, texts = points_of(ids, coordinates, properties)
        listed = keys if isinstance(keys, list) else keys.tolist()
        puts = zip(listed, rows.tolist(), texts or ["{}"] * len(rows))
        self._writable(durability).write(list(puts))

    def get(self, id: IdLike) -> Feature | None:
        """Returns the feature with this id, or None. Only one shard is asked."""
        self._require_open()
        return run(self._client, partial(_answers.get, self._layout, key_of(id)))

    @overload
    def count(self, *, distributed: Literal[False] = False, **query: Unpack[Query]) -> int:
        ...

    @overload
    def count(self, *, distributed: Literal[True], **query: Unpack[Query]) -> list[Future]:
        ...

    def count(self, *, distributed: bool = False, **query: Unpack[Query]) -> Any:
        """Returns the number of matching features. Takes the keywords of `Database.query`."""
        return self._ask(self._query_of(query), "count", distributed)

    @overload
    def ids(self, *, distributed: Literal[False] = False, **query: Unpack[Query]) -> list[Id]:
        ...

    @overload
    def ids(self, *, distributed: Literal[True], **query: Unpack[Query]) -> list[Future]:
        ...

    def ids(self, *, distributed: bool = False, **query: Unpack[Query]) -> Any:
        """Returns a list of the matching features' ids. Takes the keywords of `Database.query`."""
        return self._ask(self._query_of(query), "ids", distributed)

    @overload
    def query(self, *, distributed: Literal[False] = False, **query: Unpack[Query]) -> FeatureList:
        ...

    @overload
    def query(self, *, distributed: Literal[True], **query: Unpack[Query]) -> list[Future]:
        ...

    def query(self, *, distributed: bool = False, **query: Unpack[Query]) -> Any:
        """Lists the matching features, with the keywords and order of `Database.query`."""
        return self._ask(self._query_of(query), "features", distributed)

    @overload
    def nearest(
        self,
        near: GeometryLike,
        k: int = 1,
        *,
        distributed: Literal[False] = False,
        **filters: Unpack[Filters],
    ) -> FeatureList:
        ...

    @overload
    def nearest(
        self,
        near: GeometryLike,
        k: int = 1,
        *,
        distributed: Literal[True],
        **filters: Unpack[Filters],
    ) -> list[Future]:
        ...

    def nearest(
        self,
        near: GeometryLike,
        k: int = 1,
        *,
        distributed: bool = False,
        **filters: Unpack[Filters],
    ) -> Any:
        """Returns the `k` features of all shards closest to a point or a shape, closest first."""
        return self._ask(_keywords.nearest_query(near, k, filters), "features", distributed)

    @overload
    def to_geodataframe(
        self, *, distributed: Literal[False] = False, **query: Unpack[Query]
    ) -> GeoDataFrame:
        ...

    @overload
    def to_geodataframe(
        self, *, distributed: Literal[True], **query: Unpack[Query]
    ) -> list[Future]:
        ...

    def to_geodataframe(self, *, distributed: bool = False, **query: Unpack[Query]) -> Any:
        """Returns the matching features as a frame like `Database.to_geodataframe`."""
        return self._ask(self._query_of(query), "frame", distributed)

    def tags(self, key: str | None = None, **query: Unpack[Query]) -> dict[str, int]:
        """As `Database.tags`, but `nearest` raises `InvalidArgumentError`."""
        self._require_open()
        plain = self._query_of(query)
        if "nearest" in plain:
            raise InvalidArgumentError("the tags of a sharded store take no nearest")
        limit = plain.pop("limit", None)
        layout = self._layout
        counts: Counter[str] = Counter()
        shards = range(layout.shards)
        calls = (partial(_answers.tags, layout, shard, key, plain) for shard in shards)
        for part in run_all(self._client, calls):
            counts.update(part)
        return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0]))[:limit])

    def join(
        self, input: object, *, keep_unmatched: bool = False, **options: Unpack[JoinFilters]
    ) -> JoinPairs:
        """As `Database.join`, for an array, shapes or a frame.

        Each input is sent only to the shards whose extent it can reach.
        """
        places, plain = self._join_of(input, {**options, "keep_unmatched": keep_unmatched})
        return _joins.join(self._client, self._layout, places, plain)

    def join_counts(self, input: object, **options: Unpack[JoinFilters]) -> JoinCounts:
        """As `Database.join_counts`, for an array, shapes or a frame."""
        return _joins.join_counts(self._client, self._layout, *self._join_of(input, options))

    def _join_of(self, input: object, keywords: Mapping[str, object]) -> tuple[Any, Plain]:
        self._require_open()
        plain, of_input = _keywords.join_options(keywords)
        refuse_input_conditions(of_input)
        return places_of(input, self._layout.is_geographic), plain

    def _target(self) -> Target:
        return Target(self._layout.is_geographic, lambda: self.count(limit=1) == 0)

    def _query_of(self, keywords: Mapping[str, object]) -> Plain:
        query = _keywords.query_of(keywords, self._layout.is_geographic)
        if "geometry_of" in query and "geometry" not in query:  # Only one shard has that feature.
            key = query.pop("geometry_of")
            feature = run(self._client, partial(_answers.get, self._layout, key))
            if feature is None:
                raise NotFoundError(f"there is no feature {key!r} to take the geometry of")
            if feature.geometry is None:
                raise InvalidArgumentError(f"the feature {key!r} has no geometry")
            query["geometry"] = feature.geometry.wkt
        return query

    def _warn_of_hints(self, filter: str) -> None:
        """A hint is about keys that no feature has, so it counts only if every shard gives it."""
        layout = self._layout
        calls = (partial(_answers.hints, layout, shard, filter) for shard in range(layout.shards))
        first, *others = run_all(self._client, calls)
        for hint in first:
            if all(hint in other for other in others):
                warnings.warn(hint, stacklevel=4)

    def _ask(self, query: Plain, form: _answers.Form, is_distributed: bool) -> Any:
        self._require_open()
        client, layout = self._client, self._layout
        shards = range(layout.shards)
        if is_distributed and _answers.cap_of(query) is None:
            answers = (partial(_answers.answer, layout, shard, query, form) for shard in shards)
            return [submit(client, answer) for answer in answers]
        searches = (partial(_answers.search, layout, shard, query, form) for shard in shards)
        merge = partial(_answers.merge, layout, query, form)
        if is_distributed:
            return [submit(client, merge, *(submit(client, search) for search in searches))]
        parts = run_all(client, searches)
        if "filter" in query and not any(part.count for part in parts):
            self._warn_of_hints(query["filter"])
        return merge(*parts)

    def _require_open(self) -> None:
        if self._is_closed:
            raise ClosedError(f"{self._layout.folder} has been closed")

    def _writable(self, durability: Durability = "synced") -> Writer:
        _keywords.is_synced(durability)  # Only checked: a worker syncs every write.
        self._require_open()
        if self._writer is None:
            raise ReadOnlyError(f"{self._layout.folder} is open read-only")
        return self._writer


def _folder_of(path: PathLike) -> Path:
    """The workers may have other working folders."""
    return Path(os.fsdecode(path_of(path))).absolute()


def _for_workers(files: PathLike | Iterable[PathLike]) -> list[bytes]:
    paths = paths_of(files)
    if b"-" in paths:
        raise InvalidArgumentError("the workers cannot read standard input")
    return [os.path.join(os.getcwdb(), path) for path in paths]


def _check_client(client: Client) -> None:
    if not hasattr(client, "submit") or not hasattr(client, "gather"):
        raise wrong_type("the first argument", "a distributed.Client", client)
    if client.asynchronous:
        raise InvalidArgumentError("the calls of varve.dask wait, so the client cannot be async")
