#pragma once

#include <memory>
#include <span>
#include <string>

#include "core/btree/leaf.h"
#include "core/btree/leaf_group.h"

namespace varve::spatial {

// The packers of the primary tree. Both pack properties against a dictionary.
std::unique_ptr<core::GroupPacker> new_packer_with_postings();
std::unique_ptr<core::GroupPacker> new_packer_without_postings();

/// Returns the part of a group's dictionary that the records in these leaves define.
std::string rebuild_dictionary(std::span<const core::Leaf> leaves);

}  // namespace varve::spatial
