#include <expat.h>
#include <fmt/core.h>

#include <new>
#include <optional>
#include <utility>

#include "datasets/input/text_input.h"
#include "datasets/osm/osm_file.h"
#include "datasets/osm/xml_objects.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

/// Expat keeps a tag or a comment in memory until it ends.
constexpr std::size_t max_markup_size = std::size_t{16} << 20;

/// Returns the encoding in the XML declaration, or an empty string for a UTF encoding, which is
/// better detected from the bytes: an editor that saves as UTF-16 leaves the declaration saying
/// UTF-8.
std::string declared_encoding(std::string_view start) {
  const std::string_view declaration =
      start.substr(0, start.starts_with("<?xml") ? start.find('>') : 0);
  const std::size_t quote = declaration.find_first_of("'\"", declaration.find("encoding"));
  if (quote == std::string_view::npos) return {};
  const std::string_view name =
      declaration.substr(quote + 1, declaration.find(declaration[quote], quote + 1) - quote - 1);
  return std::string(name.starts_with("UTF") || name.starts_with("utf") ? "" : name);
}

TextInput text_of(InputFile file, std::string encoding) {
  if (encoding.empty()) encoding = declared_encoding(file.start());
  return TextInput(std::move(file), encoding);
}

/// Feeds a file through expat, and adds the line number to every error.
class XmlFile final : public OsmFile {
 public:
  XmlFile(TextInput input, bool is_change) : input_(std::move(input)), objects_(is_change) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetStartElementHandler(
        parser_.get(), [](void* self, const char* element, const char** attributes) {
          attempt(self, [&](XmlObjects& objects) { objects.start(element, attributes); });
        });
    // Refuse an external DTD: expat would silently drop the entities that it declares from
    // attributes.
    XML_SetNotStandaloneHandler(parser_.get(), [](void* self) {
      attempt(self, [](XmlObjects&) {
        throw_invalid_input("it refers to a DTD, which is not read; remove its DOCTYPE");
      });
      return static_cast<int>(XML_STATUS_ERROR);
    });
    XML_SetEndElementHandler(parser_.get(), [](void* self, const char* /*element*/) {
      attempt(self, [](XmlObjects& objects) { objects.end(); });
    });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
      attempt(self,
              [&](XmlObjects& objects) { objects.text({text, static_cast<std::size_t>(size)}); });
    });
  }

  osmium::memory::Buffer read() override {
    while (objects_.empty() && !has_ended_) {
      const std::string block = input_.read();
      has_ended_ = block.empty();
      unreported_ += block.size();
      if (XML_Parse(parser_.get(), block.data(), static_cast<int>(block.size()),
                    has_ended_ ? 1 : 0) != XML_STATUS_OK)
        fail();
      if (unreported_ > max_markup_size) {
        throw_limit_exceeded(place(), "a tag or a comment is longer than the limit of 16 MiB");
      }
    }
    return objects_.take();
  }

  std::uint64_t bytes_read() const override { return input_.file().bytes_read(); }
  std::vector<std::string> warnings() const override { return input_.warnings(); }
  OsmState state() const override { return objects_.state(); }

 private:
  /// Runs `step` in an expat callback. Exceptions must not unwind through expat, so they are saved
  /// and the parser is stopped.
  template <class Step>
  static void attempt(void* user_data, const Step& step) {
    XmlFile& self = *static_cast<XmlFile*>(user_data);
    self.unreported_ = 0;
    try {
      if (!self.fault_) step(self.objects_);
    } catch (const Error& error) {
      self.stop(error.code(), error.what());
    } catch (const std::bad_alloc&) {
      self.stop(std::current_exception());
    } catch (const std::exception& error) {
      self.stop(ErrorCode::invalid_input, error.what());
    }
  }

  void stop(ErrorCode code, std::string_view cause) {
    stop(std::make_exception_ptr(Error(code, fmt::format("{}: {}", place(), cause))));
  }

  void stop(std::exception_ptr fault) {
    fault_ = std::move(fault);
    XML_StopParser(parser_.get(), XML_FALSE);
  }

  [[noreturn]] void fail() const {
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

  std::string place() const {
    return fmt::format("{}:{}", input_.file().name(), XML_GetCurrentLineNumber(parser_.get()));
  }

  TextInput input_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate("UTF-8"),
                                                                  XML_ParserFree};
  XmlObjects objects_;
  std::exception_ptr fault_;
  std::size_t unreported_ = 0;  // Bytes that expat has taken since it last called back.
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<OsmFile> open_xml_file(InputFile file, const std::string& encoding,
                                       bool is_change) {
  return std::make_unique<XmlFile>(text_of(std::move(file), encoding), is_change);
}

}  // namespace varve::datasets
