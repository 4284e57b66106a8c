"""The two stores of format version 2, which tests/compat/README.md describes.

The formulas here say what was written to the stores. Neither they nor the stores may change.
"""

import json
import shutil
from collections import Counter

import pytest
from shapely.geometry import Point, box, shape

import varve

# Each text, and the conditions that hold for it among `CONDITIONS`.
SPELLINGS = [
    (r'{"lanes":2}', "lanes lanes=2"),
    (r'{"lanes":"2"}', "lanes lanes=2"),
    (r'{"lanes":2.0}', "lanes lanes=2"),
    (r'{"lanes":20e-1}', "lanes lanes=2"),
    (r'{"l\u0061nes":"\u0032"}', "lanes lanes=2"),
    ('{ "lanes" :\t2 ,\n"name":"Å" }', "lanes lanes=2 name=Å"),
    (r' {"lanes":2} ', "lanes lanes=2"),
    (r'{"lanes":2,"lanes":3}', "lanes lanes=2"),
    (r'{"lanes":3,"lanes":2}', "lanes"),
    (r'{"lanes":null,"lanes":2}', ""),
    (r'{"lanes":"2.0"}', "lanes"),
    (r'{"lanes":[2],"in":{"lanes":2,"a":"},"}}', "lanes lanes=[2]"),
    (r'{"lanes":-0.0,"name":"\u00c5"}', "lanes lanes=0 name=Å"),
    (r'{"lanes":1e999,"big":12345678901234567890123}', "lanes"),
    (r'{"lanes":true,"name":"\"\\\/\b\f\n\r\t\u0000\ud83d\ude00"}', "lanes lanes=true"),
    (r'{"\ud800":2,"name":"\udc00","":""}', ""),
    ("{}", ""),
    ("{ }", ""),
    ("null", ""),
]
CONDITIONS = ["lanes", "lanes=2", "lanes=0", "lanes=[2]", "lanes=true", "name=Å"]
HOLDING = {text: conditions.split() for text, conditions in SPELLINGS}

# A key of more than 1,024 bytes leaves a record without postings.
UNINDEXED = '{"kind":"line","%s":1,"lanes":2}' % ("k" * 1025)
HOLDING[UNINDEXED] = ["lanes", "lanes=2"]

PARTIAL_INDEXES = {"lines": "kind=line", "two-lanes": "lanes=2"}
ROWS, COLUMNS = 30, 40


def geometry(kind, coordinates):
    return {"type": kind, "coordinates": coordinates}


def text_of(**properties):
    return json.dumps(properties, separators=(",", ":"))


def position(x, y):
    """From units of 10⁻⁷, so that the coordinates can be scaled."""
    return [x / 1e7, y / 1e7]


