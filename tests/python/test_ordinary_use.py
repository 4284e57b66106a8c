"""Notebook cells that are run again, worker processes, and stores of an earlier release."""

import multiprocessing
import shutil

import pytest

import varve


def in_forked_child(work):
    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0


def test_a_cell_that_makes_a_store_can_be_run_twice(tmp_path, command):
    path = tmp_path / "store"
    for count in (30_000, 20_000):
        shutil.rmtree(path, ignore_errors=True)
        db = varve.create(path)  # The assignment closes the store of the run before.
        db.put_points(range(count), [(1, 2)] * count)
    db.close()
    command("check", path)
    assert command("query", path, "--count") == "20000\n"


def test_a_forked_child_is_told_to_open_the_store_again(db, tmp_path):
    def work():
        with db, pytest.raises(varve.ClosedError, match="open the store again"):
            db.put(2, (1, 2))
        assert varve.open(tmp_path / "store", read_only=True).count() == 1

    db.put(1, (1, 2))
    in_forked_child(work)
    db.put(3, (1, 2))
    assert list(varve.open(tmp_path / "store", read_only=True).ids()) == [1, 3]


def test_a_forked_child_ingests_a_pbf_after_its_parent_has(db, tmp_path, public_data):
    def work():
        with varve.create(tmp_path / "other") as other:
            assert other.ingest(extract).inserted == inserted

    extract = public_data("osm/monaco.osm.pbf")
    inserted = db.ingest(extract).inserted
    in_forked_child(work)


def test_a_store_of_format_version_1_is_upgraded_only_on_request(root, tmp_path, db):
    assert db.stats()["format_version"] == 2
    with varve.open(shutil.copytree(root / "tests/compat/format-1", tmp_path / "old")) as old:
        old.put("new", (1, 2))
        assert old.stats()["format_version"] == 1
        assert (old.upgrade(), old.upgrade()) == (True, False)
        assert (old.stats()["format_version"], old.count()) == (2, 588)


def test_advice_names_keywords_and_not_flags(tmp_path):
    with pytest.raises(varve.InvalidArgumentError, match="give it as `primary_policy`"):
        varve.create(tmp_path / "store", policy="choose-best")
