// Opens the store andorra.varve, adds a cafe, and lists the cafes in a window.

#include <varve/varve.h>

#include <iostream>

int main() try {
  auto db = varve::Database::open("andorra.varve");
  db.put("my-cafe", varve::Point{1.522, 42.507}, R"({"amenity":"cafe","name":"The Thin Layer"})");

  const varve::Box centre{1.51, 42.50, 1.54, 42.52};  // West, south, east, north.
  for (const varve::Feature& cafe : db.query({.window = centre, .where = {{"amenity", "cafe"}}})) {
    std::cout << cafe.id() << ' ' << cafe.properties() << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
