#include "tools/peers/common/postgres.h"

#include <fmt/core.h>

#include <cstdlib>
#include <stdexcept>

namespace varve::peers {
namespace {

/// Set by `with-postgis` alone, so that no server of the user's is ever touched.
const char* address() {
  return std::getenv("VARVE_POSTGIS");  // NOLINT(concurrency-mt-unsafe)
}

}  // namespace

bool Postgres::is_running() { return address() != nullptr; }

Postgres::Postgres() : connection_(nullptr, PQfinish) {
  if (!is_running()) throw std::logic_error("PostGIS: no server has been started");
  connection_.reset(PQconnectdb(address()));
}

Postgres::Result Postgres::run(const char* text) {
  return checked(PQexec(connection_.get(), text));
}

void Postgres::prepare(const char* name, const std::string& text) {
  checked(PQprepare(connection_.get(), name, text.c_str(), 0, nullptr));
}

Postgres::Result Postgres::execute(const char* name, const std::vector<std::string>& parameters) {
  std::vector<const char*> values;
  std::vector<int> sizes;
  for (const std::string& parameter : parameters) {
    values.push_back(parameter.data());
    sizes.push_back(static_cast<int>(parameter.size()));
  }
  const std::vector<int> binary(parameters.size(), 1);
  return checked(PQexecPrepared(connection_.get(), name, static_cast<int>(values.size()),
                                values.data(), sizes.data(), binary.data(), 1));
}

Postgres::Result Postgres::ask(const char* name, const Box& window) {
  std::vector<std::string> edges;
  for (const double edge : {window.west, window.south, window.east, window.north})
    put_big_endian(edges.emplace_back(), edge);
  return execute(name, edges);
}

void Postgres::send(std::string_view bytes) {
  if (PQputCopyData(connection_.get(), bytes.data(), static_cast<int>(bytes.size())) != 1) fail();
}

void Postgres::end_copy() {
  PQputCopyEnd(connection_.get(), nullptr);
  checked(PQgetResult(connection_.get()));
}

void Postgres::fail() const {
  throw std::runtime_error(fmt::format("PostGIS: {}", PQerrorMessage(connection_.get())));
}

Postgres::Result Postgres::checked(PGresult* raw) const {
  Result result(raw, PQclear);
  if (PQresultStatus(raw) == PGRES_FATAL_ERROR) fail();
  return result;
}

}  // namespace varve::peers
