#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "core/catalog.h"
#include "core/tree_kind.h"

namespace varve::core {

/// The files that one flush or merge writes for one tree. Unless they are released, they are
/// removed with this object.
class ComponentOutput final : public ComponentSink, private ByteSink {
 public:
  /// Writing throws once `cancelled` is set. All three must outlive the output.
  ComponentOutput(Catalog& catalog, const TreeKind& kind, const std::atomic<bool>& cancelled)
      : catalog_(catalog), kind_(kind), cancelled_(cancelled) {}
  ComponentOutput(const ComponentOutput&) = delete;
  ComponentOutput& operator=(const ComponentOutput&) = delete;
  ~ComponentOutput() override;

  ByteSink& start() override;
  void finish(const Contents& contents) override;

  /// The components, synced and open. Call it before the commit, which may reach the disk even if
  /// it fails.
  Components release();

 private:
  void append(std::string_view bytes) override;
  std::uint64_t size() const override { return writer_->size(); }

  Catalog& catalog_;
  const TreeKind& kind_;
  const std::atomic<bool>& cancelled_;
  std::unique_ptr<CheckedFileWriter> writer_;
  std::vector<FileNumber> files_;
  Components components_;
};

}  // namespace varve::core
