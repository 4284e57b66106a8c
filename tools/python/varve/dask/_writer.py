"""The client's side of writing: which tasks make up a batch or an ingest, and in what order."""

from __future__ import annotations

import threading
import time
import uuid
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING

from .._batch import Operation, encoded
from .._errors import ClosedError
from .._keywords import Plain
from .._report import IngestReport
from . import _fresh_ids, _ledger, _osm, _staging
from ._layout import Layout
from ._ledger import Change, Outcome, Ticket
from ._staging import Staged
from ._tasks import run, run_all

if TYPE_CHECKING:
    from distributed import Client


class Writer:
    """Sends one change at a time, as the ledger requires. Safe to share between threads.

    Each step's results are fetched before the next starts, so that no task depends on another, and
    Dask has no cause to run one again once a call has returned.
    """

    def __init__(self, client: Client, layout: Layout) -> None:
        self._client = client
        self._layout = layout
        self._name = uuid.uuid4().hex
        self._lock = threading.Lock()
        self._changes = 0
        self._is_closed = False

    def write(self, operations: list[Operation]) -> None:
        encoded(operations)  # What can be refused here is refused before any shard has its share.
        shares = defaultdict(list)
        for operation in operations:
            shares[self._layout.shard_of(operation[0])].append(operation)
        puts = (key for key, _, properties in operations if properties is not None)
        seen = max(map(_fresh_ids.number_of, puts), default=0)
        with self._turn() as ticket:
            self._reserve(ticket, seen, 0)
            self._change(ticket, {at: _ledger.batch_change(share) for at, share in shares.items()})

    def ingest(self, groups: list[list[bytes]], options: Plain) -> IngestReport:
        start = time.monotonic()
        with self._turn() as ticket, self._workspace(ticket) as workspace:
            is_updatable = options.get("updatable", False)
            if is_updatable:
                run(self._client, partial(_osm.refuse_second_ingest, self._layout))
                groups = [[file for group in groups for file in group]]
            stage = partial(_staging.stage, self._layout, workspace)
            staged = run_all(self._client, (partial(stage, files, options) for files in groups))
            pieces = self._split(ticket, workspace, staged)
            if not is_updatable:
                run(self._client, partial(_staging.discard, [one.folder for one in staged]))
            outcomes = self._change(
                ticket, {shard: _ledger.load_change(paths) for shard, paths in pieces.items()}
            )
            if is_updatable:
                run(self._client, partial(_osm.adopt, self._layout, staged[0].folder))
        return _report_of(staged, outcomes, time.monotonic() - start)

    def apply(self, files: list[bytes], options: Plain) -> IngestReport:
        start = time.monotonic()
        layout = self._layout
        with self._turn() as ticket:
            applied = run(self._client, partial(_osm.apply, layout, files, options))
            copies = {at: _ledger.copy_change(layout.osm, ids) for at, ids in applied.ids.items()}
            self._change(ticket, copies)
            run(self._client, partial(_osm.forget, layout, applied.lists))
        return replace(applied.report, seconds=time.monotonic() - start)

    def close(self) -> None:
        with self._lock:
            was_closed, self._is_closed = self._is_closed, True
            if not was_closed and self._changes > 0 and self._client.status == "running":
                run(self._client, partial(_ledger.dismiss, self._layout, self._name))

    @contextmanager
    def _turn(self) -> Iterator[Ticket]:
        with self._lock:
            if self._is_closed:
                raise ClosedError(f"{self._layout.folder} has been closed")
            if self._changes == 0:
                run(self._client, partial(_ledger.enrol, self._layout, self._name))
            self._changes += 1
            yield Ticket(self._name, self._changes)

    @contextmanager
    def _workspace(self, ticket: Ticket) -> Iterator[Path]:
        """After Ctrl-C it is left to `close`, since the workers may be busy for long."""
        workspace = self._layout.writer(ticket.writer) / f"ingest-{ticket.number}"
        discard = partial(_staging.discard, [workspace])
        try:
            yield workspace
        except Exception:
            if self._client.status == "running":
                run(self._client, discard)
            raise
        run(self._client, discard)

    def _reserve(self, ticket: Ticket, seen: int, count: int) -> int:
        if seen == 0 and count == 0:
            return 0
        token = f"{ticket.writer}-{ticket.number}"
        return run(self._client, partial(_fresh_ids.reserve, self._layout, seen, count, token))

    def _split(
        self, ticket: Ticket, workspace: Path, staged: list[Staged]
    ) -> dict[int, list[Path]]:
        """Each shard's pieces, in the order of the files, so that the last with an id wins."""
        counts = [one.unnamed for one in staged]
        seen = max((one.highest_named for one in staged), default=0)
        bases = accumulate(counts, initial=self._reserve(ticket, seen, sum(counts)))
        split = partial(_staging.split, self._layout, workspace)
        calls = (partial(split, one, base) for one, base in zip(staged, bases))
        pieces = defaultdict(list)
        for of_file in run_all(self._client, calls):
            for shard, piece in of_file.items():
                pieces[shard].append(piece)
        return pieces

    def _change(self, ticket: Ticket, changes: Mapping[int, Change]) -> list[Outcome]:
        change = partial(_ledger.change_shard, self._layout)
        return run_all(self._client, (partial(change, at, ticket, changes[at]) for at in changes))


def _report_of(staged: list[Staged], outcomes: list[Outcome], seconds: float) -> IngestReport:
    reports = [one.report for one in staged]
    skipped = sum((Counter(report.skipped) for report in reports), Counter[str]())
    warnings = [warning for report in reports for warning in report.warnings]
    if len(reports) > 1 and skipped["missing-nodes"] > 0:
        warnings.append(
            "some ways lack nodes, and each file was read by itself; to have OSM files complete "
            "one another, give them as one inner list"
        )
    return IngestReport(
        inserted=sum(outcome["inserted"] for outcome in outcomes),
        replaced=sum(outcome["replaced"] for outcome in outcomes)
        + sum(report.replaced for report in reports),
        deleted=0,
        skipped=dict(skipped),
        warnings=warnings,
        seconds=seconds,
    )
