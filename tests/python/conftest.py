"""Run by ctest, or by hand: PYTHONPATH=build/test/python /usr/bin/python3 -m pytest"""

import os
import re
import subprocess
from pathlib import Path

import pytest

import varve

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("VARVE_BUILD_DIR") or Path(varve.__file__).parents[2])


@pytest.fixture
def db(tmp_path):
    with varve.create(tmp_path / "store") as store:
        yield store


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def build():
    return BUILD


@pytest.fixture
def cases():
    return ROOT / "tests" / "cases"


@pytest.fixture
def public_data():
    def find(name):
        path = ROOT / os.environ.get("VARVE_TEST_DATA", "../shared/data") / name
        if not path.exists():
            pytest.skip(f"VARVE_TEST_DATA has no {name}")
        return path

    return find


@pytest.fixture
def gdal():
    if os.environ.get("VARVE_WITH_GDAL") == "0":
        pytest.skip("built without GDAL")


@pytest.fixture
def command():
    """Runs the command line, and returns what it prints."""

    def run(*words):
        line = [BUILD / "bin" / "varve", *map(str, words)]
        return subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True).stdout

    return run


@pytest.fixture
def run_examples(tmp_path, monkeypatch):
    """Runs the Python of a page of the docs. A line `x  # -> y` must give the value y."""

    def run(page, names, skip=0):
        (tmp_path / "made-up-town.geojson").symlink_to(ROOT / "docs/examples/made-up-town.geojson")
        monkeypatch.chdir(tmp_path)
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)[skip:]
        code, claims = re.subn(
            r"(?m)^( *)(\S.*?) +# -> (.*)$", r"\1assert (_ := \2) == \3, _", "\n".join(blocks)
        )
        assert claims > 0
        exec(compile(code, page, "exec"), names)

    return run
