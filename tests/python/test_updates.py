"""Updates and conditional writes."""

from concurrent.futures import ThreadPoolExecutor

import numpy
import pandas
import pytest

import varve


def state(db, id):
    feature = db.get(id)
    return feature.geometry and feature.geometry["coordinates"], feature.properties


def test_an_update_keeps_what_it_does_not_name(db):
    db.put(7, (1, 2), {"free": True, "driver": {"name": "Eva", "shift": 1}})
    assert db.update(7, geometry=(7.42, 43.73)) is True
    assert db.update(7, properties={"free": False, "driver": {"shift": None}}) is True
    assert state(db, 7) == ([7.42, 43.73], {"free": False, "driver": {"name": "Eva"}})
    assert db.update(7, (0, 0), only_if="free = TRUE") is False
    assert db.update(8, (0, 0)) is False
    assert db.count(bbox=(7, 43, 8, 44)) == db.count() == 1
    assert db.update(7, geometry=None)
    assert state(db, 7) == (None, {"free": False, "driver": {"name": "Eva"}})


def test_threads_never_share_a_claim(db):
    def claim(dispatcher):
        added = [db.put_if_absent(i, (1, 1), {"free": True}) for i in range(99)]
        patch = {"free": False, "by": dispatcher}
        won = [i for i in range(99) if db.update(i, properties=patch, only_if="free = TRUE")]
        return sum(added), won

    with ThreadPoolExecutor(4) as pool:
        added, won = zip(*pool.map(claim, range(4)))
    assert sum(added) == sum(map(len, won)) == 99
    assert all(db.get(i).properties["by"] == by for by, ids in enumerate(won) for i in ids)


def test_each_operation_of_a_batch_sees_those_before_it(db):
    with db.batch() as batch:
        batch.update(1, (0, 0))
        batch.put(1, (1, 1), {"n": 1})
        batch.put_if_absent(1, (2, 2))
        batch.update(1, properties={"n": 2}, only_if="n = 1")
        batch.erase_if(1, "n = 1")
    assert batch.applied == [False, True, False, True, False]
    assert state(db, 1) == ([1, 1], {"n": 2})
    assert db.erase_if(1, "n = 2") and db.count() == 0


@pytest.mark.parametrize(
    "fault", [{"only_if": "n ="}, {"only_if": ""}, {"properties": "[1]"}, {"geometry": (0, 95)}]
)
def test_a_fault_writes_nothing_of_its_batch(db, fault):
    with pytest.raises(varve.InvalidArgumentError), db.batch() as batch:
        batch.put(1, (1, 1))
        batch.update(1, **fault)
    assert db.count() == 0


def test_arrays_move_points_and_keep_their_properties(db):
    db.put_points([1, 2], [(0, 0), (0, 0)], [{"free": True}, {"free": False}])
    ids, places = numpy.arange(1, 4), numpy.ones((3, 2))
    assert db.update_points(ids, places, only_if="free = TRUE") == [True, False, False]
    assert state(db, 2) == ([0, 0], {"free": False})
    assert db.update_points(ids, places * 2, [None, {"n": 1}, {}]) == [True, True, False]
    assert state(db, 1) == ([2, 2], {"free": True})
    assert state(db, 2) == ([2, 2], {"free": False, "n": 1})


def test_columns_are_written_back_to_their_features(db):
    db.put_points([1, 2], [(1, 1), (2, 2)], [{"a": 1, "b": 1}, {"a": 2, "b": 2}])
    frame = db.to_geodataframe().sort_index()
    frame["a"] = [0.5, numpy.nan]
    assert db.update_from(frame[["a"]]) == [True, True]
    assert [state(db, 1), state(db, 2)] == [([1, 1], {"a": 0.5, "b": 1}), ([2, 2], {"b": 2})]
    assert db.update_from(frame.translate(1, 0), only_if="b = 2") == [False, True]
    assert db.update_from(frame["b"].rename("c")) == [True, True]
    assert state(db, 2) == ([3, 2], {"b": 2, "c": 2})
    for cause, unmeant in {
        "row numbers": pandas.DataFrame({"a": [1, 2]}),
        "infinity": frame[["b"]] / 0,
        "name of its property": frame.geometry.x,
        "drop the column": pandas.DataFrame(frame),
    }.items():
        with pytest.raises(varve.InvalidArgumentError, match=cause):
            db.update_from(unmeant)


def test_a_condition_that_lacks_quotes_gets_a_warning(db):
    db.put(1, (1, 1), {"state": "free"})
    with pytest.warns(UserWarning, match="free"):
        assert not db.update(1, (2, 2), only_if="state = free")
