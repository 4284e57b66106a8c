"""Arrow streams with pyarrow alone. ctest runs it in a Python that has that."""

import datetime
import decimal
import json
import math
import pickle
import random
import struct
import uuid

import pytest

import varve

pyarrow = pytest.importorskip("pyarrow")

POINT = struct.pack("<BIdd", 1, 1, 10, 50)


def table_of(result):
    table = pyarrow.table(result)
    table.validate(full=True)
    return table


def crs_of(table):
    metadata = table.schema.field("geometry").metadata
    assert metadata[b"ARROW:extension:name"] == b"geoarrow.wkb"
    return json.loads(metadata[b"ARROW:extension:metadata"]).get("crs")


def with_geometry(columns, encoding="wkb", **about):
    table = pyarrow.table(columns)
    marks = {"ARROW:extension:name": f"geoarrow.{encoding}",
             "ARROW:extension:metadata": json.dumps(about)}
    return table.set_column(0, table.schema.field(0).with_metadata(marks), table.column(0))


def stored_text(db, tmp_path):
    db.export(tmp_path / "all.geojsonl")
    lines = (tmp_path / "all.geojsonl").read_text().splitlines()
    return [line.partition('"properties":')[2][:-1] for line in lines]


def test_a_result_is_a_table_of_typed_columns(db):
    db.put(1, (10, 50), {"n": 2**62, "x": 1, "b": True, "s": "é", "j": [1], "mixed": 5})
    db.put(2, None, {"x": 0.5, "mixed": "five"})
    table = table_of(db.query())
    assert {one.name: str(getattr(one.type, "storage_type", one.type)) for one in table.schema} == {
        "id": "int64", "n": "int64", "x": "double", "b": "bool", "s": "string", "j": "string",
        "mixed": "string", "geometry": "binary",
    }
    assert table.to_pydict() == {
        "id": [1, 2], "n": [2**62, None], "x": [1, 0.5], "b": [True, None], "s": ["é", None],
        "j": ["[1]", None], "mixed": ["5", "five"], "geometry": [POINT, None],
    }
    assert crs_of(table) == "EPSG:4326"
    assert table_of(db.query(columns=["s", "absent"])).column_names == [
        "id", "s", "absent", "geometry"
    ]


def test_an_extract_agrees_with_its_features(db, public_data):
    db.ingest(public_data("osm/monaco.osm.pbf"))
    for query in ({}, {"bbox": (7.42, 43.73, 7.43, 43.74)}, {"where": "highway"}):
        table = table_of(db.query(**query).to_arrow(batch_rows=500, geometry=False))
        rows = [{key: value for key, value in row.items() if value is not None}
                for row in table.to_pylist()]
        assert rows == [{"id": one.id, **one.properties} for one in db.query(**query)]
        assert max(map(len, table.to_batches())) == 500


def test_a_result_of_more_rows_than_are_kept_is_read_twice_from_one_moment(db):
    import numpy

    count = 600_000
    db.put_points(numpy.arange(count), numpy.zeros((count, 2)))
    reader = pyarrow.RecordBatchReader.from_stream(db.query())
    db.erase(count - 1)
    db.close()
    assert (reader.read_all()["id"].to_numpy() == numpy.arange(count)).all()


def test_a_stream_has_the_features_that_are_left_and_does_not_use_them_up(db):
    for id in range(5):
        db.put(id, (id, 0), {"n": id})
    result = db.query(near=(0, 0))
    db.erase(4)
    whole = table_of(result)
    assert whole["id"].to_pylist() == [0, 1, 2, 3, 4]
    next(result)
    assert table_of(result) == whole[1:]
    assert [one.id for one in result] == [1, 2, 3, 4]
    assert table_of(result).column_names == ["id", "distance", "geometry"]


def test_a_list_is_a_table_with_what_was_changed_in_it(db):
    db.put(1, "LINESTRING (0 0, 1 1)", {"n": 1})
    found = db.nearest((0, 0))
    found[0].properties["n"] = 2
    found[0].geometry = {"type": "Point", "coordinates": [10, 50]}
    assert table_of(found.to_arrow()).to_pylist() == [
        {"id": 1, "distance": 0, "n": 2, "geometry": POINT}
    ]


def test_the_system_is_named_and_can_be_chosen(db, tmp_path, gdal):
    db.put(1, (1, 0))
    table = table_of(db.query().to_arrow(crs=3857))
    assert crs_of(table) == "EPSG:3857"
    assert struct.unpack("<BIdd", table["geometry"][0].as_py())[2:] == pytest.approx(
        (math.radians(6378137), 0))
    db.ingest(table)
    assert db.get(1).geometry["coordinates"] == pytest.approx([1, 0])
    with varve.create(tmp_path / "plane", planar=(0, 0, 1, 1)) as plane:
        assert crs_of(table_of(plane.query())) is None


