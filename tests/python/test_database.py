"""Opening, batches, files, threads and signals."""

import gc
import json
import os
import pickle
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from samples import random_features, write_features

import varve


def test_options_are_saved_as_the_command_line_reads_them(tmp_path, command):
    path = tmp_path / os.fsdecode(b"caf\xe9")
    options = dict(
        policy="leveled", comparator="zorder", partitioner="str", maintenance="lazy",
        memory="64KiB", planar=(0, 0, 10, 10), primary_policy="tiered", scheduler="fair",
        primary_partitioner="size", component_limit="level", io_rate=2**30,
    )
    with varve.create(path, **options) as db:
        db.put(1, (500, 2))
        db.compact()
        stats = json.loads(json.dumps(db.stats()))
    flags = [
        word
        for name, value in {**options, "planar": "0,0,10,10"}.items()
        for word in ("--" + name.replace("_", "-"), value)
    ]
    command("create", tmp_path / "twin", *flags)
    ours, twin = (json.loads(command("stats", one, "--json")) for one in (path, tmp_path / "twin"))
    for name in ("memory", "planar", "scheduler", "component_limit", "io_rate"):
        assert ours[name] == twin[name]
    for tree, other in ((ours["primary"], twin["primary"]), (*ours["indexes"], *twin["indexes"])):
        assert [one for one in tree.values() if isinstance(one, str)] == [
            one for one in other.values() if isinstance(one, str)
        ]
    for name in ("features", "extent", "format_version", "indexes"):
        assert stats[name] == ours[name]
    assert command("--version").split()[-1] == varve.__version__


def test_each_failure_has_its_exception(tmp_path, db):
    def check(kind, words, call, *arguments, **keywords):
        with pytest.raises(kind, match=words) as caught:
            call(*arguments, **keywords)
        assert type(caught.value) is kind and isinstance(caught.value, varve.Error)
        assert repr(pickle.loads(pickle.dumps(caught.value))) == repr(caught.value)

    path, new = tmp_path / "store", tmp_path / "new"
    check(varve.NotFoundError, "new", varve.open, new)
    check(varve.AlreadyExistsError, "store already", varve.create, path)
    check(varve.LockedError, "store", varve.open, path)
    check(varve.ReadOnlyError, "read-only", varve.open(path, read_only=True).erase, 1)
    check(varve.InvalidArgumentError, "nonsense", varve.create, new, policy="nonsense")
    check(varve.InvalidArgumentError, "64MiB", varve.create, new, memory="lots")
    check(varve.InvalidArgumentError, "null character", varve.create, f"{new}\0x")
    check(varve.InvalidArgumentError, "durability", db.erase, 1, durability="maybe")
    check(varve.StorageError, "full", db.export, "/dev/full")
    assert not new.exists()
    db.close()
    db.close()
    check(varve.ClosedError, "closed", db.count)
    manifest = path / "varve.manifest"
    manifest.write_bytes(manifest.read_bytes()[:-1])
    check(varve.CorruptError, manifest.name, varve.open, path)


def test_the_exceptions_are_in_the_order_of_the_error_codes(root):
    codes = re.findall(r"(?m)^  (\w+), +///<", (root / "include/varve/error.h").read_text())
    names = [code.title().replace("_", "") + "Error" for code in codes]
    others = {"IoError": "StorageError", "CancelledError": "Error", "InternalError": "Error"}
    expected = [others.get(name, name) for name in names]
    assert [type(varve._errors.from_code(at, "")).__name__ for at in range(13)] == expected


def test_a_dropped_store_is_closed(tmp_path):
    varve.create(tmp_path / "store").put(1, None, durability="logged")
    assert varve.open(tmp_path / "store").count() == 1


def test_a_batch_is_all_or_nothing(db):
    with db.batch() as batch:
        batch.put(1, (0, 0))
        batch.put(2, (0, 0))
        batch.erase(1)
        assert db.count() == 0
    with pytest.raises(varve.ClosedError):
        batch.erase(2)
    with pytest.raises(KeyError), db.batch() as batch:
        batch.erase(2)
        raise KeyError
    with pytest.raises(ValueError, match="'4'.*latitude"), db.batch() as batch:
        batch.put(3, (0, 0))
        batch.put(4, (0, 99))
    assert list(db.ids()) == [2]


