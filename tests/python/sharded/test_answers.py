"""A sharded store gives a single store's answers."""

import enum
import json
import shutil
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
from samples import random_boxes, random_features, without_ids, write_features

import varve
from varve.dask._joins import within_reach


@pytest.fixture(scope="module")
def pair(client, tmp_path_factory):
    """The same files, with ids that repeat within and between them, and the same later writes."""
    folder = tmp_path_factory.mktemp("pair")
    contents = [
        random_features(600, seed=1),
        without_ids(random_features(100, seed=2)),
        random_features(300, seed=3, ids=[str(number % 250) for number in range(300)]),
        without_ids(random_features(100, seed=4)),
    ]
    files = [write_features(folder / f"{at}.geojson", one) for at, one in enumerate(contents)]
    with varve.create(folder / "one") as one, varve.dask.create(client, folder / "all", 3) as all:
        reports = [store.ingest(files) for store in (one, all)]
        for store in (one, all):
            with store.batch() as batch:
                for number in range(0, 60, 2):
                    batch.erase(number)
                    batch.put(str(number + 1), (5, 5), {"kind": "tie", "n": 10**30})
                batch.put({"type": "Feature", "id": 1.5, "geometry": None, "properties": None})
            store.put_points([10**30, "z"], [(-0.0, 0.1, 3), (1, 1, 1)], [{"a": 1}, None])
            store.put_points(range(1000, 1020), [(5, 5)] * 20)
            store.erase("1001")
        yield one, all, reports


def described(features):
    return [(repr(one.__geo_interface__), one.distance) for one in features]


def test_the_reports_agree(pair):
    one, all = pair[2]
    assert (all.inserted, all.replaced, all.skipped) == (one.inserted, one.replaced, one.skipped)
    assert one.replaced > 50


@pytest.mark.parametrize(
    "query",
    [
        {},
        {"limit": 25},
        {"limit": 0},
        {"where": {"kind": "bar"}, "limit": 400},
        {"filter": "kind IN ('bar', 'tie') OR rank > 1", "type": "point", "columns": ["rank"]},
        {"near": (5, 5), "nearest": 20},
        {"near": (2, 3), "radius": 150_000, "where": "rank=1"},
        {"near": (2, 3), "nearest": 30, "limit": 9},
    ],
)
def test_ordered_queries(pair, query):
    one, all, _ = pair
    assert described(all.query(**query)) == described(one.query(**query))
    assert all.ids(**query) == list(one.ids(**query))
    assert all.count(**query) == one.count(**query)


def test_windows_and_shapes(pair):
    one, all, _ = pair
    shape = {"geometry": "POLYGON((1 1,8 2,4 7,1 1))", "predicate": "within"}
    for query in (shape, *({"bbox": bbox} for bbox in random_boxes(3, seed=5))):
        assert sorted(described(all.query(**query))) == sorted(described(one.query(**query)))
        assert type(all.count(**query)) is int and all.count(**query) == one.count(**query) > 0
    some = all.ids(limit=7, **shape)
    assert len(set(some)) == 7 and set(some) <= set(one.ids(**shape))


def test_nearest_and_get(pair):
    one, all, _ = pair
    assert described(all.nearest((5, 5), 70)) == described(one.nearest((5, 5), 70))
    for id in (1, "1", 2, "1.5", "auto:150", str(10**30), "absent"):
        assert all.get(id) == one.get(id)
    assert all.to_geodataframe(limit=50).equals(one.to_geodataframe(limit=50))


def test_results_can_stay_on_the_workers(pair, client):
    one, all, _ = pair
    bbox = (2, 2, 7, 7)
    futures = all.query(bbox=bbox, distributed=True)
    assert len(futures) == 3
    assert sum(client.gather(client.map(len, futures))) == one.count(bbox=bbox)
    assert sum(client.gather(all.count(bbox=bbox, distributed=True))) == one.count(bbox=bbox)
    frames = client.gather(all.to_geodataframe(bbox=bbox, distributed=True))
    assert {str(id) for frame in frames for id in frame.index} == set(map(str, one.ids(bbox=bbox)))
    [nearest] = all.nearest((1, 2), 5, distributed=True)
    assert described(nearest.result()) == described(one.nearest((1, 2), 5))


def test_shards_are_ordinary_stores_placed_by_the_documented_hash(pair, command):
    one, all, _ = pair
    ids = [command("query", path, "--ids").splitlines() for path in all.shard_paths]
    assert sorted(sum(ids, [])) == sorted(map(str, one.ids()))
    for number, of_shard in enumerate(ids):
        assert {zlib.crc32(id.encode()) % 3 for id in of_shard} == {number}
        assert len(of_shard) > one.count() / 4


