"""The tasks that turn an input file into a piece for each shard.

A file is read once, into a temporary store, which resolves OSM references and repeated ids as any
ingest does. That store is then split into the pieces. Each run of a task works in a new folder, so
a repeated task never meets the files of an earlier run.
"""

from __future__ import annotations

import os
import secrets
import shutil
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from .. import _native, _parquet
from .._batch import encoded
from .._errors import LimitExceededError
from .._keywords import Plain
from .._report import IngestReport
from .._results import drained
from . import _files, _fresh_ids
from ._allocator import reusing_memory
from ._layout import Layout


@dataclass(frozen=True)
class Staged:
    """The features that came without an id are `auto:(mark + 1)` to `auto:(mark + unnamed)`."""

    folder: Path
    report: IngestReport
    mark: int
    unnamed: int
    highest_named: int  # Of the ids `auto:N` that the file itself has.


@reusing_memory()
def stage(layout: Layout, workspace: Path, files: list[bytes], options: Plain) -> Staged:
    folder = _new_folder(workspace, "staged")
    # Random, so that no file can have ids that pass for those given out here.
    mark = _fresh_ids.LIMIT + secrets.randbelow(_fresh_ids.LIMIT // 2)
    kept = {name: layout.options[name] for name in ("planar", "memory") if name in layout.options}
    with closing(_native.create(os.fsencode(folder), kept)) as store:
        store.write(encoded([(f"auto:{mark}", None, "null"), (f"auto:{mark}", None, None)]), False)
        report = IngestReport(**_parquet.ingest(store, files, options))
        _, highest_named = _native.count_fresh_ids(store, 0, mark)
        unnamed, highest = _native.count_fresh_ids(store, mark, 2**63 - 1)
    if highest_named >= _fresh_ids.LIMIT or highest > mark + unnamed:
        raise LimitExceededError(
            f"{', '.join(map(os.fsdecode, files))}: a sharded store takes ids auto:N only below "
            f"auto:{_fresh_ids.LIMIT}; `new_ids` gives all features fresh ones"
        )
    return Staged(folder, report, mark, unnamed, highest_named)


@reusing_memory()
def split(layout: Layout, workspace: Path, staged: Staged, base: int) -> dict[int, Path]:
    """The pieces by shard, with the unnamed features numbered from `auto:(base + 1)` on."""
    folder = _new_folder(workspace, "pieces")
    pieces: dict[int, Path] = {}
    with closing(_native.open(os.fsencode(staged.folder), True)) as store:
        splitter = _native.Splitter(store, layout.shards, staged.mark, base)
        for position, lines in enumerate(drained(splitter.take)):
            if lines:
                shard = position % layout.shards
                with open(pieces.setdefault(shard, folder / f"{shard:04}.geojsonl"), "ab") as piece:
                    piece.write(lines)
    # A pending load may be finished after a power cut, and a piece cut short would look whole.
    for path in (*pieces.values(), folder):
        _files.sync(path)
    return pieces


def discard(folders: list[Path]) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


def _new_folder(workspace: Path, kind: str) -> Path:
    workspace.mkdir(exist_ok=True)
    folder = workspace / f"{kind}-{secrets.token_hex(8)}"
    folder.mkdir()
    return folder
