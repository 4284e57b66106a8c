"""Applies a change to one shard exactly once, however often and wherever Dask runs the task.

A writer numbers its changes, and sends a change only when the previous change has ended. Holding
the shard's lock, a task saves its change as pending, applies it, and saves the outcome under the
writer's name. So:

- A task that finds an outcome for its number, or for a later number, writes nothing.
- A task that finds a pending change knows that a worker died while applying it, and applies that
  change first. Nothing can have been written since, so applying it twice alters nothing.
- A task whose writer has closed writes nothing.
"""

from __future__ import annotations

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from .. import _errors, _native
from .._batch import Operation, encoded
from . import _files
from ._allocator import reusing_memory
from ._layout import Layout

# As JSON: {"operations": [...]}, {"pieces": [...]} or {"source": "...", "ids": [...]}.
Change: TypeAlias = dict[str, Any]
Outcome: TypeAlias = dict[str, Any]

# A dying process gives up its locks one by one, so the store's may outlast the shard's a little.
_LOCK_ATTEMPTS = 20
_LOCK_INTERVAL = 0.05


@dataclass(frozen=True)
class Ticket:
    writer: str
    number: int


def batch_change(operations: list[Operation]) -> Change:
    return {
        "operations": [
            ({"number": key.decode()} if isinstance(key, bytes) else key, shape, properties)
            for key, shape, properties in operations
        ]
    }


def load_change(pieces: list[Path]) -> Change:
    return {"pieces": list(map(str, pieces))}


def copy_change(source: Path, ids: list[str]) -> Change:
    """Makes these features what they are in another store when the change is made."""
    return {"source": str(source), "ids": ids}


def enrol(layout: Layout, writer: str) -> None:
    layout.writer(writer).mkdir(parents=True, exist_ok=True)
    _files.sync(layout.writer(writer).parent)


def dismiss(layout: Layout, writer: str) -> None:
    """Its outcomes go all at once, and with them the right of its stray tasks to write."""
    remains = layout.writer(writer + ".closed")
    with suppress(FileNotFoundError):
        layout.writer(writer).rename(remains)
    shutil.rmtree(remains, ignore_errors=True)


def change_shard(layout: Layout, shard: int, ticket: Ticket, change: Change) -> Outcome:
    """Returns how many features a load has `inserted` and `replaced`."""
    with _files.locked(layout.shard_lock(shard)), opened(layout.shard(shard)) as store:
        orphan = _files.load(layout.pending(shard))
        if orphan is not None:
            _settle(layout, shard, store, orphan)
        outcome = _outcome_of(layout, shard, ticket)
        if outcome is None:
            pending = {"writer": ticket.writer, "number": ticket.number, **change}
            if "pieces" in change:
                pending["features"] = store.count({})
            _files.save(layout.pending(shard), pending)
            outcome = _settle(layout, shard, store, pending)
    if "error" in outcome:
        kinds = {kind.__name__: kind for kind in _errors.CLASSES}
        raise kinds.get(outcome["error"], _errors.Error)(outcome["message"])
    return outcome


@contextmanager
def opened(folder: Path) -> Iterator[_native.Database]:
    for attempts_left in reversed(range(_LOCK_ATTEMPTS)):
        try:
            store = _native.open(os.fsencode(folder), False)
            break
        except _errors.LockedError:
            if attempts_left == 0:
                raise
            time.sleep(_LOCK_INTERVAL)
    with closing(store):
        yield store


def _outcome_file(layout: Layout, shard: int, ticket: Ticket) -> Path:
    return layout.writer(ticket.writer) / f"{shard:04}.json"


def _outcome_of(layout: Layout, shard: int, ticket: Ticket) -> Outcome | None:
    """None if the change is still to be made."""
    outcome = _files.load(_outcome_file(layout, shard, ticket))
    if outcome is not None and outcome["number"] >= ticket.number:
        # Nobody waits any more for a change that its writer has sent another after.
        return outcome if outcome["number"] == ticket.number else {}
    if not layout.writer(ticket.writer).exists():
        return _failure(_errors.ClosedError(f"{layout.folder} has been closed"))
    return None


def _settle(layout: Layout, shard: int, store: _native.Database, pending: Change) -> Outcome:
    ticket = Ticket(pending["writer"], pending["number"])
    outcome = _outcome_of(layout, shard, ticket)
    if outcome is None:
        try:
            outcome = _make(store, pending)
        except Exception as error:  # The change's own task raises it, and may be another.
            outcome = _failure(error)
        with suppress(FileNotFoundError):  # The writer has closed meanwhile.
            _files.save(_outcome_file(layout, shard, ticket), {**outcome, "number": ticket.number})
    layout.pending(shard).unlink()
    return outcome


def _make(store: _native.Database, pending: Change) -> Outcome:
    if "operations" in pending:
        operations = [
            (key["number"].encode() if isinstance(key, dict) else key, shape, properties)
            for key, shape, properties in pending["operations"]
        ]
        store.write(encoded(operations), True)
        return {}
    if "source" in pending:
        store.write(encoded(_copies(Path(pending["source"]), pending["ids"])), True)
        return {}
    with reusing_memory():
        report = store.ingest(list(map(os.fsencode, pending["pieces"])), {"format": "geojson"})
    # A second attempt would report as replaced what the first has inserted.
    inserted = store.count({}) - pending["features"]
    return {"inserted": inserted, "replaced": report["inserted"] + report["replaced"] - inserted}


def _copies(source: Path, ids: list[Any]) -> list[Operation]:
    with closing(_native.open(os.fsencode(source), True)) as store:
        rows = store.snapshot().get_many(ids)
    return [(id, str(row[1]), row[2]) if row else (id, None, None) for id, row in zip(ids, rows)]


def _failure(error: Exception) -> Outcome:
    message = str(error) if isinstance(error, _errors.Error) else repr(error)
    return {"error": type(error).__name__, "message": message}
