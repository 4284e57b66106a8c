"""What goes in comes out, and what cannot is refused by name."""

import json
import pickle
import random
import struct

import numpy
import pytest
import shapely.wkt
from shapely.geometry import LinearRing, Point, shape

import varve

GEOMETRIES = [
    "POINT (1 2)",
    "POINT Z (1 2 3)",
    "LINESTRING Z (0 0 1, 1 1 2)",
    "POLYGON ((0 0, 0 9, 9 9, 9 0, 0 0), (1 1, 2 1, 2 2, 1 1))",
    "MULTIPOINT (0 0, 1 1)",
    "MULTILINESTRING ((0 0, 1 1), (2 2, 3 3))",
    "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((5 5, 6 5, 6 6, 5 5)))",
    "GEOMETRYCOLLECTION (POINT (1 2), GEOMETRYCOLLECTION (LINESTRING (0 0, 1 1)))",
]


@pytest.mark.parametrize("wkt", GEOMETRIES)
def test_every_form_of_a_geometry_gives_the_same(db, wkt):
    expected = shapely.wkt.loads(wkt)
    for form in (wkt, expected, expected.__geo_interface__, json.dumps(expected.__geo_interface__)):
        db.put(1, form)
        geometry = db.get(1).geometry
        assert shape(geometry).wkb == expected.wkb
        assert shapely.wkt.loads(geometry.wkt).wkb == expected.wkb
        db.erase(1)


@pytest.mark.parametrize("wkt", ["POINT EMPTY", "POLYGON EMPTY", "GEOMETRYCOLLECTION EMPTY"])
def test_empty_geometries_are_kept(db, wkt):
    db.put(1, wkt)
    db.put(2, shapely.wkt.loads(wkt))
    assert db.get(1).geometry.wkt == wkt
    assert [one.is_empty for one in db.to_geodataframe().geometry] == [True, True]


@pytest.mark.parametrize(
    "wkt",
    [
        "MULTIPOLYGON (EMPTY, ((0 0, 1 0, 1 1, 0 0)))",
        "MULTILINESTRING (EMPTY, (0 0, 1 1))",
        "GEOMETRYCOLLECTION (POINT EMPTY, POINT (1 2))",
    ],
)
def test_empty_parts_are_kept_and_reach_a_frame(db, wkt):
    db.put(1, wkt)
    db.put(db.get(1).__geo_interface__)
    assert db.get(1).geometry.wkt == wkt
    assert db.to_geodataframe().geometry[1].bounds == shapely.wkt.loads(wkt).bounds


def test_points_rings_and_no_geometry(db):
    db.put(1, (1, 2))
    db.put(2, numpy.array([1, 2, 3], dtype=numpy.float32))
    db.put(3, LinearRing([(0, 0), (1, 0), (1, 1)]))
    db.put(4, None)
    assert [one.geometry for one in db.query()] == [
        {"type": "Point", "coordinates": [1, 2]},
        {"type": "Point", "coordinates": [1, 2, 3]},
        {"type": "LineString", "coordinates": [[0, 0], [1, 0], [1, 1], [0, 0]]},
        None,
    ]


def test_measures_are_dropped_with_a_warning(db):
    with pytest.warns(UserWarning, match="M"):
        db.put(1, "POINT M (1 2 3)")
    assert db.get(1).geometry["coordinates"] == [1, 2]


def test_coordinates_come_back_bit_for_bit(tmp_path):
    chance = random.Random(1)
    numbers = [-0.0, 5e-324, 1.7976931348623157e308, 2.0**53 + 2, 1e15, 7.0]
    numbers += struct.unpack("300d", chance.randbytes(2400))
    assert numpy.isfinite(numbers).all()
    rows = numpy.reshape(numbers, (-1, 3))
    with varve.create(tmp_path / "store", planar=(0, 0, 1, 1)) as db:
        db.put("dict", {"type": "MultiPoint", "coordinates": rows})
        db.put("wkt", db.get("dict").geometry.wkt)
        db.put_points(range(len(rows)), rows)
        points = [db.get(id).geometry["coordinates"] for id in range(len(rows))]
        for got in (points, *(db.get(id).geometry["coordinates"] for id in ("dict", "wkt"))):
            assert {type(number) for row in got for number in row} == {float}
            assert numpy.array(got).tobytes() == rows.tobytes()


