"""Stores through pyogrio, which GeoPandas 1 uses. Debian 12 does not have it."""

import geopandas
import pyogrio
from geopandas.testing import assert_geodataframe_equal

from workspace import TOWN, Workspace, feature, point


class Pyogrio(Workspace):
    def test_a_store_reads_as_its_source_does(self):
        self.store(TOWN)
        for settings in ({}, {"bbox": (-29.9905, 40.0095, -29.9895, 40.0105)},
                         {"where": "kind = 'road'"}):
            for use_arrow in (False, True):
                found, expected = (
                    pyogrio.read_dataframe(path, use_arrow=use_arrow, **settings)
                    [["id", "name", "kind", "geometry"]].set_index("id").sort_index()
                    for path in ("city.varve", TOWN))
                self.assertGreater(len(found), 1)
                assert_geodataframe_equal(found, expected)

    def test_batches_go_on_from_skipped_rows(self):
        self.store([feature(i) for i in range(10)])
        _, table = pyogrio.read_arrow("city.varve", skip_features=4, max_features=3)
        table.validate(full=True)
        self.assertEqual(table["id"].to_pylist(), [4, 5, 6])

    def test_a_frame_is_written_by_rows_or_by_batches(self):
        frame = geopandas.GeoDataFrame({"id": ["a", "b"], "v": [1, 2]}, crs=4326,
                                       geometry=geopandas.points_from_xy([1, 3], [2, 4]))
        for name, use_arrow in (("rows.varve", False), ("batches.varve", True)):
            frame.to_file(name, driver="Varve", use_arrow=use_arrow)
            self.assertEqual(list(self.contents(name).values()),
                             [feature("a", {"v": 1}), feature("b", {"v": 2}, point(3, 4))])
