#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/btree/entry.h"
#include "core/version.h"
#include "rtree/window_search.h"

namespace varve::spatial {

class WindowRefiner;

/// The two steps of a window query: searching the index, and fetching those candidates whose record
/// is needed, to return it or to test its geometry. For one thread at a time.
class WindowQuery {
 public:
  /// Candidates are fetched about this many at a time, in key order.
  static constexpr std::size_t fetch_size = 256;

  /// Throws if the box makes no sense. The version must outlive the query.
  WindowQuery(const core::Version& version, const Box& box, rtree::Goal goal);
  ~WindowQuery();

  rtree::WindowSearch& search() { return search_; }

  /// Notes the entries in these slots of a match for the next `fetch`.
  void defer(const rtree::LeafMatch& match, std::uint32_t slots);
  std::size_t deferred() const { return candidates_.size(); }

  /// The deferred features that do meet the window, each with its value. Valid until the next call.
  std::span<const core::Lookup> fetch();

 private:
  struct Candidate {
    core::Key id;
    bool certain;
  };

  bool meets(std::string_view value);

  const core::Version& version_;
  const rtree::Forest& forest_;
  rtree::WindowSearch search_;
  std::vector<Candidate> candidates_;
  std::vector<core::Lookup> lookups_;
  std::unique_ptr<WindowRefiner> refiner_;
};

}  // namespace varve::spatial
