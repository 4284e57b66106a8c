#pragma once

#include <libpq-fe.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/coding.h"
#include "varve/box.h"

namespace varve::peers {

/// The protocol's binary values are big-endian.
template <class T>
void put_big_endian(std::string& out, T value) {
  const std::string_view bytes = core::bytes_of_value(value);
  out.append(bytes.rbegin(), bytes.rend());
}

/// A connection to the benchmark's own server. Every call throws if the server reports an error.
class Postgres {
 public:
  using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

  /// Whether `with-postgis` has started a server.
  static bool is_running();

  Postgres();

  Result run(const char* text);
  void prepare(const char* name, const std::string& text);

  /// Runs a prepared statement. Its parameters and results are binary.
  Result execute(const char* name, const std::vector<std::string>& parameters);

  /// The same, with the four sides of a window as the parameters.
  Result ask(const char* name, const Box& window);

  /// The data of a `COPY FROM STDIN`, and its end.
  void send(std::string_view bytes);
  void end_copy();

 private:
  [[noreturn]] void fail() const;
  Result checked(PGresult* raw) const;

  std::unique_ptr<PGconn, decltype(&PQfinish)> connection_;
};

}  // namespace varve::peers
