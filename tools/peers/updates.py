#!/usr/bin/env python3
"""Times OSM change files: `varve apply` beside `osm2pgsql --append` on PostGIS.

docs/benchmark.md has the method. A peer that is not installed is skipped by name.
"""

import argparse
import os
import shutil
import statistics
import sys
import time
from collections.abc import Iterable
from pathlib import Path

from files import Command, Row, output_of
from psql import POSTGIS, psql


def pieces_of(diff: Path, count: int, folder: Path) -> list[Path]:
    """Cuts a change file into smaller ones, in the order of its objects' timestamps."""
    lines = output_of(["osmium", "cat", "-f", "opl", diff]).splitlines(keepends=True)
    lines.sort(key=lambda line: next((f for f in line.split(" ") if f.startswith("t")), ""))
    pieces = []
    for number in range(count):
        text = folder / "piece.opl"
        start, end = (len(lines) * at // count for at in (number, number + 1))
        text.write_text("".join(lines[start:end]))
        pieces.append(folder / f"{number:04}.osc.gz")
        output_of(["osmium", "sort", text, "-o", pieces[-1]])
    return pieces


def seconds_of(commands: Iterable[Command]) -> float:
    os.sync()
    start = time.perf_counter()
    for command in commands:
        output_of(command)
    return time.perf_counter() - start


def varve_seconds(varve: Path, store: Path, extract: Path, diffs: list[Path], dump: str) -> float:
    shutil.rmtree(store, ignore_errors=True)
    output_of([varve, "ingest", store, extract, "--updatable"])
    seconds = seconds_of([varve, "apply", store, diff] for diff in diffs)
    if output_of([varve, "query", store]) != dump:
        sys.exit("benchmark: error: the store differs from an ingest of osmium's changed extract")
    return seconds


def osm2pgsql_seconds(extract: Path, diffs: list[Path], ways: int) -> float | None:
    if POSTGIS is None or shutil.which("osm2pgsql") is None:
        return None
    command = ["osm2pgsql", "--hstore", "--slim", "--database", POSTGIS]
    output_of([*command, extract])
    seconds = seconds_of([*command, "--append", diff] for diff in diffs)
    if int(psql(POSTGIS, "SELECT count(*) FROM planet_osm_ways")) != ways:
        sys.exit("benchmark: error: osm2pgsql has other ways than osmium's changed extract")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("varve", type=Path)
    parser.add_argument("folder", type=Path, help="an empty one, for the stores")
    parser.add_argument("extract", type=Path)
    parser.add_argument("diff", type=Path)
    parser.add_argument("--pieces", type=int, default=300)
    parser.add_argument("--runs", type=int, default=3, help="of the whole file")
    given = parser.parse_args()

    changed = given.folder / "changed.osm.pbf"
    output_of(["osmium", "apply-changes", given.extract, given.diff, "-o", changed])
    output_of([given.varve, "ingest", given.folder / "fresh.varve", changed])
    dump = output_of([given.varve, "query", given.folder / "fresh.varve"])
    ways = int(output_of(["osmium", "fileinfo", "-e", "-g", "data.count.ways", changed]))
    store = given.folder / "updated.varve"

    def row(work: str, diffs: list[Path], runs: int) -> Row:
        ours, theirs = [], []
        for _ in range(runs):
            ours.append(varve_seconds(given.varve, store, given.extract, diffs, dump))
            if (seconds := osm2pgsql_seconds(given.extract, diffs, ways)) is not None:
                theirs.append(seconds)
        peer = statistics.median(theirs) if theirs else None
        return Row(work, statistics.median(ours), "`osm2pgsql --append`", peer)

    print("| work | varve | peer | | varve is better by |")
    print("| --- | ---: | --- | ---: | ---: |")
    print(row("the changes as one file, s", [given.diff], given.runs), flush=True)
    pieces = pieces_of(given.diff, given.pieces, given.folder)
    print(row(f"as {given.pieces} files, each by its own command, s", pieces, 1))


if __name__ == "__main__":
    main()
