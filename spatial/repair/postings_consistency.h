#pragma once

#include "core/btree/btree_component.h"

namespace varve::spatial {

/// Throws `corrupt` unless the postings and cells in this component of the primary tree say of each
/// record what the record does.
void verify_groups(const core::BTreeComponent& component);

}  // namespace varve::spatial
