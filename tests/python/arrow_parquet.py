"""GeoParquet through pyarrow. ctest runs it in a Python of its own, since Debian has no pyarrow."""

import csv
import datetime
import decimal
import json
import struct

import pytest

import varve

pyarrow = pytest.importorskip("pyarrow")
parquet = pytest.importorskip("pyarrow.parquet")

POINT = struct.pack("<BIdd", 1, 1, 10, 50)


def write(path, columns, **about_geometry):
    column = {"encoding": "WKB", "geometry_types": [], **about_geometry}
    geo = {"version": "1.1.0", "primary_column": "shape", "columns": {"shape": column}}
    table = pyarrow.table(columns).replace_schema_metadata({"geo": json.dumps(geo)})
    parquet.write_table(table, path)
    return path


@pytest.mark.parametrize("encoding", ["wkb", "native"])
@pytest.mark.parametrize("kind", ["point", "linestring", "polygon"])
@pytest.mark.parametrize("multi", ["", "multi"])
def test_the_files_of_the_standard_equal_their_wkt(db, public_data, multi, kind, encoding):
    db.ingest(public_data(f"geoparquet/data-{multi}{kind}-encoding_{encoding}.parquet"))
    with open(public_data(f"geoparquet/data-{multi}{kind}-wkt.csv")) as file:
        expected = [(int(row["col"]), row["geometry"]) for row in csv.DictReader(file)]
    found = [(f.properties["col"], f.geometry.wkt if f.geometry else "") for f in db.query()]
    assert found == expected


def test_values_of_every_type_become_json(db, tmp_path):
    pairs = pyarrow.map_(pyarrow.string(), pyarrow.string())
    columns = {
        "shape": [POINT],
        "cell": pyarrow.array([2**64 - 1], pyarrow.uint64()),
        "price": [decimal.Decimal("0.10000000000000000001")],
        "day": [datetime.date(2020, 1, 2)],
        "names": [{"all": ["a", None], "height": float("nan")}],
        "tags": pyarrow.array([[("k", "v")]], pairs),
        "bbox": [{"xmin": 10.0}],
    }
    covering = {"bbox": {"xmin": ["bbox", "xmin"]}}
    db.ingest(write(tmp_path / "a", columns, covering=covering))
    db.export(tmp_path / "a.geojsonl")
    assert (tmp_path / "a.geojsonl").read_text().endswith(
        '"coordinates":[10,50]},"properties":{"cell":18446744073709551615,'
        '"price":0.10000000000000000001,"day":"2020-01-02",'
        '"names":{"all":["a",null],"height":null},"tags":{"k":"v"}}}\n'
    )
    assert db.join(tmp_path / "a").ids.tolist() == ["auto:1"]


def test_errors_name_the_file_and_the_feature(db, tmp_path):
    path = write(tmp_path / "a.parquet", {"shape": [POINT, POINT[:-1]]})
    with pytest.raises(varve.InvalidInputError, match=r"a\.parquet: feature 2: .*WKB, byte 13"):
        db.ingest(path)
    assert db.ingest(path, skip_invalid=True).skipped == {"invalid": 1}
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(varve.InvalidInputError, match=r"a\.parquet: "):
        db.ingest(path)


def test_a_plain_table_is_searched_for_coordinates(db, tmp_path):
    parquet.write_table(pyarrow.table({"id": [7], "lat": [50.5], "lon": [10]}), tmp_path / "a")
    db.ingest(tmp_path / "a")
    assert db.get(7).geometry.wkt == "POINT (10 50.5)"


def test_an_export_is_geoparquet_and_reads_back(db, tmp_path):
    db.put(1, (10, 50), {"n": 5221366315540807681, "r": 0.1 + 0.2, "b": True, "geometry": "é"})
    db.put(2, "LINESTRING Z (0.30000000000000004 1 2, 3 4 5)", {"r": 2, "list": [1]})
    db.put(3, None)
    with pytest.warns(UserWarning, match="became text.*'list'"):
        assert db.export(tmp_path / "a.parquet") == 3
    table = parquet.read_table(tmp_path / "a.parquet")
    assert json.loads(table.schema.metadata[b"geo"])["columns"]["geometry"]["encoding"] == "WKB"
    assert table.to_pylist()[0] == {
        "id": 1, "n": 5221366315540807681, "r": 0.1 + 0.2, "b": True, "geometry_2": "é",
        "list": None, "geometry": POINT,
    }
    with varve.create(tmp_path / "other") as other:
        other.ingest(tmp_path / "a.parquet", id_property="id")
        assert [(one.id, one.geometry) for one in other.query()] == [
            (one.id, one.geometry) for one in db.query()
        ]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.parquet", "other", "store"]
