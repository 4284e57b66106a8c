#!/usr/bin/env python3
"""Times whole commands on an OSM file and a GeoJSON file: varve's beside its peers'.

docs/benchmark.md has the method. A peer that is not installed is skipped by name.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

# About 40 by 55 metres at middle latitudes.
WINDOW_DEGREES = 0.0005
WINDOWS = 10

# A command is repeated until it has had this long, or has run often enough.
MIN_SECONDS = 10

DATA_LIMIT = ("prlimit", "--data=500000000")

# Set by with-postgis alone, so that no server of the user's is ever touched.
POSTGIS = os.environ.get("VARVE_POSTGIS")


@dataclass
class Row:
    work: str
    ours: float
    peer: str
    theirs: float | None  # None if the peer is not installed.

    def __str__(self) -> str:
        if self.theirs is None:
            cells = ["not installed", ""]
        else:
            cells = [rounded(self.theirs), f"{self.theirs / self.ours:.1f} ×"]
        return f"| {' | '.join([self.work, rounded(self.ours), self.peer, *cells])} |"


def rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def output_of(command: Command) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"benchmark: error: {command[0]} failed: {done.stderr.strip()}")
    return done.stdout


def megabytes_of(path: Path) -> float | None:
    files = list(path.iterdir()) if path.is_dir() else [path] if path.exists() else []
    return sum(file.stat().st_size for file in files) / 1e6 if files else None


@dataclass
class Files:
    varve: Path
    folder: Path
    runs: int

    def seconds_of(self, command: Command, before: Callable[[], object] = tuple) -> float | None:
        """The median of a few runs, or None if the program is not installed."""
        if shutil.which(command[0]) is None:
            return None
        times: list[float] = []
        while len(times) < self.runs and sum(times) < MIN_SECONDS:
            before()
            start = time.perf_counter()
            output_of(command)
            times.append(time.perf_counter() - start)
        return statistics.median_low(times)

    def seconds_to_make(self, result: Path, command: Command) -> float | None:
        def start_afresh() -> None:
            shutil.rmtree(result) if result.is_dir() else result.unlink(missing_ok=True)
            os.sync()

        print(f"making {result.name}", file=sys.stderr)
        return self.seconds_of(command, start_afresh)

    def load_postgis(self, osm: Path, *flags: str) -> tuple[float | None, float | None]:
        """The seconds that osm2pgsql takes, and the megabytes of its tables."""
        if POSTGIS is None or shutil.which("osm2pgsql") is None:
            return None, None
        print("running osm2pgsql", *flags, file=sys.stderr)
        command: Command = ["osm2pgsql", "--hstore", *flags, "--database", POSTGIS, osm]
        seconds = self.seconds_of(command, os.sync)
        size = (
            "SELECT sum(pg_total_relation_size(oid)) FROM pg_class"
            " WHERE relkind = 'r' AND relname LIKE 'planet_osm_%'"
        )
        return seconds, int(output_of(["psql", "-XAtc", size, POSTGIS])) / 1e6

    def ingest(self, name: str, *arguments: str | Path, limit: Command = ()) -> tuple[float, float]:
        """The seconds that it takes, and the megabytes of the store."""
        store = self.folder / name
        seconds = self.seconds_to_make(store, [*limit, self.varve, "ingest", store, *arguments])
        megabytes = megabytes_of(store)
        if seconds is None or megabytes is None:
            sys.exit(f"benchmark: error: cannot run {(*limit, self.varve)[0]}")
        return seconds, megabytes

    def convert(self, source: Path, result: Path) -> float | None:
        # No journal, one transaction and a large cache; the OSM reader's own store stays in memory.
        settings = ["OGR_SQLITE_JOURNAL OFF", "OGR_SQLITE_CACHE 512", "OSM_MAX_TMPFILE_SIZE 2000"]
        flags = [word for setting in settings for word in ["--config", *setting.split()]]
        command: Command = ["ogr2ogr", *flags, "-gt", "unlimited", result, source]
        return self.seconds_to_make(result, command)

    def osm_rows(self, osm: Path) -> list[Row]:
        seconds, megabytes = self.ingest("osm.varve", osm)
        work = "OSM to an indexed store, s"
        package = self.folder / "osm.gpkg"
        exported = self.folder / "osm.geojsonseq"
        rows = [
            Row(work, seconds, "ogr2ogr to GeoPackage", self.convert(osm, package)),
            Row(work, seconds, "osm2pgsql", self.load_postgis(osm)[0]),
            Row(
                work,
                seconds,
                "`osmium export`, with no index",
                self.seconds_to_make(exported, ["osmium", "export", osm, "-o", exported]),
            ),
            Row("its size, MB", megabytes, "the GeoPackage", megabytes_of(package)),
        ]
        exported.unlink(missing_ok=True)
        seconds, megabytes = self.ingest("updatable.varve", osm, "--updatable")
        their_seconds, their_megabytes = self.load_postgis(osm, "--slim")
        return rows + [
            Row("the same, `--updatable`, s", seconds, "`osm2pgsql --slim`", their_seconds),
            Row("its size, MB", megabytes, "`osm2pgsql --slim`", their_megabytes),
            self.query_row(self.folder / "osm.varve", package),
        ]

    def query_row(self, store: Path, package: Path) -> Row:
        """Both print every feature in small windows around named nodes, and must agree on those."""
        found = output_of([self.varve, "query", store, "--where", "name", "--limit", "1000"])
        points = [feature["geometry"] for feature in json.loads(found)["features"]]
        places = [point["coordinates"] for point in points if point["type"] == "Point"]
        if not places:
            sys.exit("benchmark: error: the OSM file has no node with a name, to ask about")
        ours: list[float] = []
        theirs: list[float] = []
        for x, y in places[:: max(1, len(places) // WINDOWS)][:WINDOWS]:
            half = WINDOW_DEGREES / 2
            edges = [str(edge) for edge in (x - half, y - half, x + half, y + half)]
            query: Command = [self.varve, "query", store, "--bbox", ",".join(edges)]
            info: Command = ["ogrinfo", "-ro", "-al", "-q", "-spat", *edges, package]
            ours.append(self.seconds_of(query) or 0)
            if package.exists():
                theirs.append(self.seconds_of(info) or 0)
                if named_nodes_of(output_of(query)) != named_nodes_in(output_of(info)):
                    sys.exit(f"benchmark: error: varve and ogrinfo disagree on {','.join(edges)}")
        return Row(
            "a small query, whole process, ms",
            1e3 * statistics.mean(ours),
            "`ogrinfo -spat`",
            1e3 * statistics.mean(theirs) if theirs else None,
        )

    def geojson_row(self, geojson: Path) -> Row:
        seconds, _ = self.ingest("geojson.varve", geojson)
        theirs = self.convert(geojson, self.folder / "geojson.fgb")
        return Row("GeoJSON to a store, s", seconds, "ogr2ogr to FlatGeobuf", theirs)

    def scaling(self, small: Path, large: Path, *flags: str) -> str:
        first, _ = self.ingest("small.varve", small, *flags, limit=DATA_LIMIT)
        second, _ = self.ingest("large.varve", large, *flags, limit=DATA_LIMIT)
        return (
            f"Under `{' '.join(DATA_LIMIT)}`{''.join(f', with `{flag}`' for flag in flags)},"
            f" {small.name} takes {rounded(first)} s and"
            f" {large.name} {rounded(second)} s: {second / first:.1f} times as long for"
            f" {large.stat().st_size / small.stat().st_size:.1f} times the bytes."
        )


def named_nodes_of(collection: str) -> set[str]:
    """The two programs differ on which other objects are features."""
    features = json.loads(collection)["features"]
    return {f["id"][1:] for f in features if f["id"][0] == "n" and "name" in f["properties"]}


def named_nodes_in(listing: str) -> set[str]:
    points = [text for text in listing.split("OGRFeature") if text.startswith("(points)")]
    named = [text for text in points if "  name (String) = (null)" not in text]
    return {text.split("osm_id (String) = ")[1].split()[0] for text in named}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("varve", type=Path)
    parser.add_argument("folder", type=Path, help="an empty one, for the stores")
    parser.add_argument("--osm", type=Path)
    parser.add_argument("--large-osm", type=Path, help="compared with --osm, and with no peer")
    parser.add_argument("--geojson", type=Path)
    parser.add_argument("--runs", type=int, choices=range(1, 10), default=5)
    given = parser.parse_args()
    if given.large_osm and not given.osm:
        parser.error("--large-osm needs --osm")

    files = Files(given.varve, given.folder, given.runs)
    rows = files.osm_rows(given.osm) if given.osm else []
    if given.geojson:
        rows.append(files.geojson_row(given.geojson))
    if rows:
        print("| work | varve | peer | | varve is better by |")
        print("| --- | ---: | --- | ---: | ---: |", *rows, sep="\n", flush=True)
    if given.large_osm:
        print("\n" + files.scaling(given.osm, given.large_osm))
        print(files.scaling(given.osm, given.large_osm, "--updatable"))


if __name__ == "__main__":
    main()
