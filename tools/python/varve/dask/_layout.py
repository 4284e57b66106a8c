"""The folder of a sharded store: its contents, and how it is created and recognised.

- `shards.json` holds the format version, the number of shards and their options.
- `shard-0000` and so on are the stores. A feature's shard is the CRC-32 of its id, as UTF-8 text,
  modulo the number of shards.
- `fresh-ids.json` holds the counter of fresh ids.
- `osm/` is the store that takes change files, and `undelivered/` lists its changes that some shard
  may lack. Only an updatable store has these two folders.
- `turns/` holds locks and pending changes.
- `made-by-*` marks which call of `create` claimed the folder.
- `writers/` holds each writer's outcomes and temporary files until `close`.
"""

from __future__ import annotations

import os
import shutil
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .. import _native
from .._errors import AlreadyExistsError, CorruptError, NewerFormatError, NotFoundError
from .._keywords import Plain
from .._values import Key
from . import _files

FORMAT_VERSION = 1

# Each query is a task for every shard, and an ingest writes a piece of each file for every shard.
MAX_SHARDS = 4096

_DESCRIPTION = "shards.json"


@dataclass(frozen=True)
class Layout:
    folder: Path
    shards: int
    options: Plain

    @property
    def is_geographic(self) -> bool:
        return "planar" not in self.options

    @property
    def fresh_ids(self) -> Path:
        return self.folder / "fresh-ids.json"

    @property
    def lock(self) -> Path:
        """Covers the files that belong to no shard."""
        return self.folder / "turns" / "lock"

    @property
    def osm(self) -> Path:
        """The updatable store that change files are applied to, if there is one."""
        return self.folder / "osm"

    @property
    def osm_lock(self) -> Path:
        return self.folder / "turns" / "osm.lock"

    @property
    def undelivered(self) -> Path:
        """Lists of changes to that store which some shard may not have yet."""
        return self.folder / "undelivered"

    def shard(self, number: int) -> Path:
        return self.folder / f"shard-{number:04}"

    def shard_lock(self, number: int) -> Path:
        return self.folder / "turns" / f"{number:04}.lock"

    def pending(self, number: int) -> Path:
        return self.folder / "turns" / f"{number:04}.json"

    def writer(self, name: str) -> Path:
        return self.folder / "writers" / name

    def shard_of(self, key: Key) -> int:
        """By the id's text, so that 42 and "42" meet. native/splitter.cpp has the same rule."""
        # The shard refuses an id with a surrogate, as a single store does.
        text = key if isinstance(key, bytes) else str(key).encode(errors="surrogatepass")
        return zlib.crc32(text) % self.shards


def create_layout(layout: Layout, token: str) -> None:
    """Run again with the same token, it finishes what it had begun, and harms no later write."""
    folder = layout.folder
    if not folder.parent.is_dir():
        raise NotFoundError(f"cannot create {folder}: the workers see no folder {folder.parent}")
    with suppress(FileExistsError):
        folder.mkdir()
    _claim(folder, token)
    for name in ("turns", "writers"):
        (folder / name).mkdir(exist_ok=True)
    with _files.locked(layout.lock):
        if (folder / _DESCRIPTION).exists():
            return
        for number in range(layout.shards):
            shutil.rmtree(layout.shard(number), ignore_errors=True)
            _native.create(os.fsencode(layout.shard(number)), layout.options).close()
        _files.save(layout.fresh_ids, {"last": 0})
        _files.sync(folder.parent)
        _files.save(
            folder / _DESCRIPTION,
            {"format_version": FORMAT_VERSION, "shards": layout.shards, "options": layout.options},
        )


def _claim(folder: Path, token: str) -> None:
    """Of several that would make a store in one folder, only one gets past this."""
    if not folder.is_dir():
        raise AlreadyExistsError(f"{folder} is a file, and a sharded store is a folder")
    claim = folder / f"made-by-{token}"
    if claim.exists():
        return
    if not os.listdir(folder):
        claim.touch()
        if os.listdir(folder) == [claim.name]:
            return
        claim.unlink()
    if (folder / _DESCRIPTION).exists():
        raise AlreadyExistsError(f"{folder} is a sharded store already")
    raise AlreadyExistsError(f"{folder} is not a sharded store, and is not empty")


def read_layout(folder: Path) -> Layout:
    file = folder / _DESCRIPTION
    members = _files.load(file)
    if members is None:
        raise NotFoundError(f"{folder} is not a sharded store: {_what_else(folder)}")
    version, shards, options = map(members.get, ("format_version", "shards", "options"))
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise NewerFormatError(
            f"{file} has format version {version}, and this release reads {FORMAT_VERSION}"
        )
    if version != FORMAT_VERSION or not isinstance(shards, int) or not isinstance(options, dict):
        raise CorruptError(f"{file} is damaged: it lacks the version, the shards or the options")
    layout = Layout(folder, shards, options)
    for number in range(shards):
        if not layout.shard(number).is_dir():
            raise CorruptError(f"{folder} has lost its shard {layout.shard(number).name}")
    if shards < 1 or layout.shard(shards).exists():
        raise CorruptError(f"{file} is damaged: there are more shards than its {shards}")
    return layout


def _what_else(folder: Path) -> str:
    if not folder.exists():
        return "the workers see no such folder"
    try:
        _native.open(os.fsencode(folder), True).close()
    except NotFoundError:
        return f"it has no {_DESCRIPTION}"
    return "it is a single store, which varve.open opens"
