from contextlib import contextmanager

import pytest

import varve


@pytest.fixture(scope="session")
def start_cluster(tmp_path_factory):
    """Worker processes, with every port on the loopback address."""
    from distributed import Client, LocalCluster

    @contextmanager
    def start(workers, memory_limit=None):
        cluster = LocalCluster(
            host="127.0.0.1",
            n_workers=workers,
            threads_per_worker=1,
            memory_limit=memory_limit,
            dashboard_address=None,
            # Without these, the scheduler and the workers serve health pages on all addresses.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address="127.0.0.1:0",
            local_directory=str(tmp_path_factory.mktemp("workers")),
        )
        with cluster, Client(cluster) as connected:
            yield connected

    return start


@pytest.fixture(scope="session")
def client(start_cluster):
    with start_cluster(2) as connected:
        yield connected


@pytest.fixture
def sharded(client, tmp_path):
    with varve.dask.create(client, tmp_path / "sharded", shards=3) as store:
        yield store
