#include "datasets/input/xml_stream.h"

#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <utility>

#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

/// Expat keeps a tag or a comment in memory until it ends.
constexpr std::size_t max_markup_size = std::size_t{16} << 20;

/// Returns the encoding in the XML declaration, or an empty string for a UTF encoding, which is
/// better detected from the bytes: an editor that saves as UTF-16 leaves the declaration saying
/// UTF-8.
std::string declared_encoding(std::string_view start) {
  start.remove_prefix(std::min(start.find_first_not_of(" \t\r\n"), start.size()));
  const std::string_view declaration =
      start.substr(0, start.starts_with("<?xml") ? start.find('>') : 0);
  const std::size_t quote = declaration.find_first_of("'\"", declaration.find("encoding"));
  if (quote == std::string_view::npos) return {};
  const std::string_view name =
      declaration.substr(quote + 1, declaration.find(declaration[quote], quote + 1) - quote - 1);
  return std::string(name.starts_with("UTF") || name.starts_with("utf") ? "" : name);
}

TextInput xml_text_of(InputFile file, std::string encoding) {
  if (encoding.empty()) encoding = declared_encoding(file.start());
  return TextInput(std::move(file), encoding);
}

}  // namespace

/// Runs `step` in an expat callback. Exceptions must not unwind through expat, so they are saved
/// and the parser is stopped.
template <class Step>
void XmlStream::attempt(void* user_data, const Step& step) {
  XmlStream& self = *static_cast<XmlStream*>(user_data);
  self.unreported_ = 0;
  try {
    if (!self.fault_) step(self.handler_);
  } catch (const Error& error) {
    self.stop(error.code(), error.what());
  } catch (const std::bad_alloc&) {
    self.stop(std::current_exception());
  } catch (const std::exception& error) {
    self.stop(ErrorCode::invalid_input, error.what());
  }
}

XmlStream::XmlStream(InputFile file, const std::string& encoding, XmlHandler& handler)
    : input_(xml_text_of(std::move(file), encoding)),
      handler_(handler),
      parser_(XML_ParserCreate("UTF-8"), XML_ParserFree) {
  if (!parser_) throw std::bad_alloc();
  XML_SetUserData(parser_.get(), this);
  XML_SetStartElementHandler(
      parser_.get(), [](void* self, const char* element, const char** attributes) {
        attempt(self, [&](XmlHandler& to) { to.start(element, attributes); });
      });
  // Refuse an external DTD: expat would silently drop the entities that it declares from
  // attributes.
  XML_SetNotStandaloneHandler(parser_.get(), [](void* self) {
    attempt(self, [](XmlHandler&) {
      throw_invalid_input("it refers to a DTD, which is not read; remove its DOCTYPE");
    });
    return static_cast<int>(XML_STATUS_ERROR);
  });
  XML_SetEndElementHandler(parser_.get(), [](void* self, const char* /*element*/) {
    attempt(self, [](XmlHandler& to) { to.end(); });
  });
  XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
    attempt(self, [&](XmlHandler& to) { to.text({text, static_cast<std::size_t>(size)}); });
  });
}

bool XmlStream::feed() {
  if (has_ended_) return false;
  std::string block = input_.read();
  has_ended_ = block.empty();
  if (!has_started_) {
    const std::size_t blank = std::min(block.find_first_not_of(" \t\r\n"), block.size());
    lines_above_ += static_cast<std::uint64_t>(std::ranges::count(block.substr(0, blank), '\n'));
    has_started_ = !block.erase(0, blank).empty();
  }
  unreported_ += block.size();
  if (XML_Parse(parser_.get(), block.data(), static_cast<int>(block.size()), has_ended_ ? 1 : 0) !=
      XML_STATUS_OK)
    fail();
  if (unreported_ > max_markup_size)
    throw_limit_exceeded(place(), "a tag or a comment is longer than the limit of 16 MiB");
  return true;
}

std::uint64_t XmlStream::line() const {
  return lines_above_ + XML_GetCurrentLineNumber(parser_.get());
}

void XmlStream::stop(ErrorCode code, std::string_view cause) {
  stop(std::make_exception_ptr(Error(code, fmt::format("{}: {}", place(), cause))));
}

void XmlStream::stop(std::exception_ptr fault) {
  fault_ = std::move(fault);
  XML_StopParser(parser_.get(), XML_FALSE);
}

void XmlStream::fail() const {
  if (fault_) std::rethrow_exception(fault_);
  const XML_Error code = XML_GetErrorCode(parser_.get());
  if (code == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
  if (code == XML_ERROR_AMPLIFICATION_LIMIT_BREACH)
    throw_limit_exceeded(place(),
                         "its entities expand to more than the limit of 100 times its size");
  const bool is_cut = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
                      code == XML_ERROR_PARTIAL_CHAR;
  throw_invalid_input(place(), is_cut ? "the file is cut short"
                                      : fmt::format("malformed XML: {}", XML_ErrorString(code)));
}

std::string XmlStream::place() const { return fmt::format("{}:{}", input_.file().name(), line()); }

}  // namespace varve::datasets
