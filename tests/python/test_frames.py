"""GeoPandas' frames and series, going into a store and asked of one."""

import datetime
import decimal
import json
import uuid

import geopandas
import numpy
import pandas
import pyproj
import pytest
from shapely.geometry import Point, box

import varve


def test_a_frame_goes_back_in_as_it_came_out(db):
    db.put(5, (1, 2), {"a": 2**60 + 1, "list": [1, 2]})
    db.put("five", None, {"b": True, "c": 0.5})
    before = list(db.query())
    db.put(db.to_geodataframe())
    assert list(db.query()) == before


def test_a_distance_and_a_suffix_do_not_become_properties(db):
    db.put(1, (1, 2), {"distance": 42, "id": "x", "geometry": "y", "id_2": "z"})
    db.put(2, (3, 4))
    before = list(db.query())
    frame = db.nearest((0, 0), 2).to_geodataframe()
    db.put(frame[frame["distance"] > 0].copy().to_crs(4326))
    assert list(db.query()) == before


def test_the_row_numbers_of_one_frame_never_replace_those_of_another(db):
    first, second = (geopandas.GeoSeries([Point(x, 0), Point(x, 1)]) for x in (1, 2))
    refused = pytest.raises(varve.InvalidArgumentError, match="row numbers.*set_index")
    with refused:
        db.put([first, second])
    with refused, db.batch() as batch:
        batch.put(first)
        batch.put(second)
    db.put(first)
    with refused:
        db.put(second[second.y > 0])
    assert db.count(bbox=(1, 0, 1, 1)) == 2
    db.put(second.rename_axis("id"))
    assert db.count(bbox=(2, 0, 2, 1)) == db.count() == 2


def test_an_index_of_floats_is_refused(db):
    with pytest.raises(TypeError, match="an id must be an int or a str, not float"):
        db.put(geopandas.GeoSeries([Point(1, 2)], index=[1.0]))


def test_dates_become_iso_text_and_a_series_has_no_properties(db):
    when = [datetime.datetime(2020, 1, 2, 3, 4, 5), None]
    db.put(geopandas.GeoDataFrame({"when": when}, geometry=[Point(1, 2)] * 2))
    db.put(geopandas.GeoSeries([Point(3, 4)], index=["s"]))
    assert [(one.id, one.properties) for one in db.query()] == [
        (0, {"when": "2020-01-02T03:04:05"}), (1, {}), ("s", {})
    ]


def test_a_frame_is_a_shape_whatever_its_columns_hold(db):
    db.put(1, (1, 2))
    frame = geopandas.GeoDataFrame({"day": [datetime.date(2020, 1, 2)]}, geometry=[box(0, 0, 3, 3)])
    assert db.count(geometry=frame) == 1
    assert db.count(geometry=frame[:0]) == 0


def test_an_index_that_repeats_is_refused(db):
    with pytest.raises(varve.InvalidArgumentError, match="has 0 twice.*reset_index"):
        db.put(geopandas.GeoSeries([Point(1, 2), Point(3, 4)], index=[0, 0]))
    with pytest.raises(varve.InvalidArgumentError, match="has '1' twice"):
        db.put(geopandas.GeoSeries([Point(1, 2), Point(3, 4)], index=[1, "1"]))
    assert db.count() == 0


def test_another_system_is_reprojected_unless_the_store_is_planar(db, tmp_path):
    # A degree of the equator, in Web Mercator's metres.
    places = geopandas.GeoSeries([Point(111319.49079327357, 0), Point(0, 0)], crs=3857)
    with db.batch() as batch:
        batch.put(places)
    assert db.get(0).geometry["coordinates"] == pytest.approx([1, 0])
    assert list(db.ids(geometry=geopandas.GeoSeries([box(-9, -9, 9, 9)], crs=3857))) == [1]
    plane = varve.create(tmp_path / "plane", planar=(0, 0, 1e6, 1e6))
    plane.put(places)
    assert plane.get(0).geometry["coordinates"] == [111319.49079327357, 0]


def test_results_are_a_collection_that_looking_at_does_not_use_up(db):
    db.put((point_feature(1), point_feature(2)))
    results = db.query()
    assert len(geopandas.GeoDataFrame.from_features(results)) == 2
    assert [one.id for one in results] == [1, 2]


def point_feature(id):
    return {"type": "Feature", "id": id, "geometry": Point(id, 0), "properties": {}}


def test_ingest_takes_neither_a_frame_nor_an_open_file(db, cases):
    with open(cases / "shapes.geojson") as file:
        for wrong in (file, db.to_geodataframe()):
            with pytest.raises(TypeError, match="must be paths"):
                db.ingest(wrong)


def test_an_index_of_osm_objects_gives_their_ids(db):
    index = pandas.MultiIndex.from_tuples([("node", 17), ("way", 17)], names=["element", "id"])
    db.put(geopandas.GeoDataFrame({"a": [1, 2]}, index, geometry=[Point(1, 2)] * 2))
    assert [(one.id, one.properties) for one in db.query()] == [
        ("n17", {"a": 1}), ("w17", {"a": 2})
    ]


def test_any_other_multi_index_gives_joined_ids_and_properties(db):
    index = pandas.MultiIndex.from_tuples([(5, 6, 0)], names=["u", "v", "key"])
    db.put(geopandas.GeoDataFrame({"a": [1]}, index, geometry=[Point(1, 2)]))
    assert db.get("5/6/0").properties == {"u": 5, "v": 6, "key": 0, "a": 1}


