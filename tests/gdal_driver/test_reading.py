"""Stores that the command line has made, read through GDAL."""

import random
import re
from pathlib import Path

from osgeo import gdal, ogr

from workspace import CASES, DATA, TOWN, Workspace, feature, fields_of, ids_in, point


class Opening(Workspace):
    def test_ogrinfo_sums_up_a_store(self):
        summary = self.run_tool("ogrinfo", "-so", "-al", self.store(TOWN) + "/").stdout
        for line in ("using driver `Varve'", "Layer name: city", "Feature Count: 16",
                     "Extent: (-30.000000, 40.000000) - (-29.980000, 40.020000)",
                     'ID["EPSG",4326]', "Geometry: Unknown (any)", "kind: String"):
            self.assertIn(line, summary)

    def test_a_store_is_known_by_its_content(self):
        self.store(TOWN, name="plain")
        Path("other.varve").mkdir()
        self.assertEqual(gdal.IdentifyDriver("plain").ShortName, "Varve")
        self.assertIsNone(gdal.IdentifyDriverEx("other.varve", allowed_drivers=["Varve"]))
        self.assertIsNone(gdal.IdentifyDriverEx(str(TOWN), allowed_drivers=["Varve"]))

    def test_an_empty_store_has_a_layer_with_no_extent(self):
        self.varve("create", "city.varve")
        layer = self.layer("city.varve")
        self.assertEqual((layer.GetFeatureCount(), list(layer)), (0, []))
        self.assertIsNone(layer.GetExtent(can_return_null=True))

    def test_a_planar_store_names_no_system(self):
        layer = self.layer(self.store([feature(1, geometry=point(5e5, -4e6))],
                                      "--planar", "0,0,10,10"))
        self.assertIsNone(layer.GetSpatialRef())
        self.assertEqual(layer.GetExtent(), (5e5, 5e5, -4e6, -4e6))

    def test_damage_is_an_error_that_names_the_file(self):
        self.store(TOWN)
        for component in Path("city.varve").glob("*-component"):
            component.write_bytes(component.read_bytes()[:100])
        error = self.run_tool("ogrinfo", "-ro", "-al", "city.varve", status=1).stderr
        self.assertRegex(error, r"ERROR 1: .*city.varve/\d+.varve-component")

    def test_damage_that_is_met_while_reading_ends_the_reading(self):
        self.store([feature(i, {"text": f"<{i}>" + "." * 1000}) for i in range(3000)])
        for component in Path("city.varve").glob("*-component"):
            component.write_bytes(component.read_bytes().replace(b"<1999>", b"<XXXX>"))
        layer = self.layer("city.varve", options=["SAMPLE=0"])
        self.assertEqual(layer.GetNextFeature()["id"], 0)
        with self.assertRaisesRegex(RuntimeError, r"\d+.varve-component"):
            while layer.GetNextFeature():
                pass
        self.assertIsNone(layer.GetNextFeature())
        self.run_tool("ogr2ogr", "out.csv", "city.varve", "-oo", "SAMPLE=0", status=1)

    def test_a_wrong_option_is_named(self):
        with self.assertRaisesRegex(RuntimeError, "city.varve: SAMPLE takes a number or ALL"):
            self.layer(self.store(TOWN), options=["SAMPLE=-1"])

    def test_a_reader_can_keep_to_one_moment_beside_a_writer(self):
        layer = self.layer(self.store(TOWN), options=["REFRESH=NO"])
        self.varve("delete", "city.varve", "lake")
        self.varve("compact", "city.varve")
        self.assertIn("lake", ids_in(layer))