def test_properties_keep_their_order_and_their_big_integers(db):
    properties = {"z": 10**40 + 1, "a": [1.5, None, {"é\0": True}], "m": '",\n😀', "f": 1.0}
    db.put(1, None, properties)
    db.put(2, None)
    db.put(3, None, None)
    db.put(4, None, ' {"b": 1} ')
    db.put(5, None, {"n": numpy.int64(3), "v": numpy.array([0.5]), "t": numpy.bool_(True)})
    assert repr([one.properties for one in db.query()]) == repr(
        [properties, {}, None, {"b": 1}, {"n": 3, "v": [0.5], "t": True}]
    )


def test_an_id_is_text_and_keeps_its_type(db):
    awkward = 'a,"geometry":1,"properties":\\'
    ids = [-5, 42, "43", 2**63 - 1, "n17", "042", 10**30, "", awkward]
    for id in ids:
        db.put(id, (1, 2), {"geometry": 1, "properties": 2})
    for id in ids:
        feature = db.get(str(id))
        assert repr(feature.id) == repr(id)
        assert feature.geometry["type"] == "Point"
    assert db.get(numpy.int32(43)).id == "43"
    assert list(db.ids(limit=3)) == [-5, 42, 43]
    assert db.get(44) is None


def test_a_feature_is_copied_as_it_was_spelled(db, tmp_path, command):
    line = '{"type":"Feature","id":1e3,"geometry":null,"properties":{"a":1.10,"b":1e400}}\n'
    (tmp_path / "in.geojson").write_text(line)
    db.ingest(tmp_path / "in.geojson")
    feature = pickle.loads(pickle.dumps(db.get("1e3")))
    assert (feature.id, feature.properties["a"]) == ("1e3", 1.1)
    with varve.create(tmp_path / "copy") as copy:
        copy.put(iter([feature]))
    assert command("get", tmp_path / "copy", "1e3") == line


def test_a_changed_feature_is_written_as_changed(db):
    db.put(1, (1, 2), {"open": 1})
    feature = db.get(1)
    feature.properties["open"] = True
    feature.geometry["coordinates"][0] = 5
    assert db.get(1) != feature
    db.put(feature)
    assert db.get(1) == feature
    assert db.get(1).properties["open"] is True
    assert list(db.ids(bbox=(5, 2, 5, 2))) == [1]


def test_whole_features_go_in_and_out_as_geojson(db):
    features = [
        {"type": "Feature", "id": id, "geometry": geometry, "properties": {"a": 1}}
        for id, geometry in ((1, None), ("b", {"type": "Point", "coordinates": [1.5, 2]}))
    ]
    db.put(features[0])
    db.put({"type": "FeatureCollection", "features": features[1:]})
    assert [json.loads(json.dumps(one.__geo_interface__)) for one in db.query()] == features
    assert db.nearest((0, 0)).__geo_interface__["features"] == features[1:]


