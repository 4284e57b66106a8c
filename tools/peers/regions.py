#!/usr/bin/python3
"""Times "which region covers this point" in a Python loop, beside one query of PostGIS's.

docs/benchmark.md has the method. The package `varve` must be on the Python path.
"""

import argparse
import random
import re
import statistics
import sys
import time
from pathlib import Path

import varve
from psql import POSTGIS, psql, seconds_in

Place = tuple[float, float]
Pairs = set[tuple[int, int]]  # The numbers of a place and of a region that covers it.

PASSES = 5

# The most vertices of a piece, for ST_Subdivide. The quickest of these counts.
PIECE_SIZES = (256, 64, 16)


def covered_places(store: varve.Database, count: int) -> list[Place]:
    """Random places, each in some region: a place at sea would cost both sides less."""
    extent = store.stats()["extent"]
    if extent is None:
        sys.exit("benchmark: error: the file has no feature with a geometry")
    west, south, east, north = extent
    chance = random.Random(1)
    places: list[Place] = []
    for _ in range(1000 * count):
        place = chance.uniform(west, east), chance.uniform(south, north)
        if store.count(geometry=place):
            places.append(place)
        if len(places) == count:
            return places
    sys.exit("benchmark: error: the file's polygons cover too little of their extent")


def time_varve(
    store: varve.Database, places: list[Place], numbers: dict[object, int]
) -> tuple[float, Pairs]:
    """The seconds of the median pass, and the answers."""
    times = []
    for _ in range(PASSES):
        start = time.perf_counter()
        found = [
            [one.id for one in store.query(geometry=place, predicate="covers")] for place in places
        ]
        times.append(time.perf_counter() - start)
    return statistics.median(times), {(i, numbers[id]) for i, ids in enumerate(found) for id in ids}


def load_postgis(address: str, name: str, shapes: list[str]) -> None:
    psql(
        address,
        f"DROP TABLE IF EXISTS {name}; CREATE TABLE {name} (number int, shape geometry);",
        f"COPY {name} FROM STDIN;",
        *(f"{number}\t{shape}" for number, shape in enumerate(shapes)),
        "\\.",
        f"ANALYZE {name};",
    )


def time_postgis(address: str, piece_size: int, passes: int = PASSES) -> tuple[float, Pairs]:
    """The seconds of the median pass, and the answers. Like varve, it has one thread."""
    join = "FROM places JOIN pieces ON ST_Covers(pieces.shape, places.shape);"
    output = psql(
        address,
        "DROP TABLE IF EXISTS pieces; CREATE TABLE pieces AS",
        f"SELECT number, ST_Subdivide(shape, {piece_size}) AS shape FROM regions;",
        "CREATE INDEX ON pieces USING gist (shape); ANALYZE pieces;",
        "SET max_parallel_workers_per_gather = 0;",
        f"SELECT 'pair', places.number, pieces.number {join}",
        "\\timing on",
        *[f"SELECT sum(pieces.number) {join}"] * passes,
    )
    pairs = {(int(a), int(b)) for a, b in re.findall(r"^pair\|(\d+)\|(\d+)$", output, re.M)}
    return statistics.median(seconds_in(output)), pairs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="an empty one, for the store")
    parser.add_argument("regions", type=Path, help="a file of polygons, such as countries")
    parser.add_argument("--places", type=int, default=20000)
    given = parser.parse_args()

    with varve.create(given.folder / "regions") as store:
        store.ingest(given.regions, new_ids=True)
        store.compact()
        shapes = {one.id: one.geometry.wkt for one in store.query() if one.geometry}
        places = covered_places(store, given.places)
        ours, pairs = time_varve(store, places, {id: i for i, id in enumerate(shapes)})

    peer = "not installed"
    if POSTGIS is not None:
        load_postgis(POSTGIS, "regions", list(shapes.values()))
        load_postgis(POSTGIS, "places", [f"POINT({x!r} {y!r})" for x, y in places])
        runs = [time_postgis(POSTGIS, size) for size in PIECE_SIZES]
        if any(their_pairs != pairs for _, their_pairs in runs):
            sys.exit("benchmark: error: varve and PostGIS disagree on which region covers a point")
        theirs = min(seconds for seconds, _ in runs)
        peer = f"{1e6 * theirs / len(places):.1f} ({theirs / ours:.2f} ×)"
    print("| | varve, in a Python loop | PostGIS, subdivided, in one query |")
    print("| --- | ---: | ---: |")
    print(f"| which region covers a point, µs | {1e6 * ours / len(places):.1f} | {peer} |")


if __name__ == "__main__":
    main()