class CatchingUp(Workspace):
    def test_a_pass_sees_one_moment_and_the_next_a_later_one(self):
        layer = self.layer(self.store([feature(i) for i in range(3)]))
        first = layer.GetNextFeature()
        self.varve("delete", "city.varve", 2)
        self.store([feature(7, geometry=point(9, 9)), feature(8)])
        self.varve("compact", "city.varve")
        self.assertEqual(self.data.GetLayer(0).GetFeatureCount(), 3)
        self.assertEqual([row["id"] for row in (first, *iter(layer.GetNextFeature, None))],
                         [0, 1, 2])
        layer.ResetReading()
        self.assertEqual((layer.GetFeatureCount(), layer.GetExtent()), (4, (1, 9, 2, 9)))
        self.assertEqual(ids_in(layer), ["0", "1", "7", "8"])
        self.store([feature(9, geometry=point(9, 9))])
        layer.SetSpatialFilterRect(8, 8, 10, 10)
        self.assertEqual(layer.GetFeatureCount(), 2)

    def test_the_pass_after_a_count_agrees_with_it(self):
        layer = self.layer(self.store([feature(0, {"v": 1})]))
        for count, where in ((1, None), (2, "v = 1")):
            layer.SetAttributeFilter(where)
            self.assertEqual(layer.GetFeatureCount(), count)
            self.store([feature(count, {"v": 1})])
            self.assertEqual(len(ids_in(layer)), count)
            self.assertEqual(len(ids_in(layer)), count + 1)
        layer.GetFeatureCount()
        self.store([feature(9, {"v": 1})])
        layer.ResetReading()
        self.assertEqual(layer.GetFeatureCount(), 4)

    def test_a_new_id_is_found_by_its_hashed_number(self):
        layer = self.layer(self.store([feature("a")]))
        self.assertEqual(layer.GetFeature(next(iter(layer)).GetFID())["id"], "a")
        self.store([feature("b")])
        self.assertEqual([layer.GetFeature(row.GetFID())["id"] for row in layer], ["a", "b"])

    def test_new_fields_come_with_a_new_layer_and_the_old_one_keeps_its_own(self):
        old = self.layer(self.store([feature(1, {"a": 1})]))
        line = {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}
        self.store([feature("two", {"a": 0.5, "b": "x"}, line)])
        self.assertEqual([row["other_properties"] for row in old], [None, '{"a":0.5,"b":"x"}'])
        new = self.data.GetLayerByName("city")
        self.assertEqual((fields_of(new), new.GetGeomType()), (
            {"id": "String", "a": "Real", "b": "String", "other_properties": "JSON"},
            ogr.wkbUnknown))
        self.assertEqual([row["b"] for row in new], [None, "x"])
        self.assertEqual(list(fields_of(old)), ["id", "a", "other_properties"])

        # A layer that has a filter is not replaced.
        new.SetAttributeFilter("b = 'x'")
        self.store([feature(3, {"c": 1})])
        self.assertEqual(ids_in(self.data.GetLayer(0)), ["two"])


class Geometries(Workspace):
    def test_each_is_what_gdal_reads_from_the_same_file(self):
        for file in (TOWN, CASES / "shapes.geojson", CASES / "no-geometry.geojson",
                     CASES / "close-points.geojson"):
            def shapes(layer):
                return sorted(bytes(row.geometry().ExportToIsoWkb()) if row.geometry() else b""
                              for row in layer)
            expected = shapes(self.layer(str(file)))
            self.assertEqual(shapes(self.layer(self.store(file, name=file.stem))), expected)

    def test_the_layer_has_a_type_only_if_all_are_known_to(self):
        high = {"type": "Point", "coordinates": [1, 2, 3]}
        store = self.store([feature(i, geometry=high) for i in range(3)])
        self.assertEqual(self.layer(store).GetGeomType(), ogr.wkbPoint25D)
        self.assertEqual(self.layer(store, options=["SAMPLE=2"]).GetGeomType(), ogr.wkbUnknown)
        self.assertEqual(self.layer(store, update=True).GetGeomType(), ogr.wkbUnknown)


