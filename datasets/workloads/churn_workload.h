#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string_view>
#include <vector>

namespace varve::datasets {

struct ChurnSettings {
  enum class Pattern : std::uint8_t { uniform, normal, tpc };
  static constexpr std::array<std::string_view, 3> pattern_names = {"uniform", "normal", "tpc"};

  std::string_view name() const { return pattern_names.at(static_cast<std::size_t>(pattern)); }

  Pattern pattern = Pattern::uniform;
  std::size_t records = 300'000;
  std::size_t operations = records;  ///< The requests that are measured.
  std::size_t payload = 100;         ///< Letters in each record.
  std::uint64_t seed = 1;

  // These two apply to the `normal` pattern.
  double sigma = 0.005;        ///< The standard deviation, as a share of all ids; at most 1.
  std::size_t omega = 10'000;  ///< Inserts between two moves of the mean.
};

/// An endless series of requests, as in section V of Thonangi and Yang, "On Log-Structured Merge
/// for Solid-State Drives". The first `records` requests are inserts; after that, half are deletes.
/// An insert always uses a new id, and a delete a stored one.
///
/// Under `uniform` and `normal`, every stored record is equally likely to be deleted. Under `tpc`,
/// an insert is the next order of a district, and deletes take a district's ten oldest orders.
class ChurnWorkload {
 public:
  struct Request {
    std::int64_t id = 0;
    bool is_delete = false;
  };

  explicit ChurnWorkload(const ChurnSettings& settings);

  Request next();

  /// The number of records that exist after the requests so far.
  std::uint64_t stored() const { return inserts_ - deletes_; }

 private:
  /// A district holds the orders [`oldest`, `next`).
  struct District {
    std::uint64_t oldest = 0;
    std::uint64_t next = 0;
  };

  bool is_loaded() const { return inserts_ >= settings_.records; }
  Request next_of_tpc();
  Request next_at_random();
  double next_place();

  ChurnSettings settings_;
  std::mt19937_64 random_;
  std::uint64_t inserts_ = 0;
  std::uint64_t deletes_ = 0;

  std::vector<std::int64_t> ids_;  // The stored ids; unused under `tpc`.
  double mean_ = 0;

  std::vector<District> districts_;
  std::size_t delivering_ = 0;     // The district whose orders are being deleted,
  std::uint64_t undelivered_ = 0;  // and how many more of them.
};

}  // namespace varve::datasets