def test_an_id_is_placed_by_its_text_alone(sharded):
    for member in enum.Enum("Name", {letter: letter for letter in "abcdef"}, type=str):
        sharded.put(member, None)
        assert sharded.get(member.value).id == member.value
    for call in (sharded.get, sharded.erase):
        with pytest.raises(varve.InvalidArgumentError, match="surrogate"):
            call("\ud800")


def test_fresh_ids_are_never_given_twice(client, sharded, tmp_path):
    unnamed = write_features(tmp_path / "unnamed.geojson", without_ids(random_features(2, seed=1)))
    named = write_features(tmp_path / "named.geojson", random_features(1, seed=1, ids=["auto:7"]))
    sharded.ingest([unnamed, named])
    assert sharded.ids() == ["auto:7", "auto:8", "auto:9"]
    sharded.put("auto:20", None)
    with sharded.batch() as batch:
        for id in sharded.ids():
            batch.erase(id)
    sharded.close()

    def ingest(file):
        with varve.dask.open(client, tmp_path / "sharded") as again:
            return again.ingest(file, new_ids=True).inserted

    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(ingest, [unnamed, named, unnamed])) == 5
    again = varve.dask.open(client, tmp_path / "sharded")
    assert again.ids() == [f"auto:{number}" for number in range(21, 26)]
    assert list((tmp_path / "sharded" / "writers").iterdir()) == []

    for id in (f"auto:{2**58}", f"auto:{2**63 - 1}"):
        with pytest.raises(varve.LimitExceededError, match="named.geojson"):
            again.ingest(write_features(named, random_features(1, seed=1, ids=[id])))
        with pytest.raises(varve.LimitExceededError):
            again.put(id, None)


def test_osm_files_complete_one_another_in_an_inner_list(sharded, db, tmp_path):
    files = [tmp_path / "nodes.osm", tmp_path / "ways.osm"]
    bodies = [
        '<node id="1" lon="1" lat="1"/><node id="2" lon="2" lat="2"/>',
        '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="path"/></way>',
    ]
    for file, body in zip(files, bodies):
        file.write_text(f'<osm version="0.6">{body}</osm>')
    report = sharded.ingest(files)
    assert report.skipped == {"missing-nodes": 1} and "inner list" in report.warnings[-1]
    assert sharded.ingest([files]).inserted == db.ingest(files).inserted == 1
    assert sharded.query() == list(db.query())


def test_a_file_that_is_split_in_several_takes(sharded, db, tmp_path):
    features = without_ids(random_features(300, seed=1))
    for feature in features:
        feature["properties"]["filling"] = "x" * 10_000
    file = write_features(tmp_path / "large.geojson", features)
    assert sharded.ingest(file).inserted == db.ingest(file).inserted
    assert sharded.query() == list(db.query())
    assert sharded.get("auto:300") == db.get("auto:300")


def test_real_files(sharded, db, public_data):
    names = ["osm/fiji-ferry.osm.pbf", "osm/helsinki.osm.pbf", "geojson/usgs-earthquakes.geojson"]
    files = list(map(public_data, names))
    ours, theirs = sharded.ingest(files), db.ingest(files)
    assert (ours.inserted, ours.skipped) == (theirs.inserted, theirs.skipped)
    assert sharded.query() == list(db.query())


def spelled_rows(store):
    rows = (found._row for found in store.query())
    return [(key, str(geometry), *rest) for key, geometry, *rest in rows]


def test_awkward_features_survive_the_shuffle(client, tmp_path, cases, monkeypatch):
    monkeypatch.chdir(cases)
    files = [f"{name}.geojson" for name in ("ids", "hostile-text", "shapes", "no-geometry")]
    options = {"planar": (0, 0, 1, 1), "maintenance": "lazy"}
    with varve.create(tmp_path / "one", **options) as one:
        all = varve.dask.create(client, tmp_path / "all", shards=2, **options)
        for store in (one, all):
            store.put(1, (1e6, 0))
        assert all.ingest(files).inserted == one.ingest(files).inserted
        assert spelled_rows(all) == spelled_rows(one)
        assert all.nearest((1e6, 5))[0].distance == one.nearest((1e6, 5))[0].distance


def test_a_bad_file_or_feature_changes_no_shard(sharded, tmp_path, cases):
    good = write_features(tmp_path / "good.geojson", random_features(20, seed=1))
    with pytest.raises(varve.InvalidInputError, match="cut-short.geojson"):
        sharded.ingest([good, cases / "cut-short.geojson"])
    with pytest.raises(varve.InvalidArgumentError, match="'last'"), sharded.batch() as batch:
        batch.put(random_features(20, seed=1))
        batch.put("last", "LINESTRING(0 0)")
    with pytest.raises(varve.InvalidArgumentError, match="latitude"):
        sharded.put(1, (0, 99))
    with pytest.raises(varve.InvalidArgumentError, match="replace"):
        sharded.ingest(good, replace=True)
    with pytest.raises(varve.InvalidArgumentError, match="south"):
        sharded.count(bbox=(0, 5, 1, 1))
    assert sharded.count() == 0
    assert list(tmp_path.glob("sharded/writers/*/ingest-*")) == []
    sharded.put(1, (0, 9))
    assert sharded.count() == 1


