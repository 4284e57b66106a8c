"""Dask counts the pages that a worker has mapped, and kills it at its limit."""

import os
import shutil
from pathlib import Path

import numpy as np

import varve

LIMIT = 300 << 20


def peak_memory():
    status = Path("/proc/self/status").read_text()
    return os.getpid(), int(status.split("VmHWM:")[1].split()[0]) << 10


def test_a_shard_larger_than_its_workers_memory_is_queried(start_cluster, tmp_path):
    places = np.random.default_rng(1).uniform(-50, 50, (400_000, 2))
    texts = [f'{{"kind":"{kind}","text":"{"x" * 1000}"}}' for kind in ("a", "b", "b", "b")]
    inside = int((np.abs(places[::4]) <= 45).all(axis=1).sum())
    with start_cluster(1, LIMIT) as client:
        with varve.dask.create(client, tmp_path / "sharded", shards=1) as store:
            (manifest,) = (tmp_path / "sharded").rglob("varve.manifest")
            with varve.open(manifest.parent) as shard:
                for ids in np.split(np.arange(len(places)), 10):
                    shard.put_points(ids, places[ids], texts * (len(ids) // 4))
                assert shard.stats()["bytes"] > 1.3 * LIMIT
            ((worker, _),) = client.run(peak_memory).values()

            # The worker keeps the shard open, so all but the first read what was read before.
            for _ in range(2):
                assert store.count(bbox=(-45, -45, 45, 45), where={"kind": "a"}) == inside
                assert store.count(near=(0, 0), radius=300_000, where={"kind": "c"}) == 0
                assert len(store.ids(near=(0, 0), radius=1e6, where={"kind": "a"})) > 2000
            ((same_worker, peak),) = client.run(peak_memory).values()
    shutil.rmtree(tmp_path / "sharded")  # pytest would keep it.
    assert same_worker == worker
    assert peak < 0.8 * LIMIT  # Where Dask pauses a worker.
