#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "datasets/documents/document_reader.h"

namespace varve::datasets {

/// A file, or a member of a zip file.
struct Document {
  const DocumentFormat* format;
  std::function<InputFile(InputFile& whole)> open;
  std::string member = {};
};

/// Reads the documents in `file`. If they may have layers, a first pass finds those.
std::unique_ptr<FeatureSource> open_documents(InputFile file, std::vector<Document> documents,
                                              const ReadOptions& options);

}  // namespace varve::datasets
