"""A folder to work in, with varve's command line and GDAL's tools to check each other."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from osgeo import gdal, ogr

gdal.UseExceptions()
ogr.UseExceptions()

SOURCE = Path(__file__).resolve().parents[2]
CASES = SOURCE / "tests/cases"
TOWN = SOURCE / "docs/examples/made-up-town.geojson"
DATA = SOURCE / os.environ.get("VARVE_TEST_DATA", "../shared/data")


def point(x, y):
    return {"type": "Point", "coordinates": [x, y]}


def feature(id, properties=None, geometry=point(1, 2)):
    made = {"type": "Feature", "geometry": geometry, "properties": properties or {}}
    return made if id is None else {"id": id, **made}


def fields_of(layer):
    """The name and type of each field."""
    return {field.name: field.GetTypeName() if field.GetSubType() == ogr.OFSTNone
            else ogr.GetFieldSubTypeName(field.GetSubType()) for field in layer.schema}


def ids_in(layer):
    return sorted(str(row["id"]) for row in layer)


class Workspace(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def run_tool(self, *words, status=0, **settings):
        done = subprocess.run([str(word) for word in words], capture_output=True, text=True,
                              **settings)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def varve(self, *words):
        return self.run_tool(os.environ["VARVE_COMMAND"], *words).stdout

    def geojson(self, name, features, **members):
        Path(name).write_text(
            json.dumps({"type": "FeatureCollection", **members, "features": features}))
        return name

    def store(self, features, *flags, name="city.varve"):
        """Has the command line make a store of a file, or of a list of features."""
        file = features if isinstance(features, Path) else self.geojson("input.json", features)
        self.varve("ingest", name, file, *flags)
        return name

    def contents(self, store):
        """What the command line finds in a store, by id."""
        lines = self.varve("query", store, "--format", "geojsonseq").splitlines()
        return {found["id"]: found for found in map(json.loads, lines)}

    def layer(self, store, update=False, options=()):
        """The first layer. Its data set is open until `close` is called, or the test ends."""
        flags = gdal.OF_VECTOR | (gdal.OF_UPDATE if update else 0)
        self.data = gdal.OpenEx(store, flags, open_options=list(options))
        self.addCleanup(self.close)
        return self.data.GetLayer(0)

    def close(self):
        self.data = None