def cog(x, y, radius, teeth, divisor=8):
    """A square ring around (x, y), with teeth on its north side. Thirds cannot be scaled."""
    north = [(radius - 2 * radius * i // teeth, radius + i % 2 * 8) for i in range(teeth + 1)]
    corners = [(-radius, -radius), (radius, -radius), *north, (-radius, -radius)]
    return [[x + dx / divisor, y + dy / divisor] for dx, dy in corners]


def numbered(n, moved=False):
    """Four clusters of 70, whose spacing gives R-tree leaves each of the four widths."""
    cluster, i = divmod(n, 70)
    step = [10**3, 10**5, 10**7, 10**7][cluster]
    x, y = position((cluster - 2) * 3 * 10**8 + i % 10 * step, moved * 4 * 10**8 + i // 10 * step)
    x += 1 / 3 if cluster == 3 else 0
    place = geometry("Point", [x, y])
    if n % 10 == 0:
        place = geometry("LineString", [[x, y], [x + 0.5, y + 0.5]])
    if n % 3 == 0:
        return place, SPELLINGS[(n // 3 + 5 * moved) % len(SPELLINGS)][0]
    return place, text_of(kind="point" if n % 10 else "line", n=n, seventh=n % 7)


def named():
    """The features with edge trees, the other types of geometry, and the other classes of id."""
    lakes = [
        [cog(-120, -40, 64, 128), cog(-123, -42, 16, 32), cog(-116, -42, 8, 4)],
        [cog(-100, -40, 48, 96), cog(-100, -40, 16, 2)],
    ]
    members = [
        geometry("Point", [-60.0, -60.0]),
        geometry("MultiPoint", [[-58.0, -60.0], [-57.0, -61.0]]),
        geometry("MultiLineString", [cog(-70, -60, 32, 64), cog(-80, -60, 32, 64)]),
    ]
    shapes = {
        "scaled-lakes": geometry("MultiPolygon", lakes),
        "unscaled": geometry("Polygon", [cog(-40, -40, 32, 124, divisor=3)]),
        "with-z": geometry("LineString", [[i / 8, -30.0 - i % 3, i / 3] for i in range(130)]),
        "collection": {"type": "GeometryCollection", "geometries": members},
        "1e3": None,
        "042": geometry("Point", [-0.0, -5.0, 1 / 3]),
        "auto:7": geometry("Point", [185.0, -70.0]),
        -(2**63): geometry("Point", [1.0, -5.0]),
        2**63 - 1: geometry("Point", [2.0, -5.0]),
    }
    features = {id: (place, text_of(kind="named")) for id, place in shapes.items()}
    features["unindexed"] = geometry("Point", [3.0, -5.0]), UNINDEXED
    for shift in (24, 40):
        for i in range(4):
            features[(i + 1) << shift] = geometry("Point", [5.0 + i, -5.0]), "{}"
    # So many keys come first that `late` gets codes of two bytes, and then second codes.
    members = [f'"k{i}":{i}' for i in range(14)] + ['"late":true'] * 50
    members += [f'"late":{i}' for i in range(50)]
    features["second-codes"] = None, "{%s}" % ",".join(members)
    return features


def node_place(id):
    row, column = divmod(id - 1, COLUMNS)
    return position(10**9 + column * 10**5, 10**8 + row * 10**5 + column % 2 * 10**4)


def nodes_of_way(id):
    return range((id - 1) * COLUMNS + 1, id * COLUMNS + 1)


def way(id, highway="path"):
    line = geometry("LineString", [node_place(node) for node in nodes_of_way(id)])
    return line, text_of(source="survey", highway=highway)


def meadow(corner):
    ring = [corner, node_place(3), node_place(83), node_place(81), corner]
    return geometry("MultiPolygon", [[ring]]), text_of(source="survey", landuse="meadow")


def logged():
    line = geometry("LineString", [[60 + i / 8, -50.0 - i % 2] for i in range(128)])
    return {6: numbered(6, moved=True), "in-the-log": (line, SPELLINGS[5][0])}


def varied_model():
    model = {f"w{id}": way(id) for id in range(1, ROWS + 1) if id not in (10, 12)}
    model["w9"] = way(9, "track")
    model["w40"] = geometry("LineString", [node_place(1), node_place(2)]), way(1)[1]
    model["r1"] = meadow(node_place(1))
    model["w5"] = way(5, "edited")
    model |= {n: numbered(n, moved=100 <= n < 120) for n in range(280) if not 200 <= n < 220}
    model |= named() | logged()
    del model[5]
    return model


def grouped(n):
    x, y = n % 25 / 16, n // 25 % 25 / 16
    place = geometry("Point", [x, y])
    if n < 20:
        place = geometry("LineString", [[x, y], [x + n / 16, y + n / 16]])
    if 1000 <= n < 1520:
        return place, text_of(seventh=n % 7)
    if n < 65536:
        return place, text_of(kind="early", n=n, seventh=n % 7)
    return place, text_of(seventh=n % 7, n=n, kind="late")


def groups_model():
    ids = [*range(1, 20), *range(1000, 1520), *range(65516, 65556), 70000, 70001]
    return {n: grouped(n) for n in ids}


class Store:
    """A copy of a store, and a dict from id to geometry and property text that it must equal."""

    def __init__(self, name, root, tmp_path):
        self.path = shutil.copytree(root / "tests" / "compat" / name, tmp_path / "store")
        self.model = varied_model() if name == "format-2" else groups_model()
        self.areas = AREAS if name == "format-2" else PLANAR_AREAS

    def put(self, db, id, feature):
        db.put(id, *feature, durability="logged")
        self.model[id] = feature

    def assert_features(self, db):
        # Only a row has the properties as they were spelled. `repr` tells 0.0 from -0.0.
        found = [(each.id, (each.geometry, each._row[2])) for each in db.query()]
        assert Counter(id for id, _ in found) == Counter(self.model.keys())
        for id, feature in found:
            assert repr(feature) == repr(self.model[id]), id
            assert db.get(id)._row[2] == feature[1]
        assert db.count() == len(self.model)

    def assert_all(self, db):
        assert db.stats()["format_version"] == 2
        assert db.check() == []
        self.assert_features(db)
        self.assert_places(db)
        self.assert_tags(db)

    def matching(self, condition):
        key, _, value = condition.partition("=")
        texts = [(id, text) for id, (_, text) in self.model.items()]
        if condition in CONDITIONS:
            return {id for id, text in texts if condition in HOLDING.get(text, ())}
        return {id for id, text in texts if str(tags_of(text).get(key)) == value}

    def assert_places(self, db):
        shapes = {id: shape(place) for id, (place, _) in self.model.items() if place}
        holders = {name: self.matching(where) for name, where in PARTIAL_INDEXES.items()}
        indexes = [index["name"] for index in db.indexes()]
        tagged = {where: self.matching(where) for where in ["lanes=2", "seventh=3"]}
        for area in self.areas:
            query = {"bbox": area} if isinstance(area, tuple) else {"geometry": area}
            area = box(*area) if isinstance(area, tuple) else area
            hits = {id for id, place in shapes.items() if meets(place, area)}
            for name in indexes:
                expected = hits & holders.get(name, hits)
                assert Counter(db.ids(index=name, **query)) == Counter(expected), (name, area.wkt)
                assert db.count(index=name, **query) == len(expected)
            for where, ids in tagged.items():
                assert set(db.ids(where=where, **query)) == hits & ids, (where, area.wkt)

    def assert_tags(self, db):
        tags = [tags_of(text) for _, text in self.model.values()]
        assert db.tags() == Counter(key for each in tags for key in each)
        for key in ["kind", "seventh", "n", "highway"]:
            assert db.tags(key) == Counter(str(each[key]) for each in tags if key in each)
        plain = ["kind=line", "kind=early", "kind=late", "seventh=3", "highway=path", "k13=13"]
        plain += [f"n={n}" for n in (1, 101, 202, 500, 65535, 65536)]
        for where in CONDITIONS + plain:
            expected = self.matching(where)
            assert Counter(db.ids(where=where)) == Counter(expected), where
            assert db.count(where=where) == len(expected)


def tags_of(text):
    """The first member of each name, unless it is null or its name has an unpaired surrogate."""
    members = json.loads(text, object_pairs_hook=lambda pairs: dict(reversed(pairs))) or {}
    return {key: value for key, value in members.items() if value is not None and key != "\ud800"}


def meets(place, area):
    if place.geom_type == "GeometryCollection":
        return any(part.intersects(area) for part in place.geoms)
    return place.intersects(area)


def probes(x, y, step):
    """A row of small windows, which an edge tree answers from a few of its runs."""
    return [(x + i * step, y, x + i * step + 0.01, y + 0.01) for i in range(12)]


AREAS = [
    (-170, -90, 170, 90),
    (-60.0001, 0.0001, -59.9995, 0.0004),
    (-29.975, 0.015, -29.935, 0.045),
    (-31, 39, 31, 50),
    (2, 2, 35.5, 5),
    (-1, -6, 6, -4),
    (100.005, 10.005, 100.2, 10.165),
    *probes(-129, -42, 3.1),
    *probes(-127, -31.5, 1.3),
    *probes(-50, -28, 1.9),
    shape(geometry("Polygon", [[(-65, -1), (36, -1), (3, 45)]])),
    shape(geometry("LineString", [(-124, -42), (-122, -43)])),
    shape(geometry("LineString", [(-124, -42), (-100, -40)])),
    *(Point(x, y).buffer(0.2) for x in (-80, -70, -58) for y in (-60, -55.5)),
    *(Point(x, y).buffer(0.2) for x, y in [(0, -30), (16, -31), (8, -33), (75, -50.5), (70, -52)]),
]
PLANAR_AREAS = [
    (-1000, -1000, 1000, 1000),
    (0.5, 1.2, 1.1, 1.4),
    Point(0.3, 1.3).buffer(0.2),
    *((n / 8 - 0.01, n / 16 - 0.01, n / 8, n / 16) for n in (3, 10, 17)),
]


@pytest.fixture(params=["format-2", "format-2-groups"])
def store(request, root, tmp_path):
    return Store(request.param, root, tmp_path)


@pytest.fixture
def varied(root, tmp_path):
    return Store("format-2", root, tmp_path)


def test_a_reader_finds_what_was_written(store):
    with varve.open(store.path, read_only=True) as db:
        store.assert_all(db)
        assert db.get([200, 219, 65515, 65556, "w10"]) == [None] * 5


def test_it_takes_writes_and_a_compaction(store):
    with varve.open(store.path) as db:
        for n in range(0, 280, 9):
            store.put(db, n, numbered(n, moved=not 100 <= n < 120))
        for id in list(store.model)[3::8]:
            db.erase(id, durability="logged")
            del store.model[id]
        store.assert_all(db)
        db.compact()
    with varve.open(store.path) as db:
        store.assert_all(db)
        assert len(db.stats()["primary"]["runs"]) == 1


def test_the_options_and_counters_are_kept(varied, tmp_path):
    (tmp_path / "new.csv").write_text("lon,lat\n1,1\n")
    with varve.open(varied.path) as db:
        names = ["name", "structure", "comparator", "maintenance", "partitioner"]
        assert [[index[name] for name in names] for index in db.indexes()] == [
            ["default", "rtree", "hilbert", "eager", "none"],
            ["lazy", "rtree", "zorder", "lazy", "str"],
            ["curve", "btree", "hilbert", "eager", "none"],
            ["lines", "rtree", "hilbert", "eager", "none"],
            ["two-lanes", "rtree", "simple", "eager", "none"],
        ]
        assert db.stats()["primary"]["policy"].startswith("choose-best:")
        assert db.stats()["tag_index"]
        assert list(db.ids(bbox=(-176, -71, -174, -69))) == ["auto:7"]
        db.ingest(tmp_path / "new.csv")
        assert db.get("auto:8").geometry == geometry("Point", [1, 1])


def node_xml(id, x, y, version=2):
    return f'<node id="{id}" version="{version}" lon="{x:.7f}" lat="{y:.7f}"/>'


def way_xml(id, nodes, version=2, highway="path", source="survey"):
    attribute = f' version="{version}"' if version else ""
    references = "".join(f'<nd ref="{node}"/>' for node in nodes)
    tags = f'<tag k="source" v="{source}"/><tag k="highway" v="{highway}"/>'
    return f'<way id="{id}"{attribute}>{references}{tags}</way>'


def change_xml(modify=(), delete=()):
    deleted = "".join(f'<{kind} id="{id}" version="1"/>' for kind, id in delete)
    body = f"<modify>{''.join(modify)}</modify><delete>{deleted}</delete>"
    return f'<osmChange version="0.6">{body}</osmChange>'


# The store remembers this file. It is padded, since the digest of a small file includes its path.
REMEMBERED = change_xml([way_xml(9, nodes_of_way(9), None, "steps")]) + "\n" * 20000


def write_change(folder, sequence, day, text):
    folder.mkdir(exist_ok=True)
    state = f"sequenceNumber={sequence}\ntimestamp=2020-01-{day:02}T00\\:00\\:00Z\n"
    (folder / f"{sequence}.state.txt").write_text(state)
    (folder / f"{sequence}.osc").write_text(text)
    return folder / f"{sequence}.osc"


def osm_state(sequence, day):
    return {"timestamp": f"2020-01-{day:02}T00:00:00Z", "sequence": sequence}


def test_an_object_stays_until_it_has_left_each_extract(varied, tmp_path):
    south = change_xml(delete=[("way", 3), ("way", 16), ("node", 17 * COLUMNS)])
    north = change_xml([way_xml(12, nodes_of_way(12), version=1)], delete=[("way", 16)])
    with varve.open(varied.path) as db:
        assert db.stats()["osm"] == osm_state(500, 2)
        report = db.apply(write_change(tmp_path / "south", 102, 5, south), strict=True)
        assert (report.deleted, report.skipped) == (1, {"in-another-extract": 2})
        del varied.model["w3"]
        varied.assert_features(db)
        assert db.stats()["osm"] == osm_state(500, 2)

        report = db.apply(write_change(tmp_path / "north", 501, 6, north), strict=True)
        assert (report.inserted, report.deleted, report.skipped) == (1, 1, {})
        varied.model["w12"] = way(12)  # It had left the south at this version.
        del varied.model["w16"]
        assert db.stats()["osm"] == osm_state(102, 5)
        db.compact()
        varied.assert_all(db)


def test_new_features_must_meet_the_region_and_the_selection(varied, tmp_path):
    places = {5001: (100.1, 10.5), 5003: (101.9, 11.9), 5005: (98.2, 9.2)}
    nodes = [node_xml(id + i, x, y + i / 64) for id, (x, y) in places.items() for i in (0, 1)]
    tagged = '<tag k="source" v="survey"/><tag k="highway" v="stop"/>'
    nodes.append(f'<node id="5009" version="1" lon="100.1" lat="10.5">{tagged}</node>')
    ways = [
        way_xml(51, [5001, 5002]),
        way_xml(52, [5003, 5004]),  # In the region's box, but outside the region.
        way_xml(53, [5005, 5006]),  # In the region, but outside the selection's box.
        way_xml(54, [5001, 5002], source="guess"),
        way_xml(55, [5001, 5002], highway="proposed"),
        way_xml(56, [1, 2, 9999]),
    ]
    with varve.open(varied.path) as db:
        report = db.apply(write_change(tmp_path / "south", 102, 5, change_xml(nodes + ways)))
        assert (report.inserted, report.skipped["outside-region"]) == (2, 1)
        varied.model["w51"] = geometry("LineString", [[100.1, 10.5], [100.1, 10.515625]]), way(1)[1]
        varied.model["w56"] = varied.model["w40"]
        varied.assert_features(db)


def test_features_are_rebuilt_from_the_side_trees(varied, tmp_path):
    moved = [node_xml(1, 99.99, 9.99)]
    retagged = [way_xml(id, nodes_of_way(id), highway="road") for id in range(2, ROWS + 1)]
    with varve.open(varied.path) as db:
        report = db.apply(write_change(tmp_path / "south", 102, 5, change_xml(moved + retagged)))
        # The ways 9 and 10 have later versions. Node 1 has no tags, so only --all-nodes
        # brings it before the selection.
        assert report.skipped == {"not-newer": 2, "filtered-out": 1}
        assert report.overwritten == 1  # w5 was edited in the store.
        for id in set(range(2, ROWS + 1)) - {9, 10}:
            varied.model[f"w{id}"] = way(id, "road")
        varied.model["r1"] = meadow([99.99, 9.99])
        for id in ["w1", "w40"]:
            varied.model[id][0]["coordinates"][0] = [99.99, 9.99]
        varied.assert_all(db)


def test_a_remembered_change_file_is_not_applied_again(varied, tmp_path):
    (tmp_path / "changes").mkdir()
    with varve.open(varied.path) as db:
        (tmp_path / "changes" / "a.osc").write_text(REMEMBERED)
        db.apply(tmp_path / "changes")
        varied.assert_features(db)

        (tmp_path / "changes" / "b.osc").write_text(REMEMBERED + "\n")
        db.apply(tmp_path / "changes")
        varied.model["w9"] = way(9, "steps")
        varied.assert_features(db)