@pytest.mark.parametrize(
    "arguments, kind, words",
    [
        ((None, (1, 2)), TypeError, "an id must be an int or a str, not NoneType"),
        ((True, (1, 2)), TypeError, "not bool"),
        (("x" * 5000, None), varve.LimitExceededError, "4096"),
        (("a\ud800", None), varve.InvalidArgumentError, r"feature 'a\\ud800'.*surrogate"),
        ((7, None, {"a": "\udce9"}), varve.InvalidArgumentError, "'7'.*surrogate"),
        ((7, (10**400, 0)), varve.InvalidArgumentError, "'7'.*fit in a float"),
        ((7,), TypeError, "an id and a geometry"),
        ((7, 5), TypeError, "'7': a geometry must be"),
        ((7, (1,)), varve.InvalidArgumentError, "'7'.*has 1 numbers"),
        ((7, ("1", "2")), TypeError, "must be a number, not str"),
        ((7, (1, float("nan"))), varve.InvalidArgumentError, "'7'"),
        ((7, Point(1, float("inf"))), varve.InvalidArgumentError, "'7'.*NaN or infinity"),
        ((7, (1, 100)), varve.InvalidArgumentError, "'7'.*latitude"),
        ((7, "POLYGON((0 0,1 0,1 1,0 1))"), varve.InvalidArgumentError, "'7'.*not closed"),
        ((7, {"type": "Circle"}), varve.InvalidArgumentError, "'7'.*Circle"),
        ((7, None, [1]), TypeError, "properties must be"),
        ((7, None, "[1]"), varve.InvalidArgumentError, "'7' must be a JSON object"),
        ((7, None, {"a": float("nan")}), varve.InvalidArgumentError, "'7'.*NaN"),
        ((7, None, {"a": {1}}), TypeError, "'7'.*cannot hold a set"),
        ((7, None, {"a": numpy.datetime64(1, "ns")}), TypeError, "cannot hold a datetime64"),
        ((7, None, {"a": numpy.timedelta64(1, "ns")}), TypeError, "cannot hold a timedelta64"),
        (({"type": "Feature", "geometry": None},), varve.InvalidArgumentError, "no id"),
    ],
)
def test_a_bad_put_is_refused(db, arguments, kind, words):
    with pytest.raises(kind, match=words):
        db.put(*arguments)
    assert db.count() == 0


def test_a_surrogate_is_refused_wherever_text_is_taken(db, tmp_path):
    for call in (
        db.get,
        db.erase,
        db.add_index,
        db.drop_index,
        lambda text: db.put_points([text], [(0, 0)]),
        lambda text: db.count(where={"a": text}),
        lambda text: db.export(tmp_path / "out", format=text),
    ):
        with pytest.raises(varve.InvalidArgumentError, match="surrogate"):
            call("caf\udce9")


def test_points_from_arrays_of_any_layout(db):
    table = numpy.arange(40, dtype=">i2").reshape(4, 10)
    db.put_points(table[0, ::-1], table[1:3].T)
    assert {one.id: one.geometry["coordinates"] for one in db.query()} == {
        9 - at: [10 + at, 20 + at] for at in range(10)
    }
    db.put_points(numpy.array(["a", "b"]), [(1, 2, 3), (4, 5, 6)], [{"n": 1}, None])
    db.put_points(numpy.array([2**64 - 1], dtype=numpy.uint64), [(0, 0)])
    db.put_points([], [])
    assert (db.get("a").properties, db.get("b").properties) == ({"n": 1}, None)
    assert db.get("b").geometry["coordinates"] == [4, 5, 6]
    assert db.get(2**64 - 1).id == 2**64 - 1


@pytest.mark.parametrize(
    "arguments, words",
    [
        (([1, 2], [1, 2]), r"shape \(n, 2\)"),
        (([1], [(0, 0), (1, 1)]), "1 ids for 2 points"),
        (([1, 2], [(0, 0), (1, 1)], [{}]), "1 properties for 2 points"),
        (([1], [(0, 0)], {"a": [1]}), "a mapping for each point"),
        (([1, 2], [(0, 0), (1, numpy.nan)]), "row 1"),
        (([1, 2], [(0, 0), (1, 95)]), "'2'.*latitude"),
        ((numpy.array([1.0]), [(0, 0)]), "integers or text"),
        (([1], numpy.ma.array([(0, 0)], mask=True)), "masked"),
    ],
)
def test_bad_points_are_refused_whole(db, arguments, words):
    with pytest.raises((TypeError, varve.InvalidArgumentError), match=words):
        db.put_points(*arguments)
    assert db.count() == 0


def test_a_feature_under_another_id_keeps_its_properties_unless_others_are_given(db):
    db.put(1, (1, 2), {"a": 1})
    db.put(2, db.get(1))
    db.put(3, db.get(1).__geo_interface__)
    db.put(4, db.get(1), {"b": 2})
    assert [one.properties for one in db.query()] == [{"a": 1}] * 3 + [{"b": 2}]


def test_a_float_is_an_id_only_in_geojson(db):
    db.put({"type": "Feature", "id": 1.5, "geometry": None, "properties": {}})
    assert list(db.ids()) == ["1.5"]
    for call in (db.get, db.erase, lambda id: db.put(id, None)):
        with pytest.raises(TypeError, match="an id must be an int or a str"):
            call(1.0)
