#include "tools/experiments/keys/key_client.h"

#include <fmt/core.h>

#include <bit>

#include "tools/experiments/trials/inspection.h"

namespace varve::experiments {

BufferSize buffer_for(const datasets::KeySettings& settings) {
  const std::size_t size = stored_size(Point{}) + datasets::Payloads::size_with(settings.payload);
  return {settings.records, [size](std::size_t) { return size; }};
}

KeyClient::KeyClient(Database& database, const datasets::KeyWorkload& workload)
    : database_(database),
      workload_(workload),
      points_(datasets::Spread::uniform, workload.settings.seed),
      payloads_(workload.settings.payload) {}

void KeyClient::preload(std::size_t batch, const Step& step) {
  for (std::uint32_t record = 0; record < workload_.preloaded; ++record) {
    stage(record);
    if (batch_.size() < batch && record + 1 < workload_.preloaded) continue;
    commit();
    step(workload_.share_after(record));
  }
  database_.wait_for_merges();
}

void KeyClient::perform(const datasets::KeyOperation& operation) {
  using enum datasets::KeyOperation::Kind;
  const auto [kind, length, record] = operation;
  if (kind == scan) return read_from(workload_.id_of(record), length);
  if (kind == read || kind == read_modify_write) read_one(workload_.id_of(record));
  if (kind == read) return;
  stage(record);
  commit();
}

void KeyClient::stage(std::uint32_t record) {
  batch_.put(workload_.id_of(record), points_.next(), payloads_.next());
}

void KeyClient::commit() {
  database_.write(batch_, Durability::logged);
  batch_.clear();
}

void KeyClient::read_one(std::int64_t id) {
  const std::optional<Feature> feature = database_.get(id);
  if (!feature)
    throw Error(ErrorCode::corrupt, fmt::format("the store has lost the record {}", id));
  take(*feature);
}

void KeyClient::read_from(std::int64_t id, std::uint64_t length) {
  const Query query{.ids = IdRange{.from = id}, .limit = length};
  for (const Feature& feature : database_.query(query)) take(feature);
}

void KeyClient::take(const Feature& feature) {
  checksum_ = checksum_ * 31 +
              std::bit_cast<std::uint64_t>(feature.geometry().bounds().value_or(Box{}).west);
}

}  // namespace varve::experiments
