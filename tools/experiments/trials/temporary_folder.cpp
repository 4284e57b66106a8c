#include "tools/experiments/trials/temporary_folder.h"

#include <fmt/core.h>

#include "tools/report/quantities.h"

namespace varve::experiments {

TemporaryFolder::TemporaryFolder(std::uint64_t needed) {
  std::error_code ignored;
  if (const std::uint64_t free = std::filesystem::space(path(), ignored).available; free < needed) {
    refuse(fmt::format("it needs about {}, and {} has {} free", report::byte_size(needed),
                       path().parent_path().string(), report::byte_size(free)));
  }
}

}  // namespace varve::experiments
