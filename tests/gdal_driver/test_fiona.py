"""Stores through Fiona, which Debian's GeoPandas uses."""

import json

import fiona
import geopandas

from workspace import TOWN, Workspace, feature


class Fiona(Workspace):
    def test_fiona_reads_a_store(self):
        expected = {one["id"]: one for one in json.loads(TOWN.read_text())["features"]}
        with fiona.open(self.store(TOWN), allow_unsupported_drivers=True) as source:
            self.assertEqual((len(source), source.crs.to_epsg()), (16, 4326))
            found = list(source.filter(bbox=(-29.9905, 40.0095, -29.9895, 40.0105)))
        self.assertEqual({one.properties["id"] for one in found}, {"fountain", "market"})
        for one in found:
            original = expected[one.properties["id"]]
            self.assertEqual(one.properties["name"], original["properties"]["name"])
            self.assertEqual(json.loads(json.dumps(one.geometry.coordinates)),
                             original["geometry"]["coordinates"])

    def test_a_replacement_by_geopandas_keeps_the_old_features_unless_it_ends(self):
        def replace(latitudes, **settings):
            places = geopandas.points_from_xy([1] * len(latitudes), latitudes)
            frame = geopandas.GeoDataFrame(geometry=places, crs=settings.pop("crs", 4326))
            frame.to_file("city.varve", driver="Varve", **settings)

        fiona.supported_drivers["Varve"] = "raw"
        self.addCleanup(fiona.supported_drivers.pop, "Varve")
        before = self.contents(self.store(TOWN))
        # Fiona commits every 20,000 features.
        for latitudes, settings in (([99], {}), ([2] * 20_001 + [99], {}),
                                    ([2, 99], {"layer": "other", "OVERWRITE": "YES"}),
                                    ([2], {"crs": 'LOCAL_CS["site",UNIT["metre",1]]'})):
            with self.assertRaisesRegex(Exception, "99|no way is known"):
                replace(latitudes, **settings)
            self.assertEqual(self.contents("city.varve"), before)
        replace([2] * 20_001)
        self.assertEqual(self.varve("query", "city.varve", "--count"), "20001\n")
        self.varve("check", "city.varve")

    def test_fiona_takes_no_warning_for_a_failure(self):
        self.store([feature("a", {"v": 1})])
        with self.assertLogs("fiona", "WARNING") as logs, fiona.Env():
            with fiona.open("city.varve", "a", allow_unsupported_drivers=True) as sink:
                values = {"id": "a", "v": 2, "other_properties": None}
                sink.write(fiona.Feature.from_dict(feature(None, values)))
        self.assertIn("took the place of others", logs.output[0])
        self.assertEqual(self.contents("city.varve"), {"a": feature("a", {"v": 2})})

    def test_fiona_writes_and_appends(self):
        schema = {"geometry": "Point", "properties": {"id": "str", "v": "int"}}
        new = {"driver": "Varve", "schema": schema, "crs": "EPSG:4326"}
        for id, mode, settings in (("a", "w", new), ("b", "w", new), ("c", "a", {})):
            with fiona.open("out.varve", mode, allow_unsupported_drivers=True, **settings) as sink:
                values = dict.fromkeys(sink.schema["properties"]) | {"id": id, "v": 1}
                sink.write(fiona.Feature.from_dict(feature(None, values)))
        self.assertEqual(list(self.contents("out.varve").values()),
                         [feature("b", {"v": 1}), feature("c", {"v": 1})])