def test_the_pairs_of_a_join_are_a_table_from_its_moment(db):
    db.put("a", (10, 50), {"name": "A", "other": 1})
    db.put(7, (10, 50.001), {"name": "B"})
    pairs = db.join([(0, 0), (10, 50)], radius=200, keep_unmatched=True, columns=["name"])
    own = db.join(db, nearest=1)
    db.erase("a")
    table = table_of(pairs)
    assert table.drop_columns("geometry").to_pydict() == {
        "input": [0, 1, 1], "id": [None, "a", "7"], "name": [None, "A", "B"],
        "distance": [None, 0, pairs.distance[2]],
    }
    assert table["geometry"].to_pylist()[:2] == [None, POINT]
    assert table_of(own)["input_id"].to_pylist() == ["7", "a"]
    copy = pickle.loads(pickle.dumps(pairs))
    assert copy.ids.tolist() == [None, "a", 7]
    with pytest.raises(varve.InvalidArgumentError, match="have no store"):
        copy.__arrow_c_stream__()


def test_values_of_every_type_become_json(db, tmp_path):
    array, moment = pyarrow.array, datetime.datetime(1969, 12, 31, 23, 59, 58, 500000)
    long = "longer than the twelve bytes of a view"
    cases = [
        (array([-128], "int8"), "-128"), (array([-2**15], "int16"), "-32768"),
        (array([2**32 - 1], "uint32"), "4294967295"),
        (array([2**64 - 1], "uint64"), str(2**64 - 1)),
        (array([0.1], "float32"), "0.1"), (array([2.0]), "2.0"), (array([False]), "false"),
        (array([-1.5]).cast("float16"), "-1.5"),
        (array([decimal.Decimal("-0.00100000000000000000001")]), "-0.00100000000000000000001"),
        (array([-2**64 * 10**40], pyarrow.decimal256(70, 0)), str(-2**64 * 10**40)),
        (array(['"é\n'], "large_string"), r'"\"é\n"'), (array([b"\x00\xab"]), '"00AB"'),
        (array(["short"], pyarrow.string_view()), '"short"'),
        (array([long], pyarrow.string_view()), f'"{long}"'),
        (array(["x"]).dictionary_encode(), '"x"'),
        (pyarrow.RunEndEncodedArray.from_arrays([1], ["run"]), '"run"'),
        (array([moment.date()]), '"1969-12-31"'),
        (array([moment.date()], "date64"), '"1969-12-31"'),
        (array([moment.time()]), '"23:59:58.500000"'),
        (array([moment], "timestamp[ms]"), '"1969-12-31T23:59:58.500"'),
        (array([0], pyarrow.timestamp("ns", "Asia/Tokyo")), '"1970-01-01T00:00:00Z"'),
        (array([-1500], "duration[ms]"), '"-PT1.500S"'),
        (array([[1, None]]), "[1,null]"),
        (array([[1, 2]], pyarrow.list_(pyarrow.int8(), 2)), "[1,2]"),
        (array([[1.5]], pyarrow.large_list_view(pyarrow.float64())), "[1.5]"),
        (array([{"a": math.nan, "b": {"c": []}}]), '{"a":null,"b":{"c":[]}}'),
        (array([[(1, "v")]], pyarrow.map_(pyarrow.int8(), pyarrow.string())), '{"1":"v"}'),
        (array([uuid.UUID(int=171).bytes], pyarrow.uuid()), f'"{uuid.UUID(int=171)}"'),
        (array([' {"a": 1e400}'], pyarrow.json_()), '{"a":1e400}'),
    ]
    for number, (column, _) in enumerate(cases):
        db.ingest(pyarrow.table({"id": [number], "v": column, "gap": [None], "nan": [math.nan]}))
    assert stored_text(db, tmp_path) == [f'{{"v":{text}}}' for _, text in cases]


