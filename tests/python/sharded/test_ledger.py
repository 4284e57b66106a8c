"""The orders in which Dask may run a shard's tasks again, played out without a cluster."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from samples import random_features, write_features

import varve
from varve.dask import _fresh_ids, _layout, _ledger


class Death(BaseException):
    pass


@pytest.fixture
def layout(tmp_path):
    made = _layout.Layout(tmp_path / "sharded", 1, {})
    _layout.create_layout(made, "token")
    for writer in "ab":
        _ledger.enrol(made, writer)
    return made


def send(layout, writer, number, change):
    return _ledger.change_shard(layout, 0, _ledger.Ticket(writer, number), change)


def moving(x, *ids):
    return _ledger.batch_change([(id, (x, 0), "{}") for id in ids])


def places(layout):
    store = varve.open(layout.shard(0), read_only=True)
    return {one.id: one.geometry["coordinates"][0] for one in store.query()}


def die(monkeypatch, has_written, *task):
    make = _ledger._make

    def dying(*arguments):
        if has_written:
            make(*arguments)
        raise Death

    with monkeypatch.context() as patch, pytest.raises(Death):
        patch.setattr(_ledger, "_make", dying)
        send(*task)


@pytest.mark.parametrize("later", [("a", 2), ("b", 1)])
def test_a_task_run_again_does_not_undo_a_later_write(layout, later):
    send(layout, "a", 1, moving(1, "p"))
    send(layout, *later, moving(2, "p"))
    send(layout, "a", 1, moving(1, "p"))
    assert places(layout) == {"p": 2}


@pytest.mark.parametrize("has_written", [False, True])
def test_nor_does_one_whose_worker_died(layout, monkeypatch, has_written):
    task = layout, "a", 1, moving(1, "p", "q")
    die(monkeypatch, has_written, *task)
    send(layout, "b", 1, moving(2, "p"))
    send(*task)
    assert places(layout) == {"p": 2, "q": 1}


@pytest.mark.parametrize("has_written", [False, True])
def test_a_load_that_another_ends_has_its_own_counts(layout, monkeypatch, tmp_path, has_written):
    piece = write_features(tmp_path / "piece", random_features(3, seed=1, ids=["p", "q", "r"]))
    send(layout, "b", 1, moving(1, "p"))
    task = layout, "a", 1, _ledger.load_change([piece])
    die(monkeypatch, has_written, *task)
    send(layout, "b", 2, moving(2, "s"))
    piece.unlink()
    outcome = send(*task)
    assert (outcome["inserted"], outcome["replaced"]) == (2, 1)


def test_a_bad_change_that_was_left_fails_only_its_own_writer(layout, monkeypatch):
    task = layout, "a", 1, moving(999, "p")
    die(monkeypatch, False, *task)
    send(layout, "b", 1, moving(2, "q"))
    with pytest.raises(varve.InvalidArgumentError, match="999"):
        send(*task)
    assert places(layout) == {"q": 2}


def test_a_closed_writers_tasks_write_nothing(layout, monkeypatch):
    send(layout, "a", 1, moving(1, "p"))
    die(monkeypatch, False, layout, "a", 2, moving(1, "q"))
    _ledger.dismiss(layout, "a")
    send(layout, "b", 1, moving(2, "p"))
    with pytest.raises(varve.ClosedError):
        send(layout, "a", 1, moving(1, "p"))
    assert places(layout) == {"p": 2}


def test_tasks_of_one_shard_take_turns(layout, monkeypatch):
    monkeypatch.setattr(_ledger, "_LOCK_ATTEMPTS", 1)

    def write(writer):
        for number in range(1, 11):
            send(layout, writer, number, moving(1, f"{writer}{number}"))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, "abab"))
    assert len(places(layout)) == 20


def test_creating_and_reserving_can_be_run_again(layout):
    send(layout, "a", 1, moving(1, "p"))
    assert _fresh_ids.reserve(layout, 3, 10, "first") == 3
    _layout.create_layout(layout, "token")
    assert places(layout) == {"p": 1}
    assert _fresh_ids.reserve(layout, 3, 10, "first") == 3
    assert _fresh_ids.reserve(layout, 0, 1, "second") == 13
    assert _fresh_ids.reserve(layout, 3, 10, "first") == 14
