#pragma once

#include "core/io/folder.h"
#include "core/version/version.h"
#include "varve/stats.h"

namespace varve::spatial {

Stats statistics_of(const core::Version& version, const core::Folder& folder);

}  // namespace varve::spatial
