"""Queries, against Shapely and PROJ by brute force."""

import enum

import pyproj
import pytest
from samples import random_boxes, random_features
from shapely.geometry import Point, Polygon, box, shape

import varve

FEATURES = random_features(1500, seed=1)
SHAPES = {one["id"]: shape(one["geometry"]) for one in FEATURES}


@pytest.fixture(scope="module")
def plane(tmp_path_factory):
    with varve.create(tmp_path_factory.mktemp("plane"), planar=(0, 0, 10, 10)) as db:
        db.put(FEATURES)
        yield db


def assert_matches(db, expected, **query):
    assert db.count(**query) == len(expected)
    for ids in (db.ids(**query), (one.id for one in db.query(**query))):
        assert sorted(ids, key=str) == sorted(expected, key=str)


def test_windows(plane):
    assert_matches(plane, SHAPES)
    for bbox in random_boxes(5, seed=2):
        window = box(*bbox)
        assert_matches(plane, [id for id in SHAPES if SHAPES[id].intersects(window)], bbox=bbox)


@pytest.mark.parametrize(
    "predicate",
    "intersects within contains covers covered_by covered-by touches crosses overlaps equals "
    "envelope".split(),
)
def test_predicates(plane, predicate):
    def holds(one, other):
        if predicate == "envelope":
            return one.envelope.intersects(other.envelope)
        return getattr(one, predicate.replace("-", "_"))(other)

    square = next(one for one in SHAPES.values() if one.geom_type == "Polygon")
    hits = 0
    for other in (Polygon([(1, 1), (8, 2), (4, 7)]), square, Point(square.bounds[:2])):
        expected = [id for id in SHAPES if holds(SHAPES[id], other)]
        assert_matches(plane, expected, geometry=other, predicate=predicate)
        hits += len(expected)
    assert hits > 0


def test_conditions_in_each_form(plane):
    expected = [one["id"] for one in FEATURES if one["properties"] == {"kind": "bar", "rank": 2}]
    assert_matches(plane, expected, where={"kind": "bar", "rank": 2})
    assert_matches(plane, expected, where=["kind=bar", "rank=2.0", "kind"])
    assert_matches(plane, SHAPES, where={"kind": None}, bbox=None)
    assert_matches(plane, [], where="name")


def test_conditions_on_booleans_and_an_index_of_them(db):
    for id, value in enumerate([True, False, 1]):
        db.put(id, (1, 1), {"open": value})
    db.add_index("open", where={"open": True}, comparator="zorder")
    assert_matches(db, [1], where={"open": False})
    assert_matches(db, [0], bbox=(0, 0, 2, 2), index="open")
    assert db.stats()["indexes"][1]["comparator"] == "zorder"
    db.drop_index("open")
    with pytest.raises(varve.Error, match="open"):
        db.count(index="open")


def test_a_condition_on_a_member_of_an_enum(db):
    rank = enum.IntEnum("Rank", "low high")
    db.put(1, None, {"rank": rank.high})
    assert_matches(db, [1], where={"rank": rank.high})


def test_limits(plane):
    assert plane.count(limit=7) == 7
    assert list(plane.query(limit=0)) == []
    assert list(plane.ids(limit=40)) == sorted(id for id in SHAPES if isinstance(id, int))[:40]


def test_nearest_and_radius(plane):
    point = Point(-1, 4.5)
    order = sorted(SHAPES, key=lambda id: SHAPES[id].distance(point))
    found = plane.nearest(point, 30)
    assert [one.id for one in found] == order[:30]
    assert [one.distance for one in found] == pytest.approx(
        [SHAPES[id].distance(point) for id in order[:30]]
    )
    assert list(plane.ids(near=(-1, 4.5), nearest=5)) == order[:5]
    for text in ("POINT (-1 4.5)", '{"type": "Point", "coordinates": [-1, 4.5]}'):
        assert plane.nearest(text, 30) == found
        assert list(plane.ids(near=text, nearest=5)) == order[:5]
    within = [id for id in order if SHAPES[id].distance(point) <= 1.5]
    assert list(plane.ids(near=point, radius=1.5)) == within
    assert len(plane.nearest(point, 10_000, radius=1.5)) == len(within)


def test_metres_and_the_antimeridian(db):
    db.put("east", (179.5, -17))
    db.put("west", (-179, -18))
    db.put("far", (0, -17))
    assert_matches(db, ["east", "west"], bbox=(179, -20, -178, -10))
    [found] = db.nearest((-179.9, -17))
    _, _, metres = pyproj.Geod(ellps="WGS84").inv(-179.9, -17, 179.5, -17)
    assert (found.id, found.distance) == ("east", pytest.approx(metres, abs=1e-3))
    assert db.get("east").distance is None


