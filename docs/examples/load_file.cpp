// Loads an OSM or GeoJSON file into a new store, and prints its first three features.

#include <varve/datasets.h>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::cerr << "usage: load_file STORE FILE\n";
    return 2;
  }
  auto db = varve::Database::create(argv[1], {.memory = 64 << 20});

  const varve::IngestReport report = varve::ingest(db, argv[2]);
  std::cerr << report.inserted << " features in " << report.seconds << " s\n";
  for (const std::string& warning : report.warnings) std::cerr << warning << '\n';

  for (const varve::Feature& feature : db.query({.limit = 3})) {
    std::cout << varve::to_geojson(feature) << '\n';
  }
  db.close();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
