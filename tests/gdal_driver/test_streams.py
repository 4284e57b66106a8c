"""The batches of `GetArrowStream`, against the rows that GDAL reads one by one."""

from pathlib import Path

from numpy.ma import masked
from osgeo import ogr

from workspace import CASES, TOWN, Workspace, feature, point

ODD = [
    feature(1, {"n": 2**63 - 1, "x": 1, "b": True, "s": "é\n\"", "j": {"a": [1]}, "mixed": 5}),
    feature("two", {"n": None, "x": 0.1, "b": False, "s": "", "j": [], "mixed": "five"}, None),
    feature("n3", {"id": "own", "rare": 2**64}, {"type": "Point", "coordinates": [1, 2, 3]}),
]


def plain(value):
    if hasattr(value, "tobytes") and value.ndim > 0:
        return value.tobytes()
    value = value.item() if hasattr(value, "item") else value
    return value.encode() if isinstance(value, str) else value


def streamed(layer, *options):
    """The rows, without their nulls, and the lengths of the batches."""
    rows, lengths = [], []
    for batch in layer.GetArrowStreamAsNumPy(list(options)):
        lengths.append(len(next(iter(batch.values()))))
        for i in range(lengths[-1]):
            rows.append({name: plain(column[i]) for name, column in batch.items()
                         if column[i] is not None and column[i] is not masked})
    return rows, lengths


def one_by_one(layer):
    rows = []
    for row in layer:
        values = {name: plain(value) for name, value in row.items().items() if value is not None}
        if row.geometry() is not None:
            values["wkb_geometry"] = bytes(row.geometry().ExportToIsoWkb(ogr.wkbNDR))
        rows.append({"OGC_FID": row.GetFID(), **values})
    return rows


class Streams(Workspace):
    def assert_same(self, layer, count):
        rows, _ = streamed(layer)
        self.assertEqual(rows, one_by_one(layer))
        self.assertEqual(len(rows), count)

    def test_every_type_of_value_and_geometry(self):
        for options in ([], ["MAX_FIELDS=2"], ["SAMPLE=1"]):
            layer = self.layer(self.store(ODD), options=options)
            self.assertTrue(layer.TestCapability("FastGetArrowStream"))
            self.assert_same(layer, 3)
        self.assert_same(self.layer(self.store(CASES / "no-geometry.geojson", name="few")), 4)

    def test_filters_and_ignored_fields_hold(self):
        layer = self.layer(self.store(TOWN))
        layer.SetSpatialFilterRect(-29.9905, 40.0095, -29.9895, 40.0105)
        self.assert_same(layer, 2)
        layer.SetSpatialFilter(None)
        layer.SetIgnoredFields(["name", "OGR_GEOMETRY"])
        self.assertEqual({name for row in streamed(layer)[0] for name in row} & {
            "name", "wkb_geometry", "other_properties", "kind"}, {"kind"})
        layer.SetIgnoredFields([])
        layer.SetAttributeFilter("kind = 'road'")
        self.assertFalse(layer.TestCapability("FastGetArrowStream"))
        self.assert_same(layer, 3)

    def test_the_options_of_a_stream(self):
        layer = self.layer(self.store([feature(i, geometry=point(i, 0)) for i in range(50)]))
        rows, lengths = streamed(layer, "MAX_FEATURES_IN_BATCH=3", "INCLUDE_FID=NO")
        self.assertEqual(lengths, [3] * 16 + [2])
        self.assertEqual([(row["id"], "OGC_FID" in row) for row in rows],
                         [(i, False) for i in range(50)])

    def test_a_transaction_sees_its_own_writes(self):
        layer = self.layer(self.store(ODD), update=True)
        self.data.StartTransaction()
        layer.DeleteFeature(1)
        self.assert_same(layer, 2)
        self.data.RollbackTransaction()

    def test_damage_ends_the_stream_with_an_error(self):
        self.store([feature(i, {"text": f"<{i}>" + "." * 1000}) for i in range(3000)])
        for component in Path("city.varve").glob("*-component"):
            component.write_bytes(component.read_bytes().replace(b"<1999>", b"<XXXX>"))
        with self.assertRaisesRegex(RuntimeError, r"\d+.varve-component"):
            streamed(self.layer("city.varve", options=["SAMPLE=0"]))