def test_the_values_of_a_database_are_kept(db, tmp_path):
    cells = {
        "price": decimal.Decimal("0.10000000000000000001"),
        "days": [datetime.date(2020, 1, 2), float("nan")],
        "array": numpy.array([1, 2]),
        "centre": Point(3, 4),
        "key": uuid.UUID(int=1),
        "gap": decimal.Decimal("NaN"),
    }
    db.put(geopandas.GeoDataFrame([cells], geometry=[Point(1, 2)]))
    db.export(tmp_path / "a.geojsonl")
    assert (tmp_path / "a.geojsonl").read_text().endswith(
        '{"price":0.10000000000000000001,"days":["2020-01-02",null],"array":[1,2],'
        '"centre":"POINT (3 4)","key":"00000000-0000-0000-0000-000000000001"}}\n'
    )


def test_a_column_that_json_cannot_hold_is_named(db):
    with pytest.raises(TypeError, match="the column 'wave' has a complex.*astype"):
        db.put(geopandas.GeoDataFrame({"wave": [1j]}, geometry=[Point(1, 2)]))


def test_parquet_without_a_reader_says_what_to_install(db, tmp_path, gdal):
    (tmp_path / "a.parquet").write_bytes(b"PAR1\x15")
    with pytest.raises(varve.InvalidInputError, match="a.parquet: .*(pyarrow|Parquet)"):
        db.ingest(tmp_path / "a.parquet")


def test_a_projected_shape_across_the_antimeridian_stays_small(db):
    fiji = geopandas.GeoDataFrame(geometry=[box(2.0e6, 4.0e6, 2.2e6, 4.05e6)], crs=3460)
    band = geopandas.GeoSeries([box(-1.9e7, 0, 1.9e7, 1e5)], crs=3857)
    db.put(fiji.set_axis(["fiji"]))
    db.put(band.set_axis(["band"]))
    assert list(db.ids(bbox=(-65, -18, -64, 1))) == ["band"]
    assert list(db.ids(bbox=(-179.9, -18, -179.8, 1))) == ["fiji"]
    assert list(db.ids(bbox=(179.8, -18, 179.9, 1))) == ["fiji"]


def test_an_empty_frame_has_its_distance_and_the_chosen_columns(db):
    assert list(db.nearest((0, 0), 3).to_geodataframe()) == ["distance", "geometry"]
    frame = db.to_geodataframe(near=(0, 0), radius=1, columns=["name"])
    assert (list(frame), frame["distance"].dtype) == (["distance", "name", "geometry"], "float64")


def test_a_frame_has_every_key_and_each_value_in_its_own_type(db):
    odd = {"": 1, "a\0b": 2, "k" * 300: 3, "other_properties": 4}
    db.put(2**70, None, {"mixed": 5, "flag": True, "count": 1, "ratio": 1, **odd})
    db.put("7", None, {"mixed": "5", "flag": False, "ratio": 0.5})
    db.put(8, None, {f"key{i}": i for i in range(1100)})
    for frame in (db.to_geodataframe(), varve.FeatureList(db.query()).to_geodataframe()):
        assert frame.index.tolist() == ["7", 8, 2**70]
        assert frame["mixed"].tolist() == ["5", None, 5]
        assert frame.loc[2**70, list(odd)].to_dict() == odd and frame.loc[8, "key1099"] == 1099
        assert [str(frame[key].dtype) for key in ("flag", "count", "ratio")] == [
            "boolean", "Int64", "float64"
        ]


class Described:
    def to_wkt(self):
        return pyproj.CRS(32632).to_wkt()


@pytest.mark.parametrize("crs", [
    32632, numpy.int32(32632), "32632", ("EPSG", "32632"), pyproj.CRS(32632), Described(),
    "WGS 84 / UTM zone 32N", {"proj": "utm", "zone": 32, "datum": "WGS84"},
    "proj=utm zone=32 datum=WGS84", pyproj.CRS(32632).to_json(), pyproj.CRS(32632).to_json_dict(),
], ids=lambda crs: type(crs).__name__)
def test_a_crs_is_whatever_pyproj_takes(db, tmp_path, gdal, crs):
    (tmp_path / "a.csv").write_text("id,x,y\n1,600000,5000000\n")
    db.ingest(tmp_path / "a.csv", crs=crs)
    expected = pyproj.Transformer.from_crs(32632, 4326, always_xy=True).transform(6e5, 5e6)
    assert db.get(1).geometry["coordinates"] == pytest.approx(expected, abs=1e-9)
    db.export(tmp_path / "a.geojson", crs=crs)
    [feature] = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert feature["geometry"]["coordinates"] == pytest.approx([6e5, 5e6], abs=1e-3)


def test_a_crs_that_makes_no_sense_is_refused(db, tmp_path):
    with pytest.raises(varve.InvalidArgumentError, match="crs: .*no-such-projection"):
        db.export(tmp_path / "a.geojson", crs={"proj": "no-such-projection"})
    with pytest.raises(TypeError, match="crs must be .* not float"):
        db.export(tmp_path / "a.geojson", crs=4326.0)


def test_a_collection_relates_to_a_shape_inside_it_whatever_the_release_of_geos(db, cases):
    db.ingest(cases / "invalid-shapes.csv")
    names = ("contains", "covers", "intersects", "overlaps", "touches", "within")
    holding = [one for one in names if "park" in db.ids(geometry=box(2, 2, 4, 4), predicate=one)]
    assert holding == ["contains", "covers", "intersects"]
