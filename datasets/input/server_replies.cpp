#include "datasets/input/server_replies.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <vector>

#include "datasets/input/xml_stream.h"
#include "datasets/text/errors.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

constexpr std::size_t max_quoted_bytes = 400;

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::any_of(
      names, [&](std::string_view one) { return spatial::equal_in_any_case(name, one); });
}

/// One line, with single spaces and no control characters.
std::string as_one_line(std::string_view text) {
  std::string line;
  while (!text.empty() && line.size() < max_quoted_bytes) {
    const std::size_t length = spatial::utf8_length(text);
    const bool is_blank = length == 0 || static_cast<unsigned char>(text[0]) <= ' ' ||
                          text[0] == '\x7f' || (text[0] == '\xc2' && text[1] <= '\xa0');
    if (!is_blank) line += text.substr(0, length);
    if (is_blank && !line.empty() && !line.ends_with(' ')) line += ' ';
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return line.substr(0, line.find_last_not_of(' ') + 1);
}

void collect_messages(JsonView value, std::vector<std::string>& messages) {
  for (const JsonView element : value.elements()) collect_messages(element, messages);
  for (const spatial::Member& member : value.members()) {
    if (is_among(
            JsonView(member.name()).text(),
            {"error", "errors", "exceptions", "code", "status", "title", "message", "msg", "text",
             "detail", "details", "description", "error_description", "error_message"}))
      collect_messages(JsonView(member.value()), messages);
  }
  const bool is_message = (value.is_string() && value.token().size() > 2) || value.number();
  if (is_message && std::ranges::count(messages, value.text()) == 0)
    messages.push_back(value.text());
}

/// ArcGIS, GeoServer, OGC API, RFC 9457 and most others use a few of the same names.
std::optional<std::string> error_in_json(std::string_view text) {
  if (spatial::find_json_fault(text)) return std::nullopt;
  const std::string json = checked_json(text);
  const JsonView reply(json);
  const auto has_any = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::any_of(names, [&](std::string_view name) {
      const std::string_view token = reply[name].token();
      return reply[name].has_value() && token != "false" && token != "[]" && token != R"("")";
    });
  };
  if (has_any({"features", "elements", "geometry", "geometries", "coordinates", "objects"}))
    return std::nullopt;
  if (!has_any({"error", "errors", "exceptions", "message", "detail", "error_message"}) &&
      !(has_any({"code", "status"}) && has_any({"description", "title"})))
    return std::nullopt;
  std::vector<std::string> messages;
  collect_messages(reply, messages);
  return fmt::format("{}", fmt::join(messages, ": "));
}

/// Gathers the root's name and attributes, and all text.
class XmlSummary final : public XmlHandler {
 public:
  XmlSummary(InputFile head, const std::string& encoding) {
    try {
      XmlStream(std::move(head), encoding, *this).feed();
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the file's reader reports it.
    }
  }

  void start(std::string_view element, Attributes attributes) override {
    if (root.empty()) root = element.substr(element.find(':') + 1);
    for (; *attributes != nullptr; attributes += 2) {
      if (is_among(attributes[0], {"code", "exceptionCode"}))
        text(std::string(attributes[1]) + ": ");
    }
  }
  void text(std::string_view piece) override { words += piece; }
  void end() override { words += ' '; }

  std::string root;
  std::string words;
};

std::string_view text_between(std::string_view text, std::string_view before, char after) {
  const std::size_t at = text.find(before);
  if (at == std::string_view::npos) return {};
  text.remove_prefix(at + before.size());
  return text.substr(0, text.find(after));
}

std::string page_warning(std::uint64_t returned, std::optional<double> matched) {
  return fmt::format(
      "the server cut the page: it returned {}; ask it for the rest too",
      matched ? fmt::format("{} of {:.0f} matches", returned, *matched)
              : fmt::format("{} feature{} and has more", returned, returned == 1 ? "" : "s"));
}

}  // namespace

void refuse_server_error(const InputFile& file, const std::string& encoding) {
  const std::optional<char> first = first_character(file.start());
  if (first != '{' && first != '<') return;
  std::optional<std::string> error;
  if (first == '{') {
    error = error_in_json(TextInput(file.head(), encoding).read());
  } else if (const std::string_view start = file.start().substr(file.start().find('<') + 1);
             is_among(start.substr(0, 4), {"html"}) ||
             is_among(start.substr(0, 13), {"!doctype html"})) {
    const std::string title = as_one_line(text_between(start, "<title>", '<'));
    throw_invalid_input(file.name(), fmt::format("it is a web page{}, and not a file of features",
                                                 title.empty() ? "" : " called '" + title + "'"));
  } else if (const XmlSummary xml(file.head(), encoding);
             is_among(xml.root, {"ExceptionReport", "ServiceExceptionReport", "Error"})) {
    error = xml.words;
  }
  if (error)
    throw_invalid_input(file.name(),
                        "it is a server's error, and not data: " + as_one_line(*error));
}

std::optional<std::string> cut_page_warning(JsonView envelope, std::uint64_t returned) {
  constexpr std::array totals = {"numberMatched", "totalFeatures", "total_count", "totalCount",
                                 "total"};
  bool is_complete = false;
  for (const char* const name : totals) {
    const std::optional<double> matched = envelope[name].number();
    if (matched > static_cast<double>(returned)) return page_warning(returned, matched);
    is_complete = is_complete || matched.has_value();
  }
  const bool has_next = std::ranges::any_of(
      envelope["links"].elements(), [](JsonView link) { return link["rel"].text() == "next"; });
  if ((has_next && !is_complete) || envelope["exceededTransferLimit"].is_true() ||
      envelope["properties"]["exceededTransferLimit"].is_true())
    return page_warning(returned, std::nullopt);
  return std::nullopt;
}

std::optional<std::string> cut_wfs_page_warning(std::string_view start) {
  std::string root(text_between(start, "FeatureCollection", '>'));
  std::ranges::replace(root, '\'', '"');
  const auto count = [&](std::string_view name) {
    return spatial::decimal_number(text_between(root, fmt::format("{}=\"", name), '"'));
  };
  const std::optional<double> matched = count("numberMatched");
  const double returned = count("numberReturned").value_or(-1);
  const bool has_more = matched ? *matched > returned : root.find("next=\"") != std::string::npos;
  if (!has_more || returned < 0 || returned > 1e18) return std::nullopt;
  return page_warning(static_cast<std::uint64_t>(returned), matched);
}

}  // namespace varve::datasets
