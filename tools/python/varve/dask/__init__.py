"""A store of several shards, read and written by the workers of a Dask cluster.

    with varve.dask.create(client, "/shared/world.varve", shards=16) as db:
        db.ingest(["europe.osm.pbf", "africa.osm.pbf"])
        db.count(bbox=(-10, 30, 5, 45))

Each shard is an ordinary store, and a feature's id decides which one holds it. Every worker needs
this package, and must see the store and the input files under the same paths.
"""

from ._sharded import ShardedDatabase, create, open

__all__ = ["ShardedDatabase", "create", "open"]

for _name in __all__:
    globals()[_name].__module__ = __name__
