#pragma once

#include <filesystem>

#include "varve/database.h"

namespace varve::experiments {

/// A store like any other, but that it never waits for the disk, and so survives no power cut.
///
/// An experiment's flushes are far smaller than a real store's and have as many syncs each, so
/// those would be most of what it measured.
Database create_unsynced(const std::filesystem::path& folder, const Options& options);

}  // namespace varve::experiments
