#pragma once

#include <cstdint>

#include "core/version/version.h"

// Merges that keep a tree's size and its number of files in step with its data. They stand beside
// the policies, which know nothing of them, and `Layout::max_dead_percent` of 100 turns them off.

namespace varve::core {

/// Whether so much of the tree is dead that all its runs should be merged. It reads a sample.
bool has_too_many_dead(const Tree& tree, const Layout& layout);

/// Whether a merge of a kind that has a merge filter should apply it: if a sample shows that it
/// would drop enough entries, and always in a compaction.
bool is_worth_filtering(const Merge& merge, const TreeKind& kind, const Layout& layout);

/// Whether the buffer replaces or erases much of the primary. A short log can do that, and what is
/// dead is counted only after a flush.
bool buffer_hides_many_dead(const Version& version);

/// A policy with levels cuts components to the size of a flush, so tiny flushes would leave tiny
/// files. No component need be smaller than this.
std::uint64_t least_useful_part(const Layout& layout);

/// Whether the tree has far more components than parts of that size would make.
bool has_too_many_files(const Tree& tree, const Layout& layout);

}  // namespace varve::core
