// Loads an OSM, GeoJSON, CSV or GIS file into a new store, and prints the features in a window.

#include <varve/datasets.h>

#include <iostream>
#include <string>

int main(int argc, char** argv) try {
  if (argc != 7) {
    std::cerr << "usage: load_file STORE FILE WEST SOUTH EAST NORTH\n";
    return 2;
  }
  auto db = varve::Database::create(argv[1], {.memory = 64 << 20});

  const varve::IngestReport report = varve::ingest(db, argv[2]);
  std::cerr << report.inserted << " features in " << report.seconds << " s\n";
  for (const std::string& warning : report.warnings) std::cerr << warning << '\n';

  const varve::Box window{std::stod(argv[3]), std::stod(argv[4]), std::stod(argv[5]),
                          std::stod(argv[6])};
  for (const varve::Feature& feature : db.query(window)) {
    std::cout << varve::to_geojson(feature) << '\n';
  }
  db.close();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