def test_results_and_snapshots_outlive_writes_and_the_store(tmp_path):
    db = varve.create(tmp_path / "store", memory="64KiB")
    db.put_points(range(3000), [(1, 1)] * 3000)
    begun, waiting, then = db.query(), db.ids(bbox=(0, 0, 2, 2)), db.snapshot()
    assert next(begun).id == 0
    db.backup(tmp_path / "copy")
    db.put_points(range(3000), [(5, 5)] * 3000)
    db.compact()
    db.close()
    del db
    gc.collect()
    assert [(one.id, one.geometry["coordinates"]) for one in begun] == [
        (id, [1, 1]) for id in range(1, 3000)
    ]
    assert sorted(waiting) == list(range(3000))
    assert list(begun) == []
    assert then.count(bbox=(0, 0, 2, 2)) == 3000
    assert varve.open(tmp_path / "copy").count(bbox=(0, 0, 2, 2)) == 3000


def test_ingest_reports_what_it_did(db, tmp_path):
    features = random_features(50, seed=1, ids=range(50))
    first = write_features(tmp_path / "a.geojson", features[:30])
    second = write_features(tmp_path / "b.geojson", features[20:])
    report = db.ingest(file for file in (first, str(second)))
    assert (report.inserted, report.replaced, report.skipped) == (50, 10, {})
    assert [one.__geo_interface__ for one in db.query()] == features


def test_a_failed_ingest_stores_nothing_and_names_a_keyword(db, tmp_path):
    table = tmp_path / "trees.csv"
    table.write_text("e|n|tag\n1|2|7\n3|oops|8\n")
    options = dict(x_column="e", y_column="n", separator="|", id_property="tag")
    with pytest.raises(varve.InvalidInputError, match=r"trees.csv:3: .*`skip_invalid`"):
        db.ingest(table, **options)
    with pytest.raises(FileNotFoundError, match="absent"):
        db.ingest([table, tmp_path / "absent"])
    with pytest.raises(TypeError, match="skip_invalid must be a bool"):
        db.ingest(table, skip_invalid="no")
    assert db.count() == 0
    report = db.ingest(table, skip_invalid=True, **options)
    assert report.skipped == {"invalid": 1} and "trees.csv:3" in report.warnings[0]
    assert db.get(7).geometry["coordinates"] == [1, 2]


def assert_same_as_the_command(db, command, twin):
    lines = command("query", twin, "--format", "geojsonseq").splitlines()
    assert [one.__geo_interface__ for one in db.query()] == list(map(json.loads, lines))


def test_osm_and_its_changes_as_the_command_line_has_them(db, tmp_path, cases, command):
    twin = tmp_path / "twin"
    db.ingest(cases / "ways.osm", updatable=True, all_nodes=True, keep_incomplete=True)
    command("ingest", twin, cases / "ways.osm", "--updatable", "--all-nodes", "--keep-incomplete")
    report = db.apply(cases / "move-a-node.osc")
    expected = json.loads(command("apply", twin, cases / "move-a-node.osc", "--json"))
    assert report.replaced == expected["replaced"] > 0
    assert_same_as_the_command(db, command, twin)


def test_a_real_extract(db, tmp_path, public_data, command):
    file = public_data("osm/helsinki.osm.pbf")
    report = db.ingest(file)
    expected = json.loads(command("ingest", tmp_path / "twin", file, "--json"))
    assert (report.inserted, report.skipped) == (expected["inserted"], expected["skipped"])
    assert_same_as_the_command(db, command, tmp_path / "twin")


def test_gis_files_in_and_out(db, tmp_path, gdal):
    import geopandas

    db.put(random_features(20, seed=1, ids=range(20)))
    assert db.export(tmp_path / "out.gpkg", limit=10) == 10
    assert list(geopandas.read_file(tmp_path / "out.gpkg")["id"]) == list(range(10))
    with varve.create(tmp_path / "copy") as copy:
        with pytest.raises(varve.Error, match="no layer.*roads"):
            copy.ingest(tmp_path / "out.gpkg", layer="roads")
        copy.ingest(tmp_path / "out.gpkg", id_property="id")
        assert [one.geometry for one in copy.query()] == [
            one.geometry for one in db.query(limit=10)
        ]


