#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "core/version/batch.h"
#include "core/version/version.h"
#include "spatial/feature/access.h"
#include "spatial/write/bulk_load.h"

namespace varve::spatial {

/// Some operations of a `WriteBatch`, with the bytes that they point into.
struct Changes {
  std::span<const detail::Access::Operation> operations;
  std::string_view records;
};

/// Turns changes to features into entries for every tree.
///
/// The old features are looked up, all at once, if an eager index needs them or if the puts are to
/// be counted. For that, `count_since` is the sequence number after which a feature that is
/// replaced counts as repeated.
PutCounts compose(const Changes& changes, const core::Version& version, core::Batch& batch,
                  std::optional<std::uint64_t> count_since = std::nullopt);

}  // namespace varve::spatial
