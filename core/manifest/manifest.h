#pragma once

#include <string>
#include <string_view>

#include "core/io/folder.h"
#include "core/version/layout.h"

namespace varve::core {

struct Manifest {
  Layout layout;
  FileNumber next_file = 1;
};

/// Replaces the manifest atomically and durably. The files that it names must have been synced.
///
/// If this throws, either the old or the new manifest may be found after a crash, so delete no file
/// that either one names.
void write_manifest(const Folder& folder, const Layout& layout, FileNumber next_file);

enum class OnDamage : std::uint8_t {
  fail,
  /// Substitute a `LostComponent` for each component that cannot be opened, and replay the logs up
  /// to the first damage.
  go_on,
};

/// Decodes the bytes of a manifest, and opens every component that it names. Components that are
/// open in `earlier`, an earlier layout of the same store, are shared with it instead.
Manifest load_manifest(const Folder& folder, std::string_view bytes, const KindFactory& kinds,
                       OnDamage on_damage = OnDamage::fail, const Layout* earlier = nullptr);

}  // namespace varve::core
