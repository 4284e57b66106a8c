"""Workers die by SIGKILL, each at a chosen point of a task."""

import os
import signal
import threading

import pytest
from samples import random_features, without_ids, write_features

import varve


@pytest.fixture
def kill(client, tmp_path):
    """Has the first worker that gets to a point die there, and checks that one did."""
    marker = tmp_path / "died"

    def lay_trap(module_name, function_name, when):
        module = getattr(varve.dask, module_name)
        original = getattr(module, function_name)

        def is_first():
            try:
                marker.touch(exist_ok=False)
            except FileExistsError:
                return False
            return True

        def die_once_opened(pipe):
            with open(pipe, "wb"):
                os.kill(os.getpid(), signal.SIGKILL)

        def trapped(*arguments):
            if when == "within" and is_first():
                # The load gets to this further piece with the real ones written, and uncommitted.
                pipe = marker.with_name("pipe")
                os.mkfifo(pipe)
                arguments[1]["pieces"].append(str(pipe))
                threading.Thread(target=die_once_opened, args=[pipe]).start()
            result = original(*arguments)
            if when == "after" and is_first():
                os.kill(os.getpid(), signal.SIGKILL)
            return result

        setattr(module, function_name, trapped)

    def arm(*point):
        client.wait_for_workers(2)
        client.run(lay_trap, *point)

    yield arm
    assert marker.exists()
    client.wait_for_workers(2)


@pytest.mark.parametrize(
    "point",
    [("_staging", "split", "after"), ("_ledger", "_make", "within"), ("_ledger", "_make", "after")],
    ids="-".join,
)
def test_an_ingest_outlives_a_worker(sharded, db, tmp_path, kill, point, command):
    files = [
        write_features(tmp_path / "named.geojson", random_features(500, seed=1)),
        write_features(tmp_path / "unnamed.geojson", without_ids(random_features(500, seed=2))),
    ]
    for store in (sharded, db):
        store.put(random_features(100, seed=3))
    kill(*point)
    ours, theirs = sharded.ingest(files), db.ingest(files)
    assert (ours.inserted, ours.replaced) == (theirs.inserted, theirs.replaced)
    assert sharded.query() == list(db.query())
    for path in sharded.shard_paths:
        command("check", path)


def test_results_left_on_a_dead_worker_are_found_again(client, sharded, kill):
    sharded.put(random_features(100, seed=1))
    futures = sharded.count(distributed=True)
    assert sum(client.gather(futures)) == 100
    holder = client.who_has(futures)[futures[0].key][0]
    kill("_answers", "get", "after")
    layout = sharded._layout
    client.submit(
        lambda: varve.dask._answers.get(layout, 1), workers=[holder], allow_other_workers=True
    ).result()
    assert sum(client.gather(futures)) == 100
    sharded.put("later", None)
    assert sharded.count() == 101
