"""Stores that GDAL writes, read by the command line."""

import json
import os
import resource
import signal
import sys
from pathlib import Path

from osgeo import gdal, ogr, osr

from workspace import CASES, DATA, TOWN, Workspace, feature, fields_of, ids_in, point

MERCATOR = {"type": "name", "properties": {"name": "EPSG:3857"}}
TEN_DEGREES = 1113194.9079327357


class Ogr2ogr(Workspace):
    def ogr2ogr(self, *words, **settings):
        """Gives its errors and warnings."""
        return self.run_tool("ogr2ogr", *words, **settings).stderr

    def properties(self, store):
        return {id: one["properties"] for id, one in self.contents(store).items()}

    def test_it_makes_the_store_that_ingest_makes(self):
        self.assertEqual(self.ogr2ogr("-f", "Varve", "out", TOWN), "")
        self.assertEqual(self.contents("out"), self.contents(self.store(TOWN)))
        self.varve("check", "out")

    def test_a_store_comes_back_from_a_geopackage(self):
        awkward = {"id": 1, "ID": "x", "name": "a", "Name": "b", "name__2": "c", "name_2": "d",
                   "fid": "f", "geom": "g", "other_properties": {"a": 1}, "": 0, "a\0b": 1,
                   "zero": "a\0b", "huge": -2**70, "long": 2**63 - 1, "real": 0.1, "flag": False,
                   "nested": {"list": [1, None, "é"]}, "mixed": 5, "text": "5", "quote": "\"'\\\n"}
        self.store([feature("a", awkward), feature("n1", {"mixed": "5", "real": 2.0}, None),
                    feature(None, {"mixed": [5], "nested": [], "text": ""})])
        for file in (TOWN, CASES / "shapes.geojson", CASES / "no-geometry.geojson"):
            self.store(file)
        for number, options in enumerate(([], ["-oo", "MAX_FIELDS=3"], ["-oo", "SAMPLE=1"])):
            self.ogr2ogr(f"{number}.gpkg", "city.varve", *options)
            self.ogr2ogr(f"{number}.varve", f"{number}.gpkg")
            self.assertEqual(self.contents(f"{number}.varve"), self.contents("city.varve"))

    def test_an_osm_extract_comes_back_from_a_geopackage(self):
        if not (DATA / "osm/monaco.osm.pbf").exists():
            self.skipTest("the public data is absent")
        self.ogr2ogr("city.gpkg", self.store(DATA / "osm/monaco.osm.pbf"))
        self.ogr2ogr("back.varve", "city.gpkg")
        self.assertEqual(self.contents("back.varve"), self.contents("city.varve"))

    def test_layers_of_different_fields_and_systems_become_one(self):
        self.ogr2ogr("two.gpkg", self.geojson("a.json", [feature(None, {"v": 1.0, "n": None})]))
        self.ogr2ogr("-update", "two.gpkg", self.geojson(
            "b.json", [feature(None, {"v": "one"}, point(TEN_DEGREES, 0))], crs=MERCATOR))
        self.assertEqual(self.ogr2ogr("out.varve", "two.gpkg"), "")
        found = self.contents("out.varve")
        self.assertEqual(found["auto:1"], feature("auto:1", {"v": 1, "n": None}))
        self.assertEqual(found["auto:2"]["properties"], {"v": "one"})
        self.assertAlmostEqual(found["auto:2"]["geometry"]["coordinates"][0], 10, places=9)

    def test_projected_data_is_kept_in_a_planar_store_or_refused_without_its_system(self):
        far = [feature("a", geometry=point(TEN_DEGREES, 5))]
        source = self.geojson("a.json", far, crs=MERCATOR)
        self.ogr2ogr("flat.varve", source, "-dsco", "PLANAR=0,0,2e6,2e6")
        self.assertEqual(list(self.contents("flat.varve").values()), far)
        self.assertRegex(self.ogr2ogr("out.varve", self.geojson("b.json", far), status=1),
                         "out.varve: a feature has .*1113194.*-a_srs.*PLANAR")
        self.ogr2ogr("out.varve", "b.json", "-dsco", "PLANAR=0,0,1,1")  # As the error says.
        self.assertEqual(list(self.contents("out.varve").values()), far)
        self.assertIn("no way is known from 'site' to WGS 84", self.ogr2ogr(
            "local.varve", source, "-a_srs", 'LOCAL_CS["site",UNIT["metre",1]]', status=1))
        self.assertIn("PLANAR takes XMIN,YMIN,XMAX,YMAX, not '1,2'",
                      self.ogr2ogr("bad.varve", source, "-dsco", "PLANAR=1,2", status=1))
        self.assertFalse(Path("bad.varve").exists())

    def test_append_adds_and_replaces_and_says_so(self):
        self.store([feature("a", {"v": 1}), feature(None)])
        self.varve("delete", "city.varve", "auto:1")
        source = self.geojson("more.json", [feature("a", {"w": 2}), feature(None, {"w": 3})])
        self.assertIn("is a store already; -append", self.ogr2ogr("city.varve", source, status=1))
        warnings = self.ogr2ogr("-append", "city.varve", source)
        self.assertIn("'more' is added to the features of 'city'", warnings)
        self.assertIn("with the same id (1 of them)", warnings)
        self.assertEqual(self.properties("city.varve"), {"a": {"w": 2}, "auto:2": {"w": 3}})

    def test_append_to_the_layer_itself_reprojects_and_tells_of_missing_fields(self):
        self.store([feature(1, {"v": 1})])
        source = self.geojson(
            "city.json", [feature("a", {"v": 2, "w": 3}, point(TEN_DEGREES, 0))], crs=MERCATOR)
        self.assertIn("no field 'w'", self.ogr2ogr("-append", "city.varve", source))
        self.assertEqual(self.properties("city.varve"), {1: {"v": 1}, "a": {"v": 2}})
        self.assertEqual(self.varve("query", "city.varve", "--bbox", "9,-1,11,1", "--ids"), "a\n")
        self.assertNotIn("no field", self.ogr2ogr("-addfields", "city.varve", source))
        self.assertEqual(self.properties("city.varve")["a"], {"v": 2, "w": 3})

    def test_append_to_an_empty_store_keeps_its_options_and_every_field(self):
        self.varve("create", "city.varve", "--policy", "tiered")
        source = self.geojson("city.json", [feature("a", {"v": 1})])
        self.assertEqual(self.ogr2ogr("-append", "city.varve", source), "")
        self.assertEqual(self.properties("city.varve"), {"a": {"v": 1}})
        self.assertIn("--policy tiered", self.varve("index", "list", "city.varve"))

    def test_an_empty_store_that_is_made_planar_keeps_its_indexes(self):
        self.varve("create", "city.varve", "--policy", "tiered")
        self.varve("index", "add", "city.varve", "cafes", "--where", "kind=cafe")
        before = self.varve("index", "list", "city.varve")
        self.ogr2ogr("city.varve", TOWN, "-dsco", "PLANAR=-30,40,-29,41")
        self.assertEqual(self.varve("index", "list", "city.varve"), before)

    def test_overwrite_replaces_all_or_nothing(self):
        bad = self.geojson("bad.json", [feature("a"), feature("b", geometry=point(0, 99))])
        good = self.geojson("good.json", [feature("a")])
        for number, flags in enumerate((["-nln", "city"], ["-lco", "OVERWRITE=YES"])):
            store = self.store(TOWN, name=f"city.{number}")
            self.ogr2ogr("-overwrite", store, bad, *flags, status=1)
            self.assertEqual(len(self.contents(store)), 16)
            self.assertEqual(self.ogr2ogr("-overwrite", store, good, *flags), "")
            self.assertEqual(list(self.contents(store)), ["a"])

    def test_where_ids_come_from(self):
        source = self.geojson("in.json", [feature(None, {"id": "x", "tag": n}) for n in (5, 6)])
        self.assertRegex(self.ogr2ogr("a.varve", source, status=1), "'x' is written twice.*NEW_IDS")
        self.assertEqual(self.contents("a.varve"), {})
        self.ogr2ogr("b.varve", source, "-lco", "NEW_IDS=YES")
        self.assertEqual(self.properties("b.varve"),
                         {"auto:1": {"id": "x", "tag": 5}, "auto:2": {"id": "x", "tag": 6}})
        self.ogr2ogr("c.varve", source, "-lco", "ID_FIELD=tag")
        self.assertEqual(self.properties("c.varve"),
                         {5: {"id": "x", "tag": 5}, 6: {"id": "x", "tag": 6}})
        self.assertIn("no value for ID_FIELD=tab",
                      self.ogr2ogr("d.varve", source, "-lco", "ID_FIELD=tab", status=1))
        self.ogr2ogr("e.varve", source, "-upsert")
        self.assertEqual(self.properties("e.varve"), {"x": {"tag": 6}})
        self.ogr2ogr("f.varve", self.geojson("n.json", [feature(41), feature(7)]), "-preserve_fid")
        self.assertEqual(list(self.contents("f.varve")), [7, 41])

    def test_skipfailures_leaves_out_only_the_bad_feature(self):
        source = self.geojson("in.json", [feature(id, geometry=point(0, y))
                                          for id, y in (("a", 1), ("b", 99), ("c", 2))])
        self.assertIn("99", self.ogr2ogr("out.varve", source, "-skipfailures"))
        self.assertEqual(list(self.contents("out.varve")), ["a", "c"])

    def test_a_failed_write_is_reported_and_changes_nothing(self):
        def cap_files():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

        self.store(TOWN)
        for count in (100, 2000):  # One goes to the log, and the other past it.
            source = self.geojson("in.json", [feature(f"f{i}", {"text": os.urandom(500).hex()})
                                              for i in range(count)])
            self.assertIn("File too large", self.ogr2ogr("-append", "city.varve", source, status=1,
                                                         preexec_fn=cap_files))
            self.assertEqual(len(self.contents("city.varve")), 16)
            self.varve("check", "city.varve")

    def test_places_where_no_store_can_be(self):
        Path("busy").mkdir()
        Path("busy/notes.txt").touch()
        self.assertIn("is not empty", self.ogr2ogr("-f", "Varve", "busy", TOWN, status=1))
        self.assertIn("local file system", self.ogr2ogr("/vsimem/a.varve", TOWN, status=1))


