"""The package beside the others of environment.yml, which Debian does not have."""

import subprocess
import sys

import duckdb
import geopandas
import polars
import pyarrow
import pyogrio
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal

import varve


@pytest.fixture
def town(db, root):
    db.ingest(root / "docs/examples/made-up-town.geojson")
    return db


def test_the_examples_of_the_docs(run_examples):
    run_examples("docs/arrow.md", {})


def test_duckdb_runs_sql_on_a_result_and_on_a_join(town):
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    places = town.query(columns=["name", "kind"])
    counts = connection.sql("SELECT kind, count(*) FROM places GROUP BY kind").fetchall()
    assert dict(counts) == town.tags("kind")
    pairs = town.join([(-29.99, 40.01), (-29.9908, 40.0113)], nearest=1, type="point")
    assert connection.sql(
        "SELECT input, places.name FROM pairs JOIN places USING (id) ORDER BY input"
    ).fetchall() == [(0, "Market Fountain"), (1, "The Thin Layer")]
    assert (len(pairs), len(list(places))) == (2, 16)


def test_a_relation_of_duckdb_is_written_while_it_reads_the_same_store(town):
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    connection.register("places", town.query())
    before = town.get("cafe-1")
    report = town.ingest(connection.sql(
        "SELECT id, upper(name) AS name, 2.50 AS price, geometry FROM places WHERE kind = 'cafe'"))
    assert (report.replaced, town.get("cafe-1").geometry) == (2, before.geometry)
    assert town.get("cafe-1").properties == {"name": "THE THIN LAYER", "price": 2.5}


def test_polars_reads_and_writes(town, tmp_path):
    frame = polars.DataFrame(town.query())
    assert frame.filter(polars.col("kind") == "cafe")["id"].to_list() == ["cafe-1", "cafe-2"]
    with varve.create(tmp_path / "other") as other:
        other.ingest(frame)
        assert list(other.query()) == list(town.query())


def test_geopandas_reads_a_stream_as_pyogrio_reads_the_file(town, root):
    found = geopandas.GeoDataFrame.from_arrow(town.query(columns=["name", "kind"]))
    expected = pyogrio.read_dataframe(root / "docs/examples/made-up-town.geojson")[list(found)]
    assert_geodataframe_equal(found.set_index("id"), expected.set_index("id").sort_index())


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
def test_a_projected_frame_is_written_through_arrow(db, encoding):
    shapes = [shapely.box(7, 43, 8, 44), shapely.box(0, 0, 1, 1)]
    frame = geopandas.GeoDataFrame({"id": ["a", "b"]}, geometry=shapes, crs=4326).to_crs(3857)
    frame["centre"] = geopandas.GeoSeries([shapely.Point(1, 2), None])
    db.ingest(frame.to_arrow(geometry_encoding=encoding))
    assert shapely.geometry.shape(db.get("a").geometry).equals_exact(shapes[0], 1e-9)
    assert [one.properties for one in db.query()] == [{"centre": "POINT (1 2)"}, {}]


def test_a_stream_of_pyogrio_is_written(town, root, tmp_path):
    path = root / "docs/examples/made-up-town.geojson"
    with varve.create(tmp_path / "other") as other:
        with pyogrio.open_arrow(path, columns=["id"]) as (_, stream):
            other.ingest(stream)
        assert pyarrow.table(other.query()) == pyarrow.table(town.query(columns=[]))


@pytest.mark.parametrize("order", [
    "varve shapely pyogrio pyarrow", "pyarrow pyogrio shapely varve",
    "shapely pyarrow varve pyogrio",
])
def test_the_libraries_share_a_process_in_any_order(order, tmp_path):
    program = f"""if True:
        import {order.replace(" ", ", ")}
        db = varve.create("a.varve")
        db.put(1, shapely.box(0, 0, 1, 1))
        db.export("a.gpkg", crs=3857)
        db.ingest(pyogrio.read_arrow("a.gpkg", columns=[])[1])
        shapes = shapely.from_wkb(pyarrow.table(db.query())["geometry"])
        assert shapely.area(shapes).round(9).tolist() == [1, 1]
        files = {{line.split()[-1] for line in open("/proc/self/maps")}}
        for name in ("libgdal.", "libgeos_c.", "libtbb.", "libstdc++."):
            print(*(file for file in files if name in file))"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, text=True,
                          stdout=subprocess.PIPE, check=True)
    assert [[file.startswith(sys.base_prefix) for file in line.split()]
            for line in done.stdout.splitlines()] == [[True]] * 4
