#pragma once

#include "core/io/folder.h"
#include "core/version/version.h"

namespace varve::core {

/// Copies `version` to a new store in a folder that is empty or absent, atomically. It reads
/// through the version's mappings, so writes may go on and the source files may be removed
/// meanwhile. Every page is checked as it is copied, and a damaged page throws.
void write_copy(const Version& version, const Folder& destination);

}  // namespace varve::core
