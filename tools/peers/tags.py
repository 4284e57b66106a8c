#!/usr/bin/python3
"""Times questions that name a tag, from Python, beside PostGIS with GiST and GIN indexes.

docs/benchmark.md has the method. The package `varve` must be on the Python path.
"""

import argparse
import csv
import json
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import varve
from psql import POSTGIS, literal, psql, seconds_in

PASSES = 41


@dataclass
class Question:
    title: str
    ask: Callable[[], list[object]]
    statements: list[str]  # Ways to ask PostGIS. The quickest counts.


def has(key: str, value: str) -> str:
    return f"tags @> {literal(json.dumps({key: value}))}"


def questions_on(store: varve.Database, region: list[float], name: str) -> list[Question]:
    west, south, east, north = region
    x, y = (west + east) / 2, (south + north) / 2
    restaurant, hospital = has("amenity", "restaurant"), has("amenity", "hospital")
    window = f"ST_Intersects(shape, ST_MakeEnvelope({west}, {south}, {east}, {north}, 4326))"
    centre = f"ST_Point({x}, {y}, 4326)"
    return [
        Question(
            "count `amenity=restaurant`",
            lambda: [store.count(where="amenity=restaurant")],
            [f"SELECT count(*) FROM tagged WHERE {restaurant}"],
        ),
        Question(
            f"ids with `name={name}`",
            lambda: list(store.ids(where={"name": name})),
            [f"SELECT id FROM tagged WHERE {has('name', name)}"],
        ),
        Question(
            "ids of restaurants in the region",
            lambda: list(store.ids(bbox=(west, south, east, north), where="amenity=restaurant")),
            [
                f"SELECT id FROM tagged WHERE {restaurant} AND {window}",
                f"SELECT id FROM (SELECT * FROM tagged WHERE {restaurant} OFFSET 0) AS found"
                f" WHERE {window}",
            ],
        ),
        Question(
            "the nearest `amenity=hospital`",
            lambda: list(store.ids(near=(x, y), nearest=1, where="amenity=hospital")),
            [
                f"SELECT id FROM tagged WHERE {hospital} ORDER BY shape <-> {centre} LIMIT 1",
                f"SELECT id FROM tagged WHERE {hospital}"
                f" ORDER BY ST_Distance(shape, {centre}) LIMIT 1",
            ],
        ),
    ]


def time_varve(question: Question) -> float:
    times = []
    for _ in range(PASSES):
        start = time.perf_counter()
        question.ask()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def load_postgis(address: str, store: varve.Database, file: Path) -> None:
    with file.open("w", newline="", encoding="utf-8") as out:
        csv.writer(out).writerows(
            (one.id, f"SRID=4326;{one.geometry.wkt}", json.dumps(one.properties))
            for one in store.query()
            if one.geometry
        )
    psql(
        address,
        "DROP TABLE IF EXISTS tagged; CREATE TABLE tagged (id text, shape geometry, tags jsonb);",
        f"\\copy tagged FROM {literal(str(file))} (FORMAT csv)",
        "CREATE INDEX ON tagged USING gist (shape);",
        "CREATE INDEX ON tagged USING gin (tags jsonb_path_ops);",
        "VACUUM ANALYZE tagged; CHECKPOINT;",
    )
    file.unlink()


def time_postgis(address: str, question: Question) -> float:
    expected = sorted(map(str, question.ask()))
    medians = []
    for statement in question.statements:
        if sorted(psql(address, f"{statement};").split()) != expected:
            sys.exit(f"benchmark: error: varve and PostGIS disagree on {question.title}")
        output = psql(address, "\\timing on", *[f"{statement};"] * PASSES)
        medians.append(statistics.median(seconds_in(output)))
    return min(medians)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="an empty one, for the store")
    parser.add_argument("osm", type=Path, help="an OSM extract")
    parser.add_argument("--region", help="WEST,SOUTH,EAST,NORTH; by default the whole extract")
    parser.add_argument("--name", help="a name to find; by default the first in the extract")
    given = parser.parse_args()

    with varve.create(given.folder / "tags") as store:
        store.ingest(given.osm)
        region = given.region.split(",") if given.region else store.stats()["extent"]
        named = [(one.properties or {})["name"] for one in store.query(where="name", limit=1)]
        name = given.name or str(named[0] if named else "")
        if POSTGIS is not None:
            load_postgis(POSTGIS, store, given.folder / "tags.csv")

        print("| | varve, from Python | PostGIS |")
        print("| --- | ---: | ---: |")
        for question in questions_on(store, [float(edge) for edge in region], name):
            ours = time_varve(question)
            peer = "not installed"
            if POSTGIS is not None:
                theirs = time_postgis(POSTGIS, question)
                peer = f"{1e6 * theirs:,.0f} ({theirs / ours:.1f} ×)"
            print(f"| {question.title}, µs | {1e6 * ours:.1f} | {peer} |")


if __name__ == "__main__":
    main()
