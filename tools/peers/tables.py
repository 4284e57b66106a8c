#!/usr/bin/env python3
"""Times reading a store as a table, beside pyogrio on a GeoPackage and on FlatGeobuf.

docs/benchmark.md has the method. It runs in the environment of environment.yml.
"""

import argparse
import gc
import statistics
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import geopandas
import pyarrow
import pyogrio
import shapely

import varve

COLUMNS = ["name", "highway", "building", "landuse", "surface"]
FORMATS = {"GeoPackage": "gpkg", "FlatGeobuf": "fgb"}
PASSES = 9


def make_files(folder: Path, osm: Path) -> None:
    """The peers' files have only the five columns, and their own spatial indexes."""
    with varve.create(folder / "osm.varve") as db:
        db.ingest(osm)
        frame = geopandas.GeoDataFrame.from_arrow(db.query(columns=COLUMNS))
    for extension in FORMATS.values():
        frame.to_file(folder / f"osm.{extension}", promote_to_multi=False)


def digest_of(result: Any) -> list[Any]:
    """What must be the same, in whatever order the rows come."""
    if isinstance(result, pyarrow.Table):
        frame = result.select(["id", *COLUMNS]).to_pandas()
        shapes = shapely.from_wkb(result.columns[-1])
    else:
        frame, shapes = result.reset_index(), result.geometry.values
    frame = frame[["id", *COLUMNS]].assign(wkb=shapely.to_wkb(shapes)).sort_values("id")
    return [frame[name].fillna("").tolist() for name in frame]


def compare(work: str, ours: Callable[[], Any], peers: Mapping[str, Callable[[], Any]]) -> None:
    """All take turns, so that a busy moment of the machine falls on each alike."""
    expected = digest_of(ours())
    for name, read in peers.items():
        if digest_of(read()) != expected:
            sys.exit(f"benchmark: error: {name} answers otherwise than varve")
    rows = len(expected[0])
    del expected
    times: dict[str, list[float]] = {name: [] for name in ("varve", *peers)}
    for _ in range(PASSES):
        for name, read in {"varve": ours, **peers}.items():
            gc.collect()
            start = time.perf_counter()
            result = read()
            times[name].append(time.perf_counter() - start)
            del result
    own = statistics.median(times["varve"])
    for name in peers:
        theirs = statistics.median(times[name])
        print(f"| {work} ({rows:,} rows), ms | {own * 1e3:,.0f} | {name} | {theirs * 1e3:,.0f} "
              f"| {theirs / own:.1f} × |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("osm", type=Path)
    arguments = parser.parse_args()
    make_files(arguments.folder, arguments.osm)
    store = arguments.folder / "osm.varve"
    files = {name: arguments.folder / f"osm.{extension}" for name, extension in FORMATS.items()}
    with varve.open(store, read_only=True) as db:
        west, south, east, north = db.stats()["extent"]
    window = (west + (east - west) * 0.4, south, west + (east - west) * 0.6, north)

    def whole_table() -> Any:
        with varve.open(store, read_only=True) as db:
            return pyarrow.table(db.query(columns=COLUMNS))

    def window_frame() -> Any:
        with varve.open(store, read_only=True) as db:
            return db.to_geodataframe(bbox=window, columns=COLUMNS)

    def table_of(file: Path) -> Any:
        return pyogrio.read_arrow(file)[1]

    print("| | varve | pyogrio on | | varve is better by |\n| --- | ---: | --- | ---: | ---: |")
    compare("the whole store to a pyarrow table", whole_table,
            {name: partial(table_of, file) for name, file in files.items()})
    compare("a window to a GeoDataFrame", window_frame, {
        f"{name}, {way}": partial(pyogrio.read_dataframe, file, bbox=window, use_arrow=use_arrow)
        for name, file in files.items()
        for way, use_arrow in (("by rows", False), ("by Arrow", True))
    })


if __name__ == "__main__":
    main()
