#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "core/btree/btree_kind.h"
#include "core/engine.h"
#include "tests/support/memory_file_system.h"

namespace varve::test {

/// An engine with one B+-tree in memory, which flushes when it is told to, beside a plain map.
class BareTree {
 public:
  /// Sees each merge that the policy asks for, with the tree as it is then.
  using Watch = std::function<void(const core::TreeShape&, const core::Merge&)>;

  explicit BareTree(const std::string& policy, core::BTreeTraits traits = {}, Watch watch = {});

  /// No size erases the key.
  void put(const core::Key& key, std::optional<std::size_t> value_size);

  /// Also lets merges end.
  void flush();

  void reopen();

  const core::TreeShape& shape();
  std::uint64_t bytes_on_disk() const { return engine_->folder().bytes(); }

  /// Whether a scan and lookups give what the map has.
  testing::AssertionResult is_right() const;

  /// The least key from this one on, or else the least of all. There must be one.
  core::OwnedKey key_near(std::uint64_t head) const;

 private:
  std::shared_ptr<MemoryFileSystem> files_ = std::make_shared<MemoryFileSystem>();
  std::shared_ptr<const core::TreeKind> kind_;
  std::unique_ptr<core::Engine> engine_;
  std::shared_ptr<const core::Version> seen_;
  std::string section_;
  std::map<std::pair<std::uint64_t, std::string>, std::string> rows_;
  std::uint64_t writes_ = 0;
};

}  // namespace varve::test
