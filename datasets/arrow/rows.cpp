#include "datasets/arrow/rows.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "core/base/coding.h"
#include "spatial/feature/access.h"

namespace varve::datasets::arrow {
namespace {

/// A batch ends once its rows take this much as they are stored.
constexpr std::size_t max_stored_bytes = std::size_t{4} << 20;

/// Calls `add(rows)`, which adds a row or returns false, until a batch is full.
template <class Add>
Rows filled_rows(std::size_t most, const Add& add) {
  Rows rows;
  rows.found.reserve(std::min(most, ArrowOptions().batch_rows));
  for (std::size_t bytes = 0; rows.found.size() < most && bytes < max_stored_bytes && add(rows);) {
    const spatial::RecordView& record = rows.found.back().record;
    bytes += record.geometry().size() + record.stored_properties().size();
  }
  return rows;
}

/// The pairs of a join, packed one after another.
class PackedPairs {
 public:
  void add(const JoinPair& pair) {
    const bool is_number = pair.feature != nullptr && pair.feature->id().is_json_number();
    core::put_varint(bytes_, pair.input << flag_bits | (pair.id ? has_id : 0) |
                                 (pair.distance ? has_distance : 0) |
                                 (pair.feature != nullptr ? has_input_id : 0) |
                                 (is_number ? input_id_is_number : 0));
    if (pair.id) put_id(*pair.id);
    if (pair.distance) core::put_fixed(bytes_, *pair.distance);
    if (pair.feature != nullptr) put_id(pair.feature->id());
  }

  core::Decoder start() const { return {bytes_, "a join"}; }

  /// Adds the next pair as a row that has no record yet.
  static void take(core::Decoder& in, Rows& rows) {
    const std::uint64_t first = in.varint();
    spatial::FoundRecord& found = rows.found.emplace_back();
    JoinedRow& joined = rows.joined.emplace_back();
    joined.input = first >> flag_bits;
    joined.is_matched = (first & has_id) != 0;
    joined.is_input_id_number = (first & input_id_is_number) != 0;
    if (joined.is_matched) found.id = take_id(in);
    if ((first & has_distance) != 0) found.distance = in.fixed<double>();
    if ((first & has_input_id) != 0) joined.input_id = take_id(in);
  }

 private:
  static constexpr std::uint64_t has_id = 1;
  static constexpr std::uint64_t has_distance = 2;
  static constexpr std::uint64_t has_input_id = 4;
  static constexpr std::uint64_t input_id_is_number = 8;
  static constexpr int flag_bits = 4;

  void put_id(const Id& id) {
    core::put_fixed(bytes_, spatial::key_of(id).head);
    core::put_sized(bytes_, spatial::key_of(id).tail);
  }

  static core::Key take_id(core::Decoder& in) { return {in.fixed<std::uint64_t>(), in.sized()}; }

  std::string bytes_;
};

}  // namespace

RowSource rows_of(const Reader& store, const Query& query) {
  return [records = spatial::Records(store), query]() -> RowReader {
    const auto found = std::make_shared<Range<spatial::FoundRecord>>(records.matching(query));
    return [found, has_ended = false](std::size_t most) mutable {
      auto at = has_ended ? found->end() : found->begin();
      Rows read = filled_rows(most, [&](Rows& rows) {
        if (at == found->end()) return false;
        rows.found.push_back(*at);
        ++at;
        return true;
      });
      has_ended = at == found->end();
      return read;
    };
  };
}

RowSource rows_of(const Reader& store, Range<JoinPair> pairs) {
  const auto packed = std::make_shared<PackedPairs>();
  for (const JoinPair& pair : pairs) packed->add(pair);
  return [records = spatial::Records(store), packed]() -> RowReader {
    return [records, packed, in = packed->start()](std::size_t most) mutable {
      return filled_rows(most, [&](Rows& rows) {
        if (in.done()) return false;
        PackedPairs::take(in, rows);
        if (!rows.joined.back().is_matched) return true;
        spatial::FoundRecord& found = rows.found.back();
        const std::optional<spatial::RecordView> record = records.find(found.id);
        if (!record)
          throw Error(ErrorCode::invalid_argument, "the pairs are not those of this snapshot");
        found.record = *record;
        return true;
      });
    };
  };
}

RowSource rows_of(std::vector<Feature> features) {
  struct Encoded {
    Id id;
    std::optional<double> distance;
    std::string body = {};
  };
  const auto all = std::make_shared<std::vector<Encoded>>();
  all->reserve(features.size());
  for (Feature& given : features) {
    const Feature feature = std::move(given);
    all->push_back({feature.id(), feature.distance()});
    spatial::put_record_body(all->back().body, {spatial::encoded(feature.geometry())},
                             feature.properties());
  }
  return [all]() -> RowReader {
    return [all, next = std::size_t{0}](std::size_t most) mutable {
      return filled_rows(most, [&](Rows& rows) {
        if (next == all->size()) return false;
        const Encoded& one = (*all)[next++];
        rows.found.push_back({spatial::key_of(one.id),
                              spatial::RecordView::of_body(one.body, one.id.is_json_number()),
                              one.distance});
        return true;
      });
    };
  };
}

}  // namespace varve::datasets::arrow
