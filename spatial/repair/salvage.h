#pragma once

#include "spatial/repair/integrity_check.h"
#include "varve/repair.h"

namespace varve::spatial {

/// Copies the readable features of a damaged store into a new store at `destination`, and records
/// in `report` how many were saved and what was lost. The damaged store is not modified.
void salvage(const core::Folder& folder, const IntegrityCheck& integrity,
             const core::Folder& destination, RepairReport& report);

/// `varve::repair`, on any file system.
RepairReport repair(const core::Folder& folder, const core::Folder& destination);

}  // namespace varve::spatial
