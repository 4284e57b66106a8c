// Keeps taxis and zones in one store, while two dispatchers compete for the taxis.

#include <varve/varve.h>

#include <future>
#include <iostream>
#include <optional>

namespace {

using varve::Condition;
using varve::make_properties;

/// Other dispatchers see the same free taxis, so a taxi is ours only if the update applies.
std::optional<varve::Id> claim_nearest_taxi(varve::Database& db, const varve::Point& customer) {
  const varve::Query free_taxis{.near = customer, .where = {Condition::equals("free", true)}};
  for (const varve::Id& taxi : db.ids(free_taxis)) {
    if (db.update(taxi,
                  {.properties = make_properties({{"free", false}}), .only_if = "free = TRUE"}))
      return taxi;
  }
  return std::nullopt;
}

void end_trip(varve::Database& db, const varve::Id& taxi, const varve::Point& destination) {
  db.update(taxi, [&](const varve::Feature& old) {
    const std::int64_t trips = old.property("trips").as_integer().value_or(0);
    return varve::Update{destination, make_properties({{"free", true}, {"trips", trips + 1}})};
  });
}

}  // namespace

int main() try {
  auto db = varve::Database::open_or_create("fleet.varve");
  db.ensure_index({.name = "zones", .where = {{"kind", "zone"}}});

  // A second run finds these there, and keeps their trips.
  db.put_if_absent("airport", varve::Geometry::from_box({13.47, 52.35, 13.54, 52.39}),
                   make_properties({{"kind", "zone"}, {"surcharge", 1.5}}));
  for (int taxi = 1; taxi <= 2; ++taxi)
    db.put_if_absent(taxi, varve::Point{13.4, 52.5},
                     make_properties({{"kind", "taxi"}, {"free", true}}));

  // Reports of positions come in batches, and leave the properties alone.
  varve::WriteBatch reports;
  reports.update(1, {.geometry = varve::Point{13.41, 52.52}});
  reports.update(2, {.geometry = varve::Point{13.38, 52.51}});
  db.write(reports, varve::Durability::logged);

  const auto serve_a_customer = [&db] { return claim_nearest_taxi(db, {13.405, 52.52}); };
  auto first = std::async(std::launch::async, serve_a_customer);
  auto second = std::async(std::launch::async, serve_a_customer);
  for (const std::optional<varve::Id>& taxi : {first.get(), second.get()}) {
    if (taxi) end_trip(db, *taxi, {13.5, 52.36});
  }

  for (const varve::Feature& taxi : db.query({.where = {{"kind", "taxi"}}})) {
    const varve::Point at = taxi.geometry().as_point().value_or(varve::Point());
    std::cout << "taxi " << taxi.id() << " is at " << at.x << ", " << at.y << " after trip "
              << taxi.property("trips").as_integer().value_or(0);
    for (const varve::Feature& zone : db.query({.geometry = at, .index = "zones"}))
      std::cout << ", in " << zone.id() << " with a surcharge of "
                << zone.property("surcharge").as_number().value_or(0);
    std::cout << '\n';
  }
  db.close();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
