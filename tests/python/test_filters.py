"""Filters, and the calls of everyday work."""

import json

import numpy
import pytest

import varve


@pytest.fixture
def town(db):
    db.put("park", "POLYGON((0 0, 4 0, 0 4, 0 0))", {"kind": "park", "name": "Rest"})
    db.put(1, (1, 1), {"kind": "cafe", "seats": "40"})
    db.put(2, (3, 3), {"kind": "cafe", "seats": 8})
    db.put(3, "LINESTRING(0 0, 9 9)", {"kind": "road"})
    return db


def test_the_keywords_of_a_query(town):
    assert list(town.ids(filter="kind = 'cafe' AND seats > 10")) == [1]
    assert town.count(type=["line", "polygon"]) == 2
    assert list(town.ids(geometry_of="park", predicate="within", type="point")) == [1]
    [nearest] = town.nearest((3, 3), filter="seats < 50", columns="seats")
    assert nearest.properties == {"seats": 8}
    assert list(town.to_geodataframe(columns=["name"]).columns) == ["name", "geometry"]


def test_mistakes(town):
    with pytest.raises(varve.InvalidArgumentError, match=r"seats >\n +\^"):
        town.count(filter="seats >")
    with pytest.warns(UserWarning, match="single quotes: 'cafe'") as caught:
        assert town.count(filter="kind = cafe") == 0
    assert caught[0].filename == __file__
    for wrong in ({"type": "area"}, {"type": []}, {"filter": ""}):
        with pytest.raises(varve.InvalidArgumentError):
            town.count(**wrong)


def test_tags_and_many_ids(town):
    assert list(town.tags().items()) == [("kind", 4), ("seats", 2), ("name", 1)]
    assert town.snapshot().tags("kind", bbox=(2.5, 2.5, 9, 9)) == {"cafe": 1, "road": 1}
    assert [one and one.id for one in town.get([2, "nothing", "park"])] == [2, None, "park"]
    assert [one.id for one in town.get(numpy.array([3, 1]))] == [3, 1]
    assert town.get(numpy.int64(3)).id == 3 and town.get(iter([])) == []


def test_the_limit_of_tags_keeps_the_most_frequent(town):
    assert town.tags("kind", limit=1) == {"cafe": 2}


def test_delete(town):
    with pytest.warns(UserWarning), pytest.raises(varve.InvalidArgumentError, match="quotes"):
        town.delete(filter="seats IS NULL OR kind <> cafe")
    for none in ({}, {"where": {}}, {"limit": 1}, {"bbox": None, "dry_run": True}):
        with pytest.raises(varve.InvalidArgumentError, match="needs a condition"):
            town.delete(**none)
    assert (town.delete(where="kind=cafe", dry_run=True), town.count()) == (2, 4)
    assert (town.delete(filter="seats > 10"), list(town.ids())) == (1, [2, 3, "park"])


def test_a_snapshot_is_exported_and_ingested_in_part(town, tmp_path):
    then = town.snapshot()
    town.delete(filter="TRUE")
    assert then.export(tmp_path / "then.geojson", layer="town", where="kind") == 4
    assert json.loads((tmp_path / "then.geojson").read_text())["name"] == "town"
    report = town.ingest(
        tmp_path / "then.geojson", bbox=(0, 0, 2, 2), type="point", filter="seats > 1"
    )
    assert (report.inserted, report.skipped) == (1, {"filtered-out": 3})


def test_layers(town, tmp_path, gdal):
    file = tmp_path / "town.gpkg"
    for kind in ("point", "line"):
        town.export(file, type=kind, layer=kind, crs="EPSG:3857", add_layer=True)
    town.ingest(file, layer=["line", "point"])
    assert town.tags("source_layer") == {"point": 2, "line": 1}


def test_a_map_with_and_without_its_background(town, tmp_path):
    file = tmp_path / "cafes.html"
    assert town.export(file, where="kind=cafe") == 2
    assert '"background":{' in file.read_text()
    town.export(file, where="kind=cafe", background=False)
    assert '"background":null' in file.read_text()


def test_configure_keeps_the_other_options(tmp_path):
    with varve.create(tmp_path / "store", comparator="zorder", planar=(0, 0, 9, 9)) as db:
        db.add_index("cafes", where="kind=cafe")
        db.configure(maintenance="lazy", tag_index=False)
        default, cafes = db.indexes()
        assert (default["comparator"], default["maintenance"]) == ("zorder", "lazy")
        assert cafes["where"] == [{"key": "kind", "value": "cafe"}]
        assert not db.stats()["tag_index"] and db.check() == []


def test_check_and_repair(town, tmp_path):
    town.compact()
    town.close()
    folder = tmp_path / "store"
    assert varve.repair(folder).faults == []
    (folder / "varve.manifest").unlink()
    assert "missing" in varve.check(folder)[0]
    report = varve.repair(folder, tmp_path / "saved")
    assert (report.saved, report.new_store) == (4, str(tmp_path / "saved"))
