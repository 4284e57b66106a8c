"""Seeded features and queries."""

import json
import random

from shapely.geometry import LineString, Point, box, mapping


def random_features(count, seed, ids=None):
    """GeoJSON Features in the square from 0 to 10, with integer, OSM and other ids."""
    chance = random.Random(seed)
    features = []
    for number in range(count):
        x, y, size = chance.uniform(0, 9), chance.uniform(0, 9), chance.uniform(0.01, 1)
        geometry = chance.choice(
            [Point(x, y), LineString([(x, y + size), (x + size, y)]), box(x, y, x + size, y + size)]
        )
        features.append(
            {
                "type": "Feature",
                "id": ids[number] if ids else chance.choice([number, f"n{number}", f"é-{number}"]),
                "geometry": json.loads(json.dumps(mapping(geometry))),
                "properties": {"kind": chance.choice(["cafe", "bar"]), "rank": chance.randrange(3)},
            }
        )
    return features


def random_boxes(count, seed):
    chance = random.Random(seed)
    for _ in range(count):
        x, y = chance.uniform(0, 8), chance.uniform(0, 8)
        yield x, y, x + chance.uniform(0.1, 4), y + chance.uniform(0.1, 4)


def write_features(path, features):
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def without_ids(features):
    return [{name: one[name] for name in one if name != "id"} for one in features]
