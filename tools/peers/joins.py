#!/usr/bin/python3
"""Times three spatial joins from Python, beside PostGIS and GeoPandas.

docs/benchmark.md has the method. The package `varve` must be on the Python path.
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy
import regions
import varve
from psql import POSTGIS, psql, seconds_in
from tags import has, load_postgis

T = TypeVar("T")

PASSES = 5
DISTRICTS, BUILDINGS, STOPS = "admin_level=8", "building=yes", "highway=bus_stop"

# GeoPandas measures in a projection, whose scale is off by up to this share.
PROJECTION_ERROR = 0.02


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """The seconds of the median pass, and the answer."""
    times = []
    for _ in range(PASSES):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), answer


def require_agreement(agree: Any, peer: str, title: str) -> None:
    if not agree:
        sys.exit(f"benchmark: error: varve and {peer} disagree on {title}")


def shapes_of(store: varve.Database, **conditions: Any) -> list[str]:
    return [one.geometry.wkt for one in store.query(**conditions) if one.geometry]


def ask_geopandas(python: str | None, job: str, stored: list[str], inputs: list[str]) -> Any:
    if python is None:
        return None
    command = [python, "-I", str(Path(__file__).with_name("geopandas_joins.py"))]
    question = json.dumps({"job": job, "passes": PASSES, "stored": stored, "inputs": inputs})
    done = subprocess.run(command, input=question, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"benchmark: error: GeoPandas: {done.stderr.strip()}")
    return json.loads(done.stdout)


def print_row(title: str, ours: float, postgis: float | None, geopandas: Any) -> None:
    peers = (postgis, geopandas and geopandas["seconds"])
    cells = (f"{1e3 * peer:,.0f} ({peer / ours:.1f} ×)" if peer else "" for peer in peers)
    print(f"| {title}, ms | {1e3 * ours:,.1f} | {' | '.join(cells)} |", flush=True)


def points_in_countries(store: varve.Database, count: int, python: str | None) -> None:
    title = f"the countries of {count:,} points"
    shapes = {one.id: one.geometry.wkt for one in store.query() if one.geometry}
    numbers = {id: number for number, id in enumerate(shapes)}
    places = numpy.random.default_rng(1).uniform((-180, -90), (180, 90), (count, 2))
    ours, found = timed(lambda: store.join(places))
    pairs = {(at, numbers[id]) for at, id in zip(found.input.tolist(), found.ids)}

    points = [f"POINT({x!r} {y!r})" for x, y in places.tolist()]
    postgis = None
    if POSTGIS is not None:
        regions.load_postgis(POSTGIS, "regions", list(shapes.values()))
        regions.load_postgis(POSTGIS, "places", points)
        runs = [regions.time_postgis(POSTGIS, size, 1) for size in regions.PIECE_SIZES]
        require_agreement(all(theirs == pairs for _, theirs in runs), "PostGIS", title)
        postgis = min(seconds for seconds, _ in runs)
    peer = ask_geopandas(python, "pairs", list(shapes.values()), points)
    require_agreement(not peer or set(map(tuple, peer["answer"])) == pairs, "GeoPandas", title)
    print_row(title, ours, postgis, peer)

    many = numpy.random.default_rng(2).uniform((-180, -90), (180, 90), (10 * count, 2))
    more, _ = timed(lambda: store.join(many))
    print_row("the same for ten times as many", more, None, None)


def buildings_in_districts(store: varve.Database, folder: Path, python: str | None) -> None:
    ours, found = timed(
        lambda: store.join_counts(
            store, where=BUILDINGS, input_where=DISTRICTS, input_type="polygon"
        )
    )
    title = f"count {found.counts.sum():,} buildings in {len(found):,} districts"
    postgis = None
    if POSTGIS is not None:
        load_postgis(POSTGIS, store, folder / "joins.csv")
        statement = (
            "SELECT district.id, count(*) FROM tagged AS district JOIN tagged AS building"
            " ON ST_Intersects(district.shape, building.shape)"
            f" WHERE district.{has(*DISTRICTS.split('='))} AND ST_Dimension(district.shape) = 2"
            f" AND building.{has(*BUILDINGS.split('='))} GROUP BY district.id;"
        )
        output = psql(POSTGIS, statement, "\\timing on", *[statement] * 3)
        ids: Any = [] if found.input_ids is None else found.input_ids
        rows = {f"{id}|{count}" for id, count in zip(ids, found.counts) if count > 0}
        require_agreement({row for row in output.split() if "|" in row} == rows, "PostGIS", title)
        postgis = statistics.median(seconds_in(output))
    districts = shapes_of(store, where=DISTRICTS, type="polygon")
    peer = ask_geopandas(python, "counts", shapes_of(store, where=BUILDINGS), districts)
    require_agreement(not peer or peer["answer"] == found.counts.tolist(), "GeoPandas", title)
    print_row(title, ours, postgis, peer)


def nearest_stops(store: varve.Database, python: str | None) -> None:
    ours, found = timed(lambda: store.join(store, nearest=1, where=STOPS, input_where=BUILDINGS))
    title = f"the nearest bus stop to {len(found):,} buildings"
    stops, buildings = (shapes_of(store, where=tag) for tag in (STOPS, BUILDINGS))
    peer = ask_geopandas(python, "nearest", stops, buildings)
    if peer and found.distance is not None:
        agree = numpy.allclose(peer["answer"], found.distance, PROJECTION_ERROR, 0.01)
        require_agreement(agree, "GeoPandas", title)
    print_row(title, ours, None, peer)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="an empty one, for the stores")
    parser.add_argument("--countries", type=Path, help="a file of polygons")
    parser.add_argument("--osm", type=Path, help="an OSM extract")
    parser.add_argument("--geopandas", help="a Python that has GeoPandas 1 and Shapely 2")
    parser.add_argument("--places", type=int, default=200_000)
    given = parser.parse_args()

    print("| | varve | PostGIS | GeoPandas |")
    print("| --- | ---: | ---: | ---: |")
    if given.countries:
        with varve.create(given.folder / "countries") as store:
            store.ingest(given.countries, new_ids=True)
            points_in_countries(store, given.places, given.geopandas)
    if given.osm:
        with varve.create(given.folder / "extract") as store:
            store.ingest(given.osm)
            buildings_in_districts(store, given.folder, given.geopandas)
            nearest_stops(store, given.geopandas)


if __name__ == "__main__":
    main()
