#pragma once

#include <atomic>
#include <list>
#include <vector>

#include "core/catalog.h"
#include "core/tree_kind.h"

namespace varve::core {

/// The files that one flush or merge writes for one tree. Unless they are released, they are
/// removed with this object.
class ComponentOutput final : public ComponentSink {
 public:
  /// Writing throws once `cancelled` is set. All three must outlive the output.
  ComponentOutput(Catalog& catalog, const TreeKind& kind, const std::atomic<bool>& cancelled)
      : catalog_(catalog), kind_(kind), cancelled_(cancelled) {}
  ComponentOutput(const ComponentOutput&) = delete;
  ComponentOutput& operator=(const ComponentOutput&) = delete;
  ~ComponentOutput() override;

  ByteSink& start() override;
  void finish(ByteSink& bytes, const Contents& contents) override;

  /// The components, open. Call it before the commit, which may reach the disk even if it fails.
  Components release();

 private:
  class File final : public ByteSink {
   public:
    File(const Folder& folder, FileNumber file, bool one_of_many, const std::atomic<bool>& stop)
        : number(file), writer(folder, file, one_of_many), cancelled(stop) {}

    void append(std::string_view bytes) override;
    std::uint64_t size() const override { return writer.size(); }

    FileNumber number;
    CheckedFileWriter writer;
    const std::atomic<bool>& cancelled;
  };

  Catalog& catalog_;
  const TreeKind& kind_;
  const std::atomic<bool>& cancelled_;
  std::list<File> open_;
  std::vector<FileNumber> files_;
  Components components_;
};

}  // namespace varve::core
