#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "datasets/documents/document_reader.h"
#include "datasets/input/xml_stream.h"

namespace varve::datasets {

struct XmlElement {
  std::string name;  ///< Without its prefix.
  std::string prefix;
  std::uint64_t line = 0;
  std::vector<std::pair<std::string, std::string>> attributes = {};
  std::string text = {};
  std::vector<XmlElement> children = {};

  /// The first child of that name, or an element with no name and nothing in it.
  const XmlElement& operator[](std::string_view child) const;

  bool exists() const { return !name.empty(); }

  /// Empty if there is none of that name.
  std::string_view attribute(std::string_view wanted) const;
};

/// Builds the tree of an XML file, and shows each element to a subclass as it ends. Memory stays
/// small as long as the subclass drops the elements that it has used.
class XmlTreeReader : public DocumentReader, public XmlHandler {
 public:
  XmlTreeReader(InputFile file, const ReadOptions& options)
      : stream_(std::move(file), options.encoding, *this) {}

  std::vector<DocumentFeature> read() final;
  std::uint64_t bytes_read() const final { return stream_.input().file().bytes_read(); }
  std::vector<std::string> warnings() const override { return stream_.input().warnings(); }

  void start(std::string_view element, Attributes attributes) final;
  void text(std::string_view piece) final;
  void end() final;

  /// `around` has the open elements, from the root on. Returns whether the element is to stay in
  /// its parent.
  virtual bool take(XmlElement& element, std::span<XmlElement> around) = 0;

 protected:
  const InputFile& file() const { return stream_.input().file(); }
  DocumentFeature& add_feature(const XmlElement& element, std::string layer);

 private:
  XmlStream stream_;
  std::vector<XmlElement> open_;
  std::vector<DocumentFeature> features_;
  std::uint64_t count_ = 0;
  std::uint64_t held_bytes_ = 0;
  std::vector<std::uint64_t> held_before_;  // At the start of each open element.
};

/// The number in a coordinate's text. Throws an error that starts with `what` if there is none.
double xml_coordinate(std::string_view text, std::string_view what);

/// Doubles the point of a line that has only one, and warns.
void lengthen_lone_point(std::vector<Point>& line, DocumentFeature& feature);

}  // namespace varve::datasets
