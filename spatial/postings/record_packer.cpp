#include "spatial/postings/record_packer.h"

#include <algorithm>
#include <utility>

#include "spatial/feature/record.h"
#include "spatial/postings/postings_writer.h"
#include "spatial/postings/term_table.h"
#include "varve/error.h"

namespace varve::spatial {
namespace {

/// Bounds the memory that the postings of a group take while they are collected.
constexpr std::size_t max_uses_in_group = std::size_t{1} << 20;

class RecordPacker final : public core::GroupPacker {
 public:
  explicit RecordPacker(bool has_postings) : has_postings_(has_postings) {}

  std::optional<std::string_view> pack(const core::Entry& entry) override {
    if (!entry.value) {
      note_place(RecordView());
      return std::nullopt;
    }
    const RecordView record(entry);
    value_ = RecordView::before_properties(*entry.value);
    put_properties(record.properties());
    note_place(record);
    return value_;
  }

  bool is_full() const override {
    return group_->table.is_full() || group_->contents.uses.size() >= max_uses_in_group;
  }

  Tables finish() override {
    const std::unique_ptr<Group> group = std::exchange(group_, std::make_unique<Group>());
    return {group->table.dictionary(),
            has_postings_ ? encode_postings(group->contents, group->table) : ""};
  }

 private:
  struct Group {
    TermTable table;
    GroupContents contents;
    std::vector<std::size_t> last_record_of_name;  // Its position plus one.
  };

  std::uint16_t position() const {
    return static_cast<std::uint16_t>(group_->contents.boxes.size());
  }

  void note_place(const RecordView& record) {
    if (has_postings_)
      group_->contents.boxes.push_back(float_box_of(record.bounds().value_or(rtree::no_box)));
  }

  void put_properties(const Properties& properties) {
    members_.clear();
    std::size_t size_if_packed = 1;
    const bool is_beyond_limits = properties.any_member([&](const Member& member) {
      members_.push_back(member);
      size_if_packed += member.prefix.size() + member.suffix.size() + 1;
      return members_.size() > TermTable::max_members ||
             member.prefix.size() > TermTable::max_prefix_size;
    });
    packed_.clear();
    definitions_.clear();
    if (!is_beyond_limits) {
      for (const Member& member : members_) add(member);
    } else if (has_postings_) {
      group_->contents.unindexed.push_back(position());
    }

    if (!definitions_.empty()) core::put_sized(value_ += escape_code, definitions_);
    // Packed members cannot tell `null`, or white space that belongs to no member.
    const std::optional<std::string_view> text = properties.plain();
    if (is_beyond_limits || (text && text->size() != std::max<std::size_t>(size_if_packed, 2))) {
      core::put_sized(value_ += escape_code, "");
      value_ += text ? std::string(*text) : properties.json();
    } else {
      value_ += packed_;
    }
  }

  void add(const Member& member) {
    auto& [table, contents, last_record_of_name] = *group_;
    const std::uint32_t term = table.add(member, packed_, definitions_);
    if (!has_postings_) return;
    const std::uint32_t name = table.terms()[term].name;
    if (name >= last_record_of_name.size()) last_record_of_name.resize(name + std::size_t{1});
    const std::size_t record = position() + std::size_t{1};
    const bool is_first = std::exchange(last_record_of_name[name], record) != record;
    if (is_first && table.names()[name].text && member.value() != "null")
      contents.uses.push_back({term, position()});
  }

  bool has_postings_;
  std::unique_ptr<Group> group_ = std::make_unique<Group>();

  // All are kept for their memory.
  std::vector<Member> members_;
  std::string packed_;
  std::string definitions_;
  std::string value_;
};

}  // namespace

std::unique_ptr<core::GroupPacker> new_packer_with_postings() {
  return std::make_unique<RecordPacker>(true);
}

std::unique_ptr<core::GroupPacker> new_packer_without_postings() {
  return std::make_unique<RecordPacker>(false);
}

std::string rebuild_dictionary(std::span<const core::Leaf> leaves) {
  std::vector<std::string_view> definitions;
  for (const core::Leaf& leaf : leaves) {
    for (std::size_t i = 0; i < leaf.size(); ++i) {
      const std::optional<std::string_view> value = leaf[i].value;
      if (!value) continue;
      const std::string_view packed = value->substr(RecordView::before_properties(*value).size());
      try {
        for (core::Decoder in(Properties::definitions_in(packed), "a feature"); !in.done();) {
          const auto code = static_cast<std::uint16_t>(in.varint());
          definitions.resize(std::max<std::size_t>(definitions.size(), code + std::size_t{1}));
          definitions[code] = in.sized();
        }
      } catch (const Error&) {  // NOLINT(bugprone-empty-catch): its other records may be sound.
      }
    }
  }
  return Dictionary::encoded(definitions);
}

}  // namespace varve::spatial
