"""The tasks that apply OSM change files.

A way and its nodes lie in different shards, so the objects are kept together in one more store,
which is updatable. Change files are applied to that, and each shard then copies from it the present
state of the features that have changed. The list of those is on disk before that store commits, and
is removed only once every shard has copied them. So a call that dies is finished by the next, and
copying twice does no harm.
"""

from __future__ import annotations

import json
import os
import shutil
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import _native
from .._errors import InvalidArgumentError, NotFoundError
from .._keywords import Plain
from .._report import IngestReport
from . import _files, _ledger
from ._layout import Layout


@dataclass(frozen=True)
class Applied:
    report: IngestReport
    lists: list[Path]
    ids: dict[int, list[str]]  # Those in the lists, by shard.


def refuse_second_ingest(layout: Layout) -> None:
    if layout.osm.exists():
        raise InvalidArgumentError(
            f"{layout.folder} is `updatable` already, and a sharded store takes only one such "
            "ingest; give it all the extracts in one call"
        )


def adopt(layout: Layout, staged: Path) -> None:
    """Keeps the store that an updatable ingest has read its files into."""
    with _files.locked(layout.osm_lock):
        if staged.exists():  # Otherwise an earlier run of this task has moved it.
            refuse_second_ingest(layout)
            staged.rename(layout.osm)
        _files.sync(layout.folder)


def state(layout: Layout) -> dict[str, Any] | None:
    return _native.open(os.fsencode(layout.osm), True).osm_state() if layout.osm.exists() else None


def apply(layout: Layout, files: list[bytes], options: Plain) -> Applied:
    if not layout.osm.exists():
        raise NotFoundError(
            f"{layout.folder} does not keep what change files need; ingest the extract with "
            "`updatable`"
        )
    with _files.locked(layout.osm_lock), _ledger.opened(layout.osm) as store:
        if options.get("dry_run"):
            return Applied(IngestReport(**store.apply(files, options)), [], {})
        layout.undelivered.mkdir(exist_ok=True)
        _files.sync(layout.folder)
        # The names keep the lists in order, even if the workers' clocks differ.
        last = max((int(old.stem) for old in _lists(layout)), default=0)
        new = layout.undelivered / f"{max(last + 1, time.time_ns()):020}.jsonl"
        report = IngestReport(**store.apply(files, {**options, "changes": os.fsencode(new)}))
        lists = _lists(layout)
        if "changes" in options:
            _join(lists, Path(os.fsdecode(options["changes"])))
        ids = defaultdict(list)
        for id in dict.fromkeys(_ids_in(lists)):
            ids[layout.shard_of(id)].append(id)
    return Applied(report, lists, dict(ids))


def forget(layout: Layout, lists: list[Path]) -> None:
    with _files.locked(layout.osm_lock):
        for one in lists:
            one.unlink(missing_ok=True)


def _lists(layout: Layout) -> list[Path]:
    return sorted(layout.undelivered.glob("*.jsonl"))


def _ids_in(lists: list[Path]) -> Iterator[str]:
    for one in lists:
        with one.open("rb") as lines:
            yield from (json.loads(line)["id"] for line in lines)


def _join(lists: list[Path], output: Path) -> None:
    draft = output.with_name(f".{output.name}.draft")
    with draft.open("wb") as joined:
        for one in lists:
            with one.open("rb") as lines:
                shutil.copyfileobj(lines, joined)
    _files.sync(draft)
    draft.replace(output)
