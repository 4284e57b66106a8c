"""OSM change files on a sharded store, against a single one."""

import json

import pytest

import varve
from varve.dask import _osm, _readers


def dump(store):
    return {feature.id: feature.__geo_interface__ for feature in store.query()}


def test_a_year_of_edits_gives_the_later_extract(sharded, db, public_data, tmp_path):
    edits = public_data("osm/andorra-2016-to-2017.osc.gz")
    sharded.ingest(public_data("osm/andorra-2016.osm.pbf"), updatable=True, where="highway")
    before = dump(sharded)
    dry = sharded.apply(edits, dry_run=True)
    assert dump(sharded) == before
    report = sharded.apply(edits, changes=tmp_path / "changes.jsonl")
    assert (report.inserted, report.deleted) == (dry.inserted, dry.deleted)

    db.ingest(public_data("osm/andorra-2017.osm.pbf"), where="highway")
    after = dump(db)
    assert dump(sharded) == after
    lines = (tmp_path / "changes.jsonl").read_text().splitlines()
    changed = {id for id in {*before, *after} if before.get(id) != after.get(id)}
    assert sorted(json.loads(line)["id"] for line in lines) == sorted(changed)


def test_the_next_call_finishes_one_that_died(sharded, cases, tmp_path):
    files = cases / "files" / "returning"
    with pytest.raises(varve.NotFoundError, match="updatable"):
        sharded.apply(files / "2.osc")
    assert sharded.osm_state() is None
    sharded.ingest(files / "day1.osm", updatable=True)
    with pytest.raises(varve.InvalidArgumentError, match="only one such"):
        sharded.ingest(files / "day3.osm", updatable=True)

    # The first task of a call, after which no shard has been written.
    _osm.apply(sharded._layout, [bytes(files / "2.osc")], {})
    assert sorted(sharded.ids()) == ["n3", "w5"]
    (tmp_path / "mirror").mkdir()
    assert sharded.apply(tmp_path / "mirror").deleted == 0
    assert sharded.ids() == ["n3"]

    (tmp_path / "mirror" / "3.osc").write_bytes((files / "3.osc").read_bytes())
    (tmp_path / "mirror" / "3.state.txt").write_text("sequenceNumber=3\n")
    assert sharded.apply(tmp_path / "mirror", strict=True).inserted == 1
    assert sorted(sharded.ids()) == ["n3", "w5"]
    assert sharded.osm_state()["sequence"] == 3
    assert list(sharded._layout.undelivered.iterdir()) == []


def test_a_reader_keeps_its_opening_and_catches_up(client, tmp_path):
    with varve.dask.create(client, tmp_path / "sharded", shards=1) as store:
        with _readers.reading(store._layout, 0) as first:
            assert first.count({}) == 0
        store.put(1, (1, 1))
        with _readers.reading(store._layout, 0) as second:
            assert second is first and second.count({}) == 1
    (tmp_path / "sharded").rename(tmp_path / "old")
    with varve.dask.create(client, tmp_path / "sharded", shards=1) as store:
        with _readers.reading(store._layout, 0) as third:
            assert third.count({}) == 0