class Filters(Workspace):
    def test_a_spatial_filter_matches_what_geos_finds_by_brute_force(self):
        layer = self.layer(self.store(CASES / "shapes.geojson"))
        shapes = {row["id"]: row.geometry().Clone() for row in layer if row["id"] != "bowtie"}
        numbers = random.Random(1)
        missed_in_box = 0
        for i in range(400):
            x, y, size = numbers.uniform(-2, 92), numbers.uniform(-2, 10), numbers.uniform(0, 3)
            corner = f"{x + size} {y + size}, " if i % 2 else ""
            area = ogr.CreateGeometryFromWkt(
                f"POLYGON(({x} {y}, {x + size} {y}, {corner}{x} {y + size}, {x} {y}))")
            layer.SetSpatialFilter(area)
            found = ids_in(layer)
            self.assertEqual(layer.GetFeatureCount(), len(found))
            self.assertEqual([id for id in found if id != "bowtie"],
                             sorted(id for id, shape in shapes.items() if shape.Intersects(area)))
            missed_in_box += 0 < x < 10 and 0 < y < 10 and not found
        self.assertGreater(missed_in_box, 0)

    def test_odd_windows(self):
        layer = self.layer(self.store(CASES / "no-geometry.geojson"))
        endless = float("inf")
        for window, expected in (((-endless, -endless, endless, endless), ["high", "origin"]),
                                 ((1, 1, 1, 1), ["high"]), ((500, 500, 600, 600), [])):
            layer.SetSpatialFilterRect(*window)
            self.assertEqual(ids_in(layer), expected)
        layer.SetSpatialFilter(ogr.CreateGeometryFromWkt("POLYGON EMPTY"))
        self.assertEqual((ids_in(layer), layer.GetFeatureCount()), ([], 0))
        layer.SetSpatialFilter(None)
        self.assertEqual(ids_in(layer), ["empty", "high", "null", "origin"])

    def test_a_window_reads_only_its_own_features(self):
        layer = self.layer(self.store([feature(i, geometry=point(i / 10, 0)) for i in range(999)]))
        layer.SetSpatialFilterRect(9.95, -1, 10.15, 1)
        self.assertEqual(ids_in(layer), ["100", "101"])
        self.assertEqual((layer.GetFeatureCount(), layer.GetExtent()), (2, (0, 99.8, 0, 0)))
        self.assertEqual(layer.GetFeaturesRead(), 2)

    def test_attribute_and_spatial_filters_work_together(self):
        listing = self.run_tool("ogrinfo", "-ro", "-al", self.store(TOWN), "-where", "kind='cafe'",
                                "-spat", -30, 40.01, -29, 41).stdout
        self.assertIn("Feature Count: 1\n", listing)
        self.assertEqual(re.findall(r"id \(String\) = (.*)", listing), ["cafe-1"])

    def test_an_attribute_filter_is_pushed_down_and_keeps_gdals_meaning(self):
        kinds = ["cafe", "CAFE", "it's", "é", 5, True, None, ["cafe"]]
        layer = self.layer(self.store([
            feature(i, {"kind": kinds[i % 8], "n": i % 10, "r": i / 8, "geom": "g",
                        **({"Kind": "x"} if i % 40 == 0 else {})})
            for i in range(80)]))
        copy = ogr.GetDriverByName("Memory").CreateDataSource("")
        oracle = copy.CopyLayer(layer, "copy")
        for where, most_read in [
            ("kind = 'Cafe'", 20), ("kind IN ('it''s', '5', 'true')", 30), ("n = 3", 8),
            ("n > 7 AND kind <> 'cafe'", 24), ("r BETWEEN 1 AND 1.5 OR n < 0.5", 13),
            ("Kind__2 IS NOT NULL", 2), ("kind LIKE 'c%'", 70), ("kind = '[\"cafe\"]'", 70),
            ("NOT (kind = 'cafe')", 80), ("kind IS NULL OR n = 1", 80), ("geom__2 = 'g'", 80),
            ("id = 3", 80), ("3 = n", 80), ("n = '3'", 80), ("kind > 'd'", 70),
        ]:
            with self.subTest(where):
                before = layer.GetFeaturesRead()
                for each in (layer, oracle):
                    each.SetAttributeFilter(where)
                self.assertEqual(ids_in(layer), ids_in(oracle))
                self.assertLessEqual(layer.GetFeaturesRead() - before, most_read)
                self.assertGreater(oracle.GetFeatureCount(), 0)

    def test_both_dialects_of_sql(self):
        self.layer(self.store(TOWN))
        for dialect in ("OGRSQL", "SQLITE"):
            rows = self.data.ExecuteSQL(
                "SELECT id FROM city WHERE kind = 'road' ORDER BY name DESC", dialect=dialect)
            self.assertEqual([row["id"] for row in rows], ["silt-road", "high-street", "clay-lane"])
            self.data.ReleaseResultSet(rows)

    def test_an_osm_extract_agrees_with_the_command_line(self):
        if not (DATA / "osm/monaco.osm.pbf").exists():
            self.skipTest("the public data is absent")
        layer = self.layer(self.store(DATA / "osm/monaco.osm.pbf"))
        layer.SetSpatialFilterRect(7.42, 43.73, 7.43, 43.74)
        layer.SetAttributeFilter("building IS NOT NULL")
        expected = self.varve("query", "city.varve", "--bbox", "7.42,43.73,7.43,43.74",
                              "--where", "building", "--ids").split()
        self.assertGreater(len(expected), 100)
        self.assertEqual(ids_in(layer), sorted(expected))


class Ids(Workspace):
    IDS = [0, 7, -1, 2**63 - 1, 10**18, "007", "n17", "w17", "r17", "n-3", "auto:5",
           "park", "", "é"]

    def test_each_feature_is_found_again_by_its_number(self):
        layer = self.layer(self.store([feature(id) for id in self.IDS]))
        numbers = {row["id"]: row.GetFID() for row in layer}
        self.assertEqual(set(numbers), {str(id) for id in self.IDS})
        self.assertEqual([numbers[id] for id in ("0", "7", "n17", "w17", "r17", "auto:5")],
                         [0, 7, 10**18 + 17, 2 * 10**18 + 17, 3 * 10**18 + 17, 4 * 10**18 + 5])

        # The numbers are the same in another store, whatever filter is set.
        layer = self.layer(self.store([feature(id) for id in ["a", 1] + self.IDS], name="other"))
        layer.SetSpatialFilterRect(50, 50, 51, 51)
        self.assertEqual({layer.GetFeature(fid)["id"]: fid for fid in numbers.values()}, numbers)
        for absent in (8, -1, 10**18 + 18, numbers["park"] + 1):
            self.assertIsNone(layer.GetFeature(absent))
        layer.SetSpatialFilter(None)
        layer.SetAttributeFilter(f"FID = {numbers['park']}")
        self.assertEqual(ids_in(layer), ["park"])

    def test_the_field_is_of_integers_only_if_every_id_is(self):
        store = self.store([feature(id) for id in (1, 2**53 + 1, -5)])
        self.assertEqual([row["id"] for row in self.layer(store)], [-5, 1, 2**53 + 1])
        self.store([feature("zoo")])
        self.assertEqual(ids_in(self.layer(store, options=["SAMPLE=0"])),
                         ["-5", "1", str(2**53 + 1), "zoo"])


