"""GeoPandas' frames and series, going into a store and asked of one."""

import datetime

import geopandas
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
