"""Change files, replacing ingests and readers that catch up."""

import json

import pytest
from shapely.geometry import box

import varve


def test_a_reader_catches_up_and_its_snapshots_stay(db, tmp_path):
    reader = varve.open(tmp_path / "store", read_only=True)
    then = reader.snapshot()
    db.put(1, (1, 1))
    assert reader.count() == 0
    assert (reader.refresh(), reader.refresh()) == (True, False)
    assert (reader.count(), then.count()) == (1, 0)


def test_apply_takes_the_flags_of_the_command(db, cases, tmp_path):
    files = cases / "files" / "returning"
    assert db.stats()["osm"] is None
    db.ingest(files / "day1.osm", updatable=True)
    db.update("w5", properties={"mine": 1})
    report = db.apply(files / "2.osc", dry_run=True, changes=tmp_path / "changes")
    assert (report.deleted, report.overwritten, db.count()) == (1, 1, 2)
    assert json.loads((tmp_path / "changes").read_text())["before"]["properties"]["mine"] == 1

    for number in (7, 9):
        (tmp_path / f"{number}.osc").write_text("<osmChange/>")
        (tmp_path / f"{number}.state.txt").write_text(f"sequenceNumber={number}")
    db.apply(tmp_path / "7.osc")
    with pytest.raises(varve.InvalidInputError, match="is 9, and the store was at 7"):
        db.apply(tmp_path / "9.osc", strict=True)
    assert db.stats()["osm"] == {"timestamp": None, "sequence": 7}


def test_a_region_is_a_box_a_shape_or_a_file(db, cases, tmp_path):
    extract = cases / "files" / "returning" / "day1.osm"
    poly = tmp_path / "town.poly"
    poly.write_text("town\n1\n0 0\n1.5 0\n1.5 2\n0 2\nEND\nEND\n")
    for region in ((0, 0, 1.5, 2), box(0, 0, 1.5, 2), box(0, 0, 1.5, 2).wkt, poly, str(poly)):
        report = db.ingest(extract, updatable=True, replace=True, region=region)
        assert (list(db.ids()), report.skipped) == (["n3"], {"outside-region": 1})
    assert db.ingest(extract, replace=True, region="none").inserted == 1
