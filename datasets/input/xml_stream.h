#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <string>
#include <string_view>

#include "datasets/input/text_input.h"
#include "varve/error.h"

struct XML_ParserStruct;

namespace varve::datasets {

/// Gets the parts of an XML file in order. It throws errors without a place.
class XmlHandler {
 public:
  /// Names and values in turn, and then null.
  using Attributes = const char**;

  virtual ~XmlHandler() = default;

  virtual void start(std::string_view element, Attributes attributes) = 0;
  virtual void text(std::string_view piece) = 0;
  virtual void end() = 0;
};

/// Feeds a file through expat, and adds the file and the line to every error. Names keep their
/// prefixes, which need not be declared.
class XmlStream {
 public:
  /// An empty `encoding` stands for the one that the file declares. The handler must outlive the
  /// stream.
  XmlStream(InputFile file, const std::string& encoding, XmlHandler& handler);
  XmlStream(const XmlStream&) = delete;
  XmlStream& operator=(const XmlStream&) = delete;

  /// Passes one more block to the handler. Returns false once there is none.
  bool feed();

  const TextInput& input() const { return input_; }
  std::uint64_t line() const;

 private:
  template <class Step>
  static void attempt(void* user_data, const Step& step);

  void stop(ErrorCode code, std::string_view cause);
  void stop(std::exception_ptr fault);
  [[noreturn]] void fail() const;
  std::string place() const;

  TextInput input_;
  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
  std::exception_ptr fault_;
  std::size_t unreported_ = 0;     // Bytes that expat has taken since it last called back.
  std::uint64_t lines_above_ = 0;  // Blank ones, which expat would refuse before a declaration.
  bool has_started_ = false;
  bool has_ended_ = false;
};

}  // namespace varve::datasets
