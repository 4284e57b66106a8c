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

/// Replaces the manifest whole, and durably. The files that it names must have been synced.
///
/// If this throws, a crash may yet bring up either manifest: delete nothing that one of them names.
void write_manifest(const Folder& folder, const Layout& layout, FileNumber next_file);

enum class OnDamage : std::uint8_t {
  fail,
  go_on,  ///< With a `LostComponent` for each that will not open, and as much of the logs as is
          ///< sound.
};

/// Decodes the bytes of a manifest, and opens every component that it names.
Manifest load_manifest(const Folder& folder, std::string_view bytes, const KindFactory& kinds,
                       OnDamage on_damage = OnDamage::fail);

}  // namespace varve::core
