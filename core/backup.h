#pragma once

#include "core/io/folder.h"
#include "core/version/version.h"

namespace varve::core {

/// Makes a store of this version in a folder that is empty or absent, whole or not at all. It needs
/// neither the names of the version's files nor a pause in writing, and copies no damaged page.
void write_copy(const Version& version, const Folder& destination);

}  // namespace varve::core
