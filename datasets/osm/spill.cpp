#include "datasets/osm/spill.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "varve/error.h"

namespace varve::datasets {
namespace {

/// Less is not worth a file, and is not counted.
constexpr std::size_t min_spilled = 64 << 10;

int open_unlinked(const std::filesystem::path& folder) {
  return ::open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
}

}  // namespace

void* Spill::do_allocate(std::size_t bytes, std::size_t alignment) {
  if (bytes >= min_spilled && bytes > left_) return *mapped_.insert(map_new_file(bytes)).first;
  void* const place = std::pmr::new_delete_resource()->allocate(bytes, alignment);
  if (bytes >= min_spilled) left_ -= bytes;
  return place;
}

void Spill::do_deallocate(void* place, std::size_t bytes, std::size_t alignment) {
  if (mapped_.erase(place) > 0) {
    ::munmap(place, bytes);
    return;
  }
  std::pmr::new_delete_resource()->deallocate(place, bytes, alignment);
  if (bytes >= min_spilled) left_ += bytes;
}

void* Spill::map_new_file(std::size_t bytes) const {
  int file = open_unlinked(folder_);
  if (file < 0) file = open_unlinked(std::filesystem::temp_directory_path());
  // The space is claimed now: a full disk under a mapping would be a signal, and not an error.
  int failure = file < 0 ? errno : ::posix_fallocate(file, 0, static_cast<off_t>(bytes));
  void* place = MAP_FAILED;
  if (failure == 0) place = ::mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (failure == 0 && place == MAP_FAILED) failure = errno;
  if (file >= 0) ::close(file);
  if (failure == 0) return place;
  throw Error(ErrorCode::io,
              fmt::format("cannot make a temporary file of {} bytes for OSM locations in {}: {}",
                          bytes, folder_.string(), std::generic_category().message(failure)));
}

}  // namespace varve::datasets
