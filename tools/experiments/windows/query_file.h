#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include "varve/datasets.h"

namespace varve::experiments {

struct QueryFileSettings {
  std::size_t queries = 0;  ///< The largest sample to take.
  std::optional<Box> planar = std::nullopt;
  std::uint64_t seed = 1;
  std::function<void()> on_progress = [] {};  ///< Called often, and may throw to cancel.
  WarningHandler on_warning = {};
};

/// Returns an even sample of a file's queries, in random order. Throws if there is none.
///
/// The file has a window on each line, as `W,S,E,N`, or is anything that `ingest` reads. A feature
/// that is an upright rectangle or a point becomes a window, and any other a shape.
std::vector<Query> read_queries(const std::filesystem::path& file,
                                const QueryFileSettings& settings);

}  // namespace varve::experiments
