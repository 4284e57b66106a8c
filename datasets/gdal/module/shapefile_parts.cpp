#include "datasets/gdal/module/shapefile_parts.h"

#include <fmt/core.h>

#include <optional>

#include "datasets/text/errors.h"

namespace varve::datasets::gdal {
namespace {

/// Reads four bytes at `offset` of the part with this extension, with no byte swap. Returns nothing
/// if the Shapefile has no such part.
std::optional<std::uint32_t> header_word(const CPLStringList& parts, const char* extension,
                                         vsi_l_offset offset) {
  for (int i = 0; i < parts.size(); ++i) {
    if (!EQUAL(CPLGetExtension(parts[i]), extension)) continue;
    const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(parts[i], "rb"), VSIFCloseL);
    std::uint32_t word = 0;
    if (!file || VSIFSeekL(file.get(), offset, SEEK_SET) != 0 ||
        VSIFReadL(&word, sizeof word, 1, file.get()) != 1)
      throw_invalid_input(fmt::format("its .{} file is cut short", extension));
    return word;
  }
  return std::nullopt;
}

}  // namespace

void check_shapefile_parts(DataSet& set) {
  const CPLStringList parts(set.data->GetFileList());
  const std::optional<std::uint32_t> index_length = header_word(parts, "shx", 24);
  const std::optional<std::uint32_t> row_count = header_word(parts, "dbf", 4);
  if (!row_count) set.warnings.emplace_back("it has no .dbf file, and so no properties");
  if (!index_length || !row_count) return;
  // The length is in words of 16 bits: 50 for the header, and 4 for each shape.
  const std::uint32_t shapes = (CPL_MSBWORD32(*index_length) - 50) / 4;
  const std::uint32_t rows = CPL_LSBWORD32(*row_count);
  if (shapes != rows) {
    throw_invalid_input(
        fmt::format("its parts do not belong together: the .shp file has {} records, and the "
                    ".dbf file {}",
                    shapes, rows));
  }
}

}  // namespace varve::datasets::gdal
