#include "datasets/gdal/module/zip_files.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/core.h>

#include <memory>

#include "datasets/gdal/module/guard.h"
#include "datasets/text/errors.h"

namespace varve::datasets::gdal {

std::string path_in_zip(const std::string& zip, const std::string& member) {
  return fmt::format("/vsizip/{{{}}}{}{}", zip, member.empty() ? "" : "/", member);
}

std::vector<std::string> zip_members(const std::string& zip) {
  const Guard guard;
  const CPLStringList listed(VSIReadDirRecursive(path_in_zip(zip, "").c_str()));
  if (listed.empty()) throw_invalid_input("the zip file is empty, cut short or damaged");
  std::vector<std::string> members(listed.List(), listed.List() + listed.size());
  std::erase_if(members, [](const std::string& member) { return member.starts_with("__MACOSX/"); });
  return members;
}

void read_zip_member(const std::string& zip, const std::string& member,
                     const std::function<void(std::string_view)>& write) {
  Guard guard;
  const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(
      VSIFOpenL(path_in_zip(zip, member).c_str(), "rb"), VSIFCloseL);
  std::string block(std::size_t{256} << 10, '\0');
  while (const std::size_t size = file ? VSIFReadL(block.data(), 1, block.size(), file.get()) : 0)
    write({block.data(), size});
  if (const std::string failure = guard.take_failure(); !file || !failure.empty())
    throw_invalid_input(fmt::format("its member {} is damaged or locked; {}", member, failure));
}

}  // namespace varve::datasets::gdal