def test_what_is_no_sharded_store_is_named(client, sharded, db, tmp_path):
    path = tmp_path / "sharded"
    for other, words in (("absent", "no such folder"), ("store", "varve.open"), ("", "has no")):
        with pytest.raises(varve.NotFoundError, match=f"not a sharded store: .*{words}"):
            varve.dask.open(client, tmp_path / other)
    with pytest.raises(varve.NotFoundError, match="varve.dask.open"):
        varve.open(path)
    for other, words in (("sharded", "already"), ("store", "not empty")):
        with pytest.raises(varve.AlreadyExistsError, match=words):
            varve.dask.create(client, tmp_path / other, shards=2)
    for keywords in ({"shards": 0}, {"shards": 2, "policy": "nonsense"}):
        with pytest.raises(varve.InvalidArgumentError):
            varve.dask.create(client, tmp_path / "absent", **keywords)
    with pytest.raises(varve.NotFoundError, match="absent"):
        varve.dask.create(client, tmp_path / "absent" / "deeper", shards=2)
    assert not (tmp_path / "absent").exists()
    with pytest.raises(varve.ReadOnlyError):
        varve.dask.open(client, path, read_only=True).erase(1)
    sharded.close()
    with pytest.raises(varve.ClosedError):
        sharded.count()

    saved = json.loads((path / "shards.json").read_text())
    for edit, kind in (({"format_version": 2}, "NewerFormat"), ({"shards": 2}, "Corrupt")):
        (path / "shards.json").write_text(json.dumps({**saved, **edit}))
        with pytest.raises(getattr(varve, kind + "Error"), match="shards.json"):
            varve.dask.open(client, path)
    shutil.rmtree(sharded.shard_paths[1])
    with pytest.raises(varve.CorruptError, match="shard-0001"):
        varve.dask.open(client, path)


def test_the_examples_of_the_docs(run_examples, client):
    run_examples("docs/dask.md", {"client": client, "varve": varve}, skip=1)


def test_writes_take_a_single_stores_durability(sharded):
    sharded.put(1, (1, 2), durability="logged")
    with sharded.batch(durability="logged") as batch:
        batch.put(2, (3, 4))
    sharded.erase(1, durability="logged")
    assert sharded.ids() == [2]
    with pytest.raises(varve.InvalidArgumentError, match="durability"):
        sharded.put_points([3], [(5, 6)], durability="soon")


def test_stored_shapes_tags_and_hints(pair):
    one, all, _ = pair
    assert sorted(all.ids(geometry_of=1000), key=str) == sorted(one.ids(geometry_of=1000), key=str)
    assert all.count(geometry_of=1000) > 20
    assert list(all.tags().items()) == list(one.tags().items())
    assert all.tags("kind", filter="rank = 1") == one.tags("kind", filter="rank = 1") != {}
    with pytest.warns(UserWarning, match="'bar'"):
        assert all.count(filter="kind = bar") == 0
    with pytest.raises(varve.NotFoundError):
        all.count(geometry_of="nothing")


@pytest.mark.parametrize(
    "options",
    [{}, {"nearest": 3}, {"radius": 3e5, "limit": 40}, {"predicate": "within", "where": "kind"}],
)
def test_joins_agree(pair, options):
    one, all, _ = pair
    points = numpy.array([(5, 5), (170, 80), *(box[:2] for box in random_boxes(30, seed=5))])
    for input in (points, [None, "POLYGON((-9 -9, 9 -9, 9 9, -9 -9))", (5, 5)], []):
        ours, theirs = (store.join(input, keep_unmatched=True, **options) for store in (all, one))
        for column in ("input", "ids", "distance"):
            numpy.testing.assert_array_equal(getattr(ours, column), getattr(theirs, column))
        ours, theirs = (store.join_counts(input, **options) for store in (all, one))
        assert ours.counts.tolist() == theirs.counts.tolist()


def test_an_input_is_sent_only_to_a_shard_that_it_can_reach():
    boxes = numpy.array([(x, y, x, y) for x, y in [(179, 1), (-179.5, 1), (0, 1), (179, 60)]])
    for options, reached in [({}, [0]), ({"radius": 1e5}, [0, 1]), ({"nearest": 1}, [0, 1, 2, 3])]:
        assert within_reach(boxes, [170, 0, 180, 2], options, True).tolist() == reached