def test_threads_write_and_read_at_once(db):
    def work(thread):
        for turn in range(50):
            with db.batch(durability="logged") as batch:
                batch.put(f"{thread}-{turn}-a", (thread, 0))
                batch.put(f"{thread}-{turn}-b", (thread, 1))
            assert len(list(db.query(bbox=(0, 0, 9, 9)))) % 2 == 0

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert db.count() == 400


# The pipe is fed by Python code, which can run only if the ingest has let go of the GIL.
ENDLESS_INGEST = """
import os, signal, sys, threading, varve
store, pipe = sys.argv[1:]
os.mkfifo(pipe)

def feed():
    line = b'{"type":"Feature","geometry":null,"properties":{}}\\n'
    with open(pipe, "wb", buffering=0) as out:
        for _ in range(100):
            out.write(line * 1000)
        os.kill(os.getpid(), signal.SIGINT)
        try:
            while True:
                out.write(line * 1000)
        except BrokenPipeError:
            pass

signal.signal(signal.SIGINT, signal.default_int_handler)
with varve.create(store) as db:
    threading.Thread(target=feed).start()
    try:
        db.ingest(pipe)
    except KeyboardInterrupt:
        db.put(1, None)
        print(list(db.ids()))
"""


def python(program, *arguments, **keywords):
    line = [sys.executable, "-c", program, *arguments]
    return subprocess.run(line, stdout=subprocess.PIPE, text=True, timeout=200, **keywords)


def test_ctrl_c_stops_an_ingest_and_other_threads_run_meanwhile(tmp_path):
    assert python(ENDLESS_INGEST, tmp_path / "store", tmp_path / "pipe").stdout == "[1]\n"


def test_a_daemon_thread_in_a_call_lets_the_program_end(tmp_path):
    program = """import sys, threading, time, varve
db = varve.create(sys.argv[1])

def read():
    while True:
        db.count()

class SlowShutdown:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)

sys.slow = SlowShutdown()
threading.Thread(target=read, daemon=True).start()
time.sleep(0.05)"""
    assert python(program, tmp_path / "store").returncode == 0


def test_a_logged_write_survives_a_kill(tmp_path):
    program = """import os, sys, varve
db = varve.create(sys.argv[1])
db.put(1, None, durability="logged")
os.kill(os.getpid(), 9)"""
    assert python(program, tmp_path / "store").returncode == -signal.SIGKILL
    assert varve.open(tmp_path / "store").count() == 1


def test_an_installation_works_once_moved_and_needs_no_other_package(tmp_path, build, gdal):
    subprocess.run(["cmake", "--install", build, "--prefix", tmp_path / "first"], check=True)
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    [marker] = prefix.glob("lib/python3*/site-packages/varve/py.typed")
    program = """import sys, varve.dask
print(varve.create(sys.argv[1]).ingest(sys.argv[2], crs="EPSG:3857").inserted)
print({"numpy", "dask", "distributed", "shapely", "pandas"} & set(sys.modules))
print(next(line for line in open("/proc/self/maps") if "varve-gdal" in line).split()[-1])"""
    (tmp_path / "in.csv").write_text("x,y\n1000,1000\n")
    environment = {**os.environ, "PYTHONPATH": str(marker.parents[1])}
    result = python(program, tmp_path / "store", tmp_path / "in.csv", env=environment)
    assert result.stdout.startswith(f"1\nset()\n{prefix}/")


def test_the_examples_of_the_docs(run_examples):
    run_examples("docs/python.md", {})


@pytest.mark.parametrize("size", ["64M", "1.5GiB", "100MB", "70000 b", "20kib"])
def test_a_size_means_what_it_does_to_the_command(size, tmp_path, command):
    command("create", tmp_path / "theirs", "--memory", size)
    ours = varve.create(tmp_path / "ours", memory=size)
    ours.close()
    sizes = [json.loads(command("stats", tmp_path / name, "--json")) for name in ("ours", "theirs")]
    assert sizes[0]["memory"] == sizes[1]["memory"]
