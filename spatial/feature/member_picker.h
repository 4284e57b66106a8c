#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "spatial/feature/properties.h"

namespace varve::spatial {

/// Finds the members with certain names in the properties of very many features. It remembers which
/// codes of a dictionary have those names, so it passes over other members without reading a name.
///
/// For one thread at a time. The dictionaries of all the properties that it is given must stay
/// alive until its last call, since it knows a dictionary by its address.
class MemberPicker {
 public:
  /// Calls `visit(position, member)` for each member, in order, for which `position_of(member)`
  /// gives a position. `position_of` must give the same answer for the same name in every call.
  template <class PositionOf, class Visit>
  void pick(const Properties& properties, const PositionOf& position_of, const Visit& visit) {
    if (properties.dictionary_ == nullptr) {
      return properties.for_each_member([&](const Member& member) {
        if (const std::optional<std::size_t> position = position_of(member))
          visit(*position, member);
      });
    }
    if (known_.empty()) known_.resize(remembered_codes);
    const auto address = reinterpret_cast<std::uintptr_t>(properties.dictionary_);
    for (core::Decoder in(properties.bytes_, "a feature"); !in.done();) {
      const std::uint64_t code = in.varint();
      Known& known = known_[(code + address) % remembered_codes];
      if (known.dictionary != properties.dictionary_ || known.code != code) {
        const Member member = Dictionary(*properties.dictionary_)[code];
        known = {properties.dictionary_, code, member, position_of(member)};
      }
      const std::string_view suffix =
          known.member.suffix.empty() ? in.sized() : known.member.suffix;
      if (known.position) visit(*known.position, Member{known.member.prefix, suffix});
    }
  }

 private:
  /// Enough for the common codes of a few dictionaries, and few enough to stay in a core's cache.
  static constexpr std::size_t remembered_codes = 1024;

  struct Known {
    const core::FileRange* dictionary = nullptr;
    std::uint64_t code = 0;
    Member member;
    std::optional<std::size_t> position;
  };

  std::vector<Known> known_;
};

}  // namespace varve::spatial
