"""Joins, against Shapely and PROJ by brute force."""

import json
import random
import signal

import geopandas
import numpy
import pyproj
import pytest
from shapely.geometry import LineString, Point, Polygon, box

import varve


def on_a_grid(count, seed):
    """Many share vertices and borders, and some are equal."""
    chance = random.Random(seed)

    def shape():
        x, y, width, height = (chance.randrange(low, 12) for low in (0, 0, 1, 1))
        line = LineString([(x, y), (x + width, y + height)])
        return chance.choice([Point(x, y), Point(x, y), line, box(x, y, x + width, y + height)])

    return [shape() for _ in range(count)]


def listed(pairs):
    return list(zip(pairs.input.tolist(), pairs.ids.tolist()))


@pytest.fixture
def flat(tmp_path):
    with varve.create(tmp_path / "flat", planar=(0, 0, 24, 24)) as store:
        shapes = on_a_grid(40, 1)
        with store.batch() as batch:
            for id, shape in enumerate(shapes):
                batch.put(id, shape, {"odd": id % 2})
        yield store, shapes


@pytest.mark.parametrize(
    "predicate", ["intersects", "within", "contains", "covers", "touches", "crosses", "overlaps"]
)
def test_predicates_agree_with_shapely(flat, predicate):
    store, shapes = flat
    inputs = [None, Polygon(), *on_a_grid(150, 2)]
    expected = [
        (at, id)
        for at, one in enumerate(inputs)
        for id, shape in enumerate(shapes)
        if one and getattr(shape, predicate)(one)
    ]
    pairs = store.join(inputs, predicate=predicate)
    assert listed(pairs) == expected != []
    assert (pairs.ids.dtype, pairs.distance, pairs.input_ids) == (numpy.int64, None, None)
    counts = store.join_counts(inputs, predicate=predicate).counts
    assert counts.tolist() == numpy.bincount(pairs.input, minlength=len(inputs)).tolist()


def test_distances_agree_with_shapely(flat):
    store, shapes = flat
    inputs = on_a_grid(100, 3)
    pairs = store.join(inputs, nearest=3, radius=2.1, where={"odd": 1})
    for at, one in enumerate(inputs):
        all = sorted(shape.distance(one) for shape in shapes[1::2])
        own = pairs.input == at
        assert pairs.distance[own] == pytest.approx([far for far in all[:3] if far <= 2.1])
        true = [shapes[id].distance(one) for id in pairs.ids[own]]
        assert pairs.distance[own] == pytest.approx(true)


def test_a_query_measures_from_a_shape(flat):
    store, shapes = flat
    line = LineString([(20, 0), (30, 9)])
    found = [one.distance for one in store.nearest(line, 5)]
    assert found == pytest.approx(sorted(shape.distance(line) for shape in shapes)[:5])
    assert store.count(geometry=line, radius=found[-1]) >= 5


def test_the_nearest_on_the_globe_agree_with_proj(db):
    chance = numpy.random.default_rng(1)

    def places(count):
        """At the antimeridian, at a pole and in one town."""
        areas = [((179, -1), (181, 1)), ((-180, 89), (180, 90)), ((7, 44), (7.01, 44.01))]
        rows = numpy.concatenate([chance.uniform(*area, (count, 2)) for area in areas])
        return rows - numpy.outer(rows[:, 0] > 180, [360, 0])

    stored, inputs = places(40), places(100)
    db.put_points(range(len(stored)), stored)
    pairs = db.join(inputs, nearest=1)
    for (x, y), id, distance in zip(inputs, pairs.ids, pairs.distance, strict=True):
        all = pyproj.Geod(ellps="WGS84").inv([x] * 120, [y] * 120, *stored.T.tolist())[2]
        assert (id, distance) == (numpy.argmin(all), pytest.approx(min(all), abs=1e-3))


def test_every_kind_of_input(db, tmp_path):
    db.put(7, box(0, 0, 2, 2), {"kind": "zone"})
    db.put("pier", (1, 1))
    points = [Point(9, 9), Point(1, 1)]
    frame = geopandas.GeoDataFrame(geometry=points, crs=4326)
    file = tmp_path / "points.geojson"
    file.write_text(json.dumps(frame.__geo_interface__))
    mixed = geopandas.GeoSeries([None, box(1, 1, 3, 3)])
    rows = numpy.array([(numpy.nan, 0), (1, 1)])
    frames = (frame, frame.to_crs(3857), mixed)
    for input in (rows, [(9, 9), (1, 1)], points, *frames, file, str(file)):
        assert listed(db.join(input, where="kind")) == [(1, 7)]
    assert db.join(file).input_ids.tolist() == ["1", "1"]
    assert listed(db.join(rows, keep_unmatched=True)) == [(0, None), (1, 7), (1, "pier")]
    assert len(db.join([])) == len(db.join(numpy.empty((0, 2)))) == 0

    own = db.join(db, input_type="point", type="polygon", radius=5)
    assert (own.input_ids.tolist(), own.ids.tolist(), own.distance.tolist()) == (["pier"], [7], [0])
    counts = db.snapshot().join_counts(db, predicate="within")
    assert dict(zip(counts.input_ids, counts.counts)) == {7: 2, "pier": 1}


def test_mistakes(db, flat):
    for input, options, cause in [
        ([(0, 0), "POINT(1"], {}, "input 1"),
        (numpy.zeros((2, 4)), {}, r"\(n, 2\)"),
        ([(0, 0)], {"input_where": "a"}, "input_where needs"),
        (flat[0], {}, "planar"),
        ([(0, 0)], {"predicate": "within", "nearest": 1}, "cannot be combined"),
    ]:
        with pytest.raises(varve.InvalidArgumentError, match=cause):
            db.join(input, **options)


def test_a_signal_stops_a_join_that_would_take_minutes(db):
    db.put_points(range(20_000), numpy.random.default_rng(1).uniform(0, 1, (20_000, 2)))
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            db.join_counts(numpy.zeros((500_000, 2)), radius=1e6)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