class Editing(Workspace):
    def add(self, layer, **values):
        row = ogr.Feature(layer.GetLayerDefn())
        for name, value in values.items():
            row[name] = value
        row.SetGeometry(ogr.CreateGeometryFromWkt("POINT(3 4)"))
        layer.CreateFeature(row)
        return row.GetFID()

    def test_create_set_and_delete(self):
        layer = self.layer(self.store([feature(1, {"v": 1, "m": 5, "n": None}),
                                       feature("a", {"m": "x"}), feature("b")]), update=True)
        rows = {row["id"]: row for row in layer}
        rows["1"]["v"] = 2
        layer.SetFeature(rows["1"])
        layer.DeleteFeature(rows["a"].GetFID())
        self.assertEqual(layer.GetFeature(self.add(layer, id="c"))["id"], "c")
        self.assertEqual(layer.GetFeature(self.add(layer, v=7, n=None))["id"], "auto:1")
        for write in (lambda: layer.SetFeature(rows["a"]), lambda: layer.DeleteFeature(99)):
            self.assertRaisesRegex(RuntimeError, "Non existing feature", write)
        rows["b"]["id"] = "d"
        self.assertRaisesRegex(RuntimeError, "'b' cannot change", layer.SetFeature, rows["b"])
        self.close()
        self.assertEqual(list(self.contents("city.varve").values()), [
            feature(1, {"v": 2, "m": 5, "n": None}), feature("auto:1", {"v": 7}, point(3, 4)),
            feature("b"), feature("c", {}, point(3, 4))])

    def test_an_sql_update_changes_only_what_it_names(self):
        odd = {"v": 2, "size": "large", "n": None}
        store = self.store([feature(1, {"v": 1, "size": 3, "n": 4, "z": 5}), feature(2, odd)])
        self.run_tool("ogrinfo", store, "-oo", "SAMPLE=1", "-dialect", "SQLite",
                      "-sql", "UPDATE city SET v = v + 10, z = NULL")
        self.assertEqual(list(self.contents(store).values()), [
            feature(1, {"v": 11, "size": 3, "n": 4, "z": None}), feature(2, {**odd, "v": 12})])

    def test_a_transaction_sees_itself_and_others_see_all_of_it_or_none(self):
        layer = self.layer(self.store([feature("a", {"text": ""})]), update=True)
        gone = layer.GetNextFeature().GetFID()
        for end, expected in ((self.data.RollbackTransaction, ["a"]),
                              (self.data.CommitTransaction, ["b", "c"])):
            self.data.StartTransaction()
            layer.DeleteFeature(gone)
            self.add(layer, id="b", text="x" * 2_000_000)
            self.add(layer, id="c")
            self.assertEqual((ids_in(layer), layer.GetExtent()), (["b", "c"], (3, 3, 4, 4)))
            self.assertEqual(list(self.contents("city.varve")), ["a"])
            end()
            self.assertEqual(ids_in(layer), expected)
            self.assertEqual(list(self.contents("city.varve")), expected)
        self.assertRaisesRegex(RuntimeError, "no transaction", self.data.CommitTransaction)
        self.data.StartTransaction()
        self.add(layer, id="never")
        self.close()
        self.assertEqual(list(self.contents("city.varve")), ["b", "c"])
        self.varve("check", "city.varve")

    def test_a_rollback_brings_back_a_deleted_layer(self):
        self.layer(self.store(TOWN), update=True)
        self.data.StartTransaction()
        self.data.DeleteLayer(0)
        self.assertEqual(self.data.GetLayerCount(), 0)
        self.data.RollbackTransaction()
        self.assertEqual(self.data.GetLayer(0).GetFeatureCount(), 16)

    def test_a_reader_cannot_write_and_a_second_writer_cannot_open(self):
        layer = self.layer(self.store(TOWN))
        self.assertFalse(layer.TestCapability(ogr.OLCSequentialWrite))
        self.assertRaisesRegex(RuntimeError, "not opened for update", self.add, layer)
        self.layer("city.varve", update=True)
        with self.assertRaisesRegex(RuntimeError, "city.varve is locked"):
            gdal.OpenEx("city.varve", gdal.OF_VECTOR | gdal.OF_UPDATE)

    def test_each_type_of_field_becomes_json(self):
        self.data = ogr.GetDriverByName("Varve").CreateDataSource("new.varve")
        layer = self.data.CreateLayer("any")
        for name, kind in (("real", ogr.OFTReal), ("day", ogr.OFTDate),
                           ("list", ogr.OFTIntegerList), ("other_properties", ogr.OFTString)):
            layer.CreateField(ogr.FieldDefn(name, kind))
        self.add(layer, real=2.0, day="2020/02/29", list=[1, 2], other_properties="no JSON")
        self.close()
        self.assertEqual(json.dumps(self.contents("new.varve")["auto:1"]["properties"]), json.dumps(
            {"real": 2.0, "day": "2020-02-29", "list": [1, 2], "other_properties": "no JSON"}))
        self.assertEqual(fields_of(self.layer("new.varve"))["real"], "Real")

    def test_curves_become_lines_and_measures_are_dropped(self):
        self.data = ogr.GetDriverByName("Varve").CreateDataSource("new.varve")
        layer = self.data.CreateLayer("any")
        for text in ("POINT ZM (1 2 3 4)", "CIRCULARSTRING (-1 0, 0 1, 1 0)"):
            row = ogr.Feature(layer.GetLayerDefn())
            row.SetGeometry(ogr.CreateGeometryFromWkt(text))
            layer.CreateFeature(row)
        self.close()
        high, arc = (one["geometry"]["coordinates"] for one in self.contents("new.varve").values())
        self.assertEqual(high, [1, 2, 3])
        self.assertGreater(len(arc), 10)
        for x, y in arc:
            self.assertAlmostEqual(x * x + y * y, 1)

    def test_x_comes_first_whatever_the_authority_says_as_in_a_geopackage(self):
        for code, place in ((4326, "7 43"), (4258, "7 43"), (31467, "3500000 5500000")):
            system = osr.SpatialReference()
            system.ImportFromEPSG(code)
            for driver, path in (("Varve", f"{code}.varve"), ("GPKG", f"{code}.gpkg")):
                self.data = ogr.GetDriverByName(driver).CreateDataSource(path)
                layer = self.data.CreateLayer("any", system)
                for own_system in (None, system):
                    row = ogr.Feature(layer.GetLayerDefn())
                    row.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT({place})", own_system))
                    layer.CreateFeature(row)
                self.close()
            self.assertEqual(self.contents(f"{code}.varve"),
                             self.contents(self.store(Path(f"{code}.gpkg"), "--new-ids",
                                                      name=f"{code}.expected")))
        self.assertEqual(self.contents("4326.varve")["auto:1"]["geometry"], point(7, 43))

    def test_a_transaction_within_a_replacement_can_be_rolled_back(self):
        self.layer(self.store(TOWN), update=True)
        self.data.DeleteLayer(0)
        layer = self.data.CreateLayer("city")
        for name in ("id", "text"):
            layer.CreateField(ogr.FieldDefn(name, ogr.OFTString))
        kept = self.add(layer, id="a", text="kept")
        self.data.StartTransaction()
        layer.DeleteFeature(kept)
        self.add(layer, id="b", text="x" * 2_000_000)
        self.add(layer, id="c")
        self.data.RollbackTransaction()
        self.assertEqual(ids_in(layer), ["a"])
        self.assertEqual(len(self.contents("city.varve")), 16)
        layer.SyncToDisk()
        self.assertEqual(self.contents("city.varve"),
                         {"a": feature("a", {"text": "kept"}, point(3, 4))})

    def test_a_deleted_layer_is_gone_after_closing(self):
        self.layer(self.store(TOWN), update=True)
        self.data.DeleteLayer(0)
        self.close()
        self.assertEqual(self.contents("city.varve"), {})

    def test_a_close_that_fails_says_so(self):
        self.store(TOWN)
        program = """if True:
            import resource, signal
            from osgeo import gdal
            gdal.DontUseExceptions()
            data = gdal.OpenEx("city.varve", gdal.OF_UPDATE)
            data.DeleteLayer(0)
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (1, 1))
            status = data.Close() if hasattr(data, "Close") else gdal.CE_Failure
            del data
            print(status == gdal.CE_Failure)"""
        done = self.run_tool(sys.executable, "-c", program)
        self.assertEqual(done.stdout, "True\n")
        self.assertIn("File too large", done.stderr)
        self.assertEqual(len(self.contents("city.varve")), 16)

    def test_deleting_a_store_leaves_other_files(self):
        self.store(TOWN, name="a.varve")
        Path(self.store(TOWN, name="b.varve"), "notes.txt").touch()
        for store in ("a.varve", "b.varve"):
            gdal.GetDriverByName("Varve").Delete(store)
        self.assertEqual(sorted(map(str, Path().rglob("*"))), ["b.varve", "b.varve/notes.txt"])