@pytest.mark.parametrize(
    "query, kind, words",
    [
        ({"box": (0, 0, 1, 1)}, TypeError, "no keyword 'box'; there are bbox"),
        ({"bbox": "0,0,1,1"}, TypeError, "bbox must be"),
        ({"bbox": (0, 0, 1)}, ValueError, "bbox must be .* 3 numbers"),
        ({"bbox": (0, 5, 1, 1)}, ValueError, "south"),
        ({"bbox": (0, 0, 1, 1), "geometry": (0, 0)}, ValueError, "only one"),
        ({"bbox": (0, 0, 1, 1), "predicate": "inside"}, ValueError, "'inside'; there are inter"),
        ({"radius": 5}, ValueError, "needs a point"),
        ({"near": box(0, 0, 1, 1), "bbox": (0, 0, 1, 1)}, ValueError, "near must be a Point"),
        ({"near": "MULTIPOINT (1 2)", "geometry": (0, 0)}, ValueError, "near must be a Point"),
        ({"near": "POINT EMPTY"}, ValueError, "near cannot be empty"),
        ({"limit": -1}, ValueError, "limit must be"),
        ({"limit": 1.5}, TypeError, "limit must be an int"),
        ({"where": {"a": [1]}}, TypeError, "the value for 'a'"),
    ],
)
def test_a_bad_query_is_refused_at_the_call(db, query, kind, words):
    for call in (db.count, db.ids, db.query):
        with pytest.raises(kind, match=words):
            call(**query)


def test_a_frame_has_the_features(plane):
    frame = plane.to_geodataframe()
    assert frame.crs is None and list(frame) == ["kind", "rank", "geometry"]
    assert {id: one.wkb for id, one in frame.geometry.items()} == {
        id: one.wkb for id, one in SHAPES.items()
    }
    assert frame["rank"].to_dict() == {one["id"]: one["properties"]["rank"] for one in FEATURES}


def test_a_frame_loses_no_digit_and_no_property(db):
    db.put(1, (0, 0), {"n": 2**53 + 1, "big": 10**30, "geometry": "a", "distance": 1, "v": [1]})
    db.put(2, (0, 1), {"geometry_2": "b", "x": 0.5, "v": [2]})
    db.put(3, None, None)
    frame = db.to_geodataframe()
    assert frame.crs == "EPSG:4326" and frame.geometry[3] is None
    assert (frame["n"][1], frame["big"][1], frame["x"][2]) == (2**53 + 1, 10**30, 0.5)
    assert (frame["geometry_3"][1], frame["geometry_2"][2], frame["v"][2]) == ("a", "b", [2])
    near = db.nearest((0, 0), 2).to_geodataframe()
    assert (near["distance"][1], near["distance_2"][1]) == (0, 1)
    empty = db.to_geodataframe(bbox=(5, 5, 6, 6))
    assert len(empty) == 0 and empty.crs == "EPSG:4326"


def test_a_frame_goes_back_in_and_serves_as_a_shape(plane, db):
    frame = plane.to_geodataframe(limit=20)
    db.put(frame)
    assert [(one.id, one.geometry, one.properties) for one in plane.query(limit=20)] == [
        (one.id, one.geometry, one.properties) for one in db.query()
    ]
    union = frame.unary_union
    assert_matches(plane, [id for id in SHAPES if SHAPES[id].intersects(union)], geometry=frame)


@pytest.mark.parametrize("text", ["n>3", "n>=3", "n!=3", "n = 3", "n==3", "n=*", "!n"])
def test_a_condition_with_an_operator_is_refused_unless_it_is_in_a_mapping(db, text):
    key, sign, value = text.partition("=")
    db.put(1, None, {key: value})
    with pytest.raises(varve.InvalidArgumentError, match="no operators"):
        db.count(where=text)
    assert db.count(where={key: value}) == 1


def test_a_window_off_the_globe_gets_a_warning(db):
    with pytest.warns(UserWarning, match="off the globe"):
        assert db.count(bbox=(35, 139, 36, 140)) == 0


def test_distances_near_the_antipode_are_projs(db):
    for origin, place in (((10, 40), (-170.2, -40.1)), ((0, 90), (5, -90)), ((0, 0), (179.6, 0))):
        db.put(1, place)
        expected = pyproj.Geod(ellps="WGS84").inv(*origin, *place)[2]
        assert db.nearest(origin)[0].distance == pytest.approx(expected, abs=1e-3)
