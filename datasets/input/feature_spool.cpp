#include "datasets/input/feature_spool.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstdint>
#include <utility>

#include "spatial/feature/access.h"

// Each entry of the file is its size in 8 bytes, the head and the tail of an id's key, and a
// record.

namespace varve::datasets {
namespace {

void check_spool(bool is_sound) {
  if (is_sound) return;
  throw Error(ErrorCode::io,
              fmt::format("cannot keep features in a temporary file: {}; TMPDIR names the folder",
                          std::generic_category().message(errno)));
}

}  // namespace

class FeatureSpool::Reading final : public detail::Source<Feature> {
 public:
  explicit Reading(std::shared_ptr<FeatureSpool> spool) : spool_(std::move(spool)) {
    check_spool(std::fseek(spool_->file_.get(), 0, SEEK_SET) == 0);
  }

  std::span<const Feature> next() override {
    std::FILE* const file = spool_->file_.get();
    std::uint64_t size = 0;
    if (std::fread(&size, sizeof size, 1, file) != 1) {
      check_spool(std::ferror(file) == 0);
      return {};
    }
    entry_.resize(size);
    check_spool(std::fread(entry_.data(), size, 1, file) == 1);
    core::Decoder in(entry_, "a temporary file");
    const core::Key key{in.fixed<std::uint64_t>(), in.sized()};
    spatial::assign_feature(feature_, key, spatial::RecordView(core::Entry{key, in.rest()}));
    return {&feature_, 1};
  }

 private:
  std::shared_ptr<FeatureSpool> spool_;
  std::string entry_;
  Feature feature_;
};

FeatureSpool::FeatureSpool() : file_(open_nameless()) { check_spool(file_ != nullptr); }

void FeatureSpool::add(const Id& id, std::string_view body) {
  entry_.clear();
  core::put_fixed(entry_, spatial::key_of(id).head);
  core::put_sized(entry_, spatial::key_of(id).tail);
  spatial::put_record(entry_, 0, id.is_json_number(), body);
  const std::uint64_t size = entry_.size();
  check_spool(std::fwrite(&size, sizeof size, 1, file_.get()) == 1 &&
              std::fwrite(entry_.data(), size, 1, file_.get()) == 1);
}

void FeatureSpool::add(const Feature& feature) {
  body_.clear();
  spatial::put_record_body(body_, {spatial::encoded(feature.geometry())}, feature.properties());
  add(feature.id(), body_);
}

Range<Feature> FeatureSpool::read(std::shared_ptr<FeatureSpool> spool) {
  return Range<Feature>(std::make_unique<Reading>(std::move(spool)));
}

}  // namespace varve::datasets
