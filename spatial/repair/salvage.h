#pragma once

#include "spatial/repair/integrity_check.h"
#include "varve/repair.h"

namespace varve::spatial {

/// Saves the features that can be read of a damaged store to a new one, and adds to the report how
/// many those are and what is lost. It only reads the old store.
void salvage(const core::Folder& folder, const IntegrityCheck& integrity,
             const core::Folder& destination, RepairReport& report);

/// `varve::repair`, on any file system.
RepairReport repair(const core::Folder& folder, const core::Folder& destination);

}  // namespace varve::spatial