class Properties(Workspace):
    def test_each_gets_the_narrowest_field_that_holds_it(self):
        layer = self.layer(self.store([
            feature(1, {"n": 2**63 - 1, "x": 1, "b": True, "s": "é\n", "j": {"a": [1]}, "z": None,
                        "huge": 2**64, "mixed": 5}),
            feature(2, {"n": None, "x": 0.1, "b": False, "j": [], "mixed": "five"})]))
        self.assertEqual(fields_of(layer), {
            "id": "Integer64", "n": "Integer64", "x": "Real", "b": "Boolean", "s": "String",
            "j": "JSON", "z": "String", "huge": "String", "mixed": "String",
            "other_properties": "JSON"})
        first, second = layer
        self.assertEqual(first.items(), {
            "id": 1, "n": 2**63 - 1, "x": 1, "b": True, "s": "é\n", "j": '{"a":[1]}', "z": None,
            "huge": str(2**64), "mixed": "5", "other_properties": f'{{"huge":{2**64},"mixed":5}}'})
        self.assertEqual((second["x"], second["mixed"]), (0.1, "five"))
        self.assertTrue(second.IsFieldNull("n"))
        self.assertFalse(second.IsFieldSet("s") or second.IsFieldSet("other_properties"))

    def test_names_that_clash_get_a_suffix(self):
        keys = ["id", "ID", "name", "Name", "other_properties", "fid", "name__2", ""]
        layer = self.layer(self.store([feature("a", {key: key + "!" for key in keys})]))
        self.assertEqual(next(iter(layer)).items(), {
            "id": "a", "id__2": "id!", "ID__3": "ID!", "name": "name!", "Name__2": "Name!",
            "other_properties__2": "other_properties!", "fid__2": "fid!", "name__2__2": "name__2!",
            "__2": "!", "other_properties": None})

    def test_rare_ones_are_in_the_json_field(self):
        store = self.store([feature(i, {f"own{i}": i, "common": i}) for i in range(300)])
        self.assertEqual(len(fields_of(self.layer(store))), 202)
        self.assertEqual(len(fields_of(self.layer(store, options=["MAX_FIELDS=ALL"]))), 303)
        self.assertEqual(self.layer(store, options=["MAX_FIELDS=1"]).GetFeature(9).items(),
                         {"id": 9, "common": 9, "other_properties": '{"own9":9}'})

    def test_a_sample_reaches_every_kind_of_id_and_loses_nothing(self):
        features = [feature(f"{prefix}{i}", {prefix + ("late" if i > 900 else "early"): 1})
                    for prefix in ("", "n", "w", "auto:") for i in range(1, 1000)]
        features += [feature(f"{word}-{i}", {word: 1}) for word in ("a", "z") for i in range(200)]
        features[499]["properties"] = {"early": "text", "unseen": 1}
        store = self.store(features)
        layer = self.layer(store, options=["SAMPLE=200"])
        self.assertEqual(set(fields_of(layer)) - {"id", "other_properties"}, {
            "early", "late", "nearly", "nlate", "wearly", "wlate", "auto:early", "auto:late",
            "a", "z"})
        odd = layer.GetFeature(500)
        self.assertEqual((odd["early"], odd["other_properties"]),
                         (None, '{"early":"text","unseen":1}'))
        self.assertIn("unseen", fields_of(self.layer(store, options=["SAMPLE=ALL"])))

    def test_large_features_use_up_a_sample_sooner(self):
        for name, size in (("small", 10), ("large", 50_000)):
            store = self.store([feature(i, {f"own{i}": "." * size}) for i in range(100)], name=name)
            fields = fields_of(self.layer(store, options=["SAMPLE=100"]))
            self.assertEqual(len(fields) > 50, name == "small", fields)

    def test_ignored_fields_are_left_out(self):
        layer = self.layer(self.store([feature(1, {"a": 1, "b": 2})]))
        layer.SetIgnoredFields(["a", "OGR_GEOMETRY"])
        row = layer.GetNextFeature()
        self.assertEqual((row.items(), row.geometry()),
                         ({"id": 1, "a": None, "b": 2, "other_properties": None}, None))