def test_slices_of_batches_are_read_at_their_offsets(db):
    numbers = random.Random(1)

    def maybe(value):
        return value if numbers.random() < 0.7 else None

    rows = [{"id": i, "b": maybe(i % 3 == 0), "s": maybe(str(i)), "l": maybe([i, maybe(i)]),
             "t": maybe({"x": maybe(i), "y": [str(i)]})} for i in range(6000)]
    table = pyarrow.Table.from_pylist(rows)
    runs = pyarrow.RunEndEncodedArray.from_arrays([i + 10 for i in range(0, 6000, 10)], range(600))
    table = table.append_column("run", runs)
    db.ingest(pyarrow.concat_tables([table[3:11], table[:0], table[11:]]))
    assert [{"id": one.id, **one.properties} for one in db.query()] == [
        {**{key: value for key, value in row.items() if value is not None}, "run": row["id"] // 10}
        for row in rows[3:]
    ]


def test_geometries_in_each_encoding(db):
    xy = pyarrow.list_(pyarrow.field("xy", pyarrow.float64()), 2)
    ring = [{"x": x, "y": y, "z": 1.0} for x, y in ((0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 0.0))]
    for table, wkt in [
        (with_geometry({"g": [POINT]}), "POINT (10 50)"),
        (with_geometry({"g": ["POINT (1 2)"]}, "wkt"), "POINT (1 2)"),
        (with_geometry({"g": pyarrow.array([[1, 2]], xy)}, "point"), "POINT (1 2)"),
        (with_geometry({"g": [{"x": 1.0, "y": 2.0, "m": 3.0}]}, "point"), "POINT (1 2)"),
        (with_geometry({"g": [[[ring]]]}, "multipolygon"),
         "MULTIPOLYGON Z (((0 0 1, 1 0 1, 1 1 1, 0 0 1)))"),
        (pyarrow.table({"geom": [POINT]}), "POINT (10 50)"),
        (pyarrow.table({"lat": [50], "lon": [10]}), "POINT (10 50)"),
    ]:
        db.ingest(table.append_column("id", [[1]]))
        assert (db.get(1).geometry.wkt, db.get(1).properties) == (wkt, {})
        db.erase(1)


@pytest.mark.parametrize("kind", ["point", "linestring", "polygon"])
@pytest.mark.parametrize("multi", ["", "multi"])
def test_the_tables_of_the_geoparquet_standard_equal_their_wkt(db, public_data, multi, kind):
    import pyarrow.csv
    import pyarrow.parquet

    name = f"geoparquet/data-{multi}{kind}"
    db.ingest(pyarrow.parquet.read_table(public_data(f"{name}-encoding_native.parquet")))
    expected = pyarrow.csv.read_csv(public_data(f"{name}-wkt.csv"))["geometry"].to_pylist()
    assert [one.geometry.wkt if one.geometry else "" for one in db.query()] == expected


def test_the_options_of_an_ingest_hold(db):
    table = with_geometry({"g": [POINT] * 3, "id": [1, 2, 3], "ref": ["a", "b", "c"]})
    assert db.ingest(table, id_property="ref", filter="id > 1").skipped == {"filtered-out": 1}
    assert [(one.id, one.properties["id"]) for one in db.query()] == [("b", 2), ("c", 3)]
    db.ingest(db.query(), new_ids=True)
    assert list(db.ids()) == ["auto:1", "auto:2", "b", "c"]


def test_put_takes_a_table_and_passes_its_warnings_on(db):
    with pytest.warns(UserWarning, match="no column has geometries"):
        db.put(pyarrow.table({"id": ["a"], "n": [1]}))
    assert (db.get("a").geometry, db.get("a").properties) == (None, {"n": 1})


def test_errors_name_the_row_and_the_column_and_store_nothing(db):
    def failing():
        yield pyarrow.record_batch({"geom": [POINT]})
        raise RuntimeError("the source has gone")

    cut = with_geometry({"g": [POINT, POINT[:-1]]})
    for wrong, words in [
        (cut, "the Arrow stream: feature 2: the column 'g': WKB, byte 13"),
        (with_geometry({"g": [1]}), "the column 'g' cannot be read as the encoding 'wkb'"),
        (with_geometry({"g": [POINT]}, crs="EPSG:0"), "'EPSG:0' cannot be turned into degrees"),
        (pyarrow.table({"t": pyarrow.array([b"\xff"]).view("string")}), "feature 1: .*not UTF-8"),
        (pyarrow.table({"t": pyarrow.array([2**62], "timestamp[s]")}), "date is out of range"),
        (pyarrow.table({"span": pyarrow.array([[(1, 2, 3)]], pyarrow.list_(
            pyarrow.month_day_nano_interval()))}), "the column 'span' has the Arrow type 'tin'"),
        (pyarrow.chunked_array([[1]]), "it is one column"),
        (pyarrow.RecordBatchReader.from_batches(pyarrow.schema({"geom": "binary"}), failing()),
         "(?s)it failed after 1 rows: .*the source has gone"),
    ]:
        with pytest.raises(varve.InvalidInputError, match=words):
            db.ingest(wrong)
    assert db.count() == 0
    assert db.ingest(cut, skip_invalid=True).skipped == {"invalid": 1}
