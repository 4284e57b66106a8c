"""The examples of README.md."""

import re

import pandas

import varve


def block_of(root, language):
    [block] = re.findall(rf"```{language}\n(.*?)```", (root / "README.md").read_text(), re.DOTALL)
    return block


def is_result(value):
    kinds = (pandas.DataFrame, pandas.Series, varve.FeatureList, varve.JoinPairs, varve.JoinCounts)
    return isinstance(value, kinds)


def test_the_python_example_runs(root, public_data, tmp_path, monkeypatch, capsys):
    extract = public_data("osm/andorra-2016.osm.pbf")
    monkeypatch.chdir(tmp_path)
    with varve.create("andorra.varve") as db:
        db.ingest(extract, updatable=True)
    names = {}
    exec(compile(block_of(root, "python"), "README.md", "exec"), names)
    # A mistyped tag or window raises nothing, and gives an empty result.
    results = list(filter(is_result, names.values()))
    assert results or capsys.readouterr().out
    assert all(len(result) > 0 for result in results)


def test_the_cpp_example_is_part_of_a_program_that_is_built_and_run(root):
    def lines_of(text):
        return [line.strip() for line in text.splitlines() if line.strip()]

    shown = lines_of(block_of(root, "cpp"))
    program = iter(lines_of((root / "docs/examples/find_cafes.cpp").read_text()))
    assert shown
    # Each search goes on from the previous line's match, so the order counts too.
    for line in shown:
        assert line in program
