// Makes a store, writes to it and asks it about a window.

#include <varve/varve.h>

#include <iostream>

int main() try {
  auto db = varve::Database::create("city.varve");

  db.put(42, varve::Point{7.42, 43.73}, R"({"name":"Pier"})");
  db.put("park-1", varve::Geometry::from_wkt("POLYGON((7.4 43.7,7.41 43.7,7.41 43.71,7.4 43.7))"));

  const varve::Box window{7.4, 43.7, 7.5, 43.8};  // West, south, east, north.
  std::cout << db.count(window) << " features meet the window\n";

  const varve::Snapshot then = db.snapshot();

  varve::WriteBatch batch;  // Both changes or neither.
  batch.put(43, varve::Point{8.5, 44.4}, R"({"name":"Buoy"})");
  batch.erase(42);
  db.write(batch, varve::Durability::logged);

  for (const varve::Feature& feature : db.query(window)) {
    std::cout << feature.id().to_string() << ' ' << feature.geometry().to_wkt() << '\n';
  }
  if (const auto pier = then.get(42); pier && !db.get(42)) {
    std::cout << "the pier was " << pier->properties() << ", and is now gone\n";
  }

  db.close();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
