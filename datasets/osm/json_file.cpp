#include <fmt/core.h>
#include <simdjson.h>

#include <utility>

#include "datasets/input/json_stream.h"
#include "datasets/osm/object_writer.h"
#include "datasets/osm/osm_file.h"
#include "datasets/osm/overpass.h"
#include "datasets/pipeline/feature_source.h"
#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

using Element = simdjson::dom::element;

/// Returns nothing if the member is absent or null. Throws if it has the wrong type.
template <class Value>
std::optional<Value> optional_member(Element object, std::string_view name) {
  Element member;
  if (object[name].get(member) != simdjson::SUCCESS || member.is_null()) return std::nullopt;
  Value value{};
  if (member.get(value) != simdjson::SUCCESS) {
    throw_invalid_input(
        fmt::format(R"("{}" cannot be {})", name, spatial::excerpt(simdjson::minify(member))));
  }
  return value;
}

template <class Value>
Value required_member(Element object, std::string_view name) {
  const std::optional<Value> value = optional_member<Value>(object, name);
  if (!value) throw_invalid_input(fmt::format(R"(an element lacks its member "{}")", name));
  return *value;
}

/// Returns an invalid location if the object has none, as for a node that `out geom` has clipped.
osmium::Location location_of(Element object) {
  if (!optional_member<double>(object, "lon") && !optional_member<double>(object, "lat"))
    return osmium::Location();
  return location_at(required_member<double>(object, "lon"),
                     required_member<double>(object, "lat"));
}

/// Reads a way's nodes from their ids, from the locations that `out geom` gives, or from both.
void read_nodes(Element way, std::vector<osmium::NodeRef>& nodes) {
  if (const auto ids = optional_member<simdjson::dom::array>(way, "nodes")) {
    for (const Element id : *ids) nodes.emplace_back(id.get_int64().value());
  }
  const auto locations = optional_member<simdjson::dom::array>(way, "geometry");
  if (!locations) return;
  const std::size_t named = nodes.size();
  std::size_t count = 0;
  for (const Element location : *locations) {
    if (count == nodes.size()) nodes.emplace_back(nameless_node);
    nodes[count++].set_location(location_of(location));
  }
  if (named > 0 && count != named)
    throw_invalid_input(R"(a way's "nodes" and "geometry" differ in length)");
}

void read_members(Element relation, std::vector<ObjectDraft::Member>& members) {
  const auto list = optional_member<simdjson::dom::array>(relation, "members");
  if (!list) return;
  for (const Element member : *list) {
    const osmium::item_type type =
        osm_type_named(required_member<std::string_view>(member, "type"));
    if (type == osmium::item_type::undefined)
      throw_invalid_input("a member is no node, way or relation");
    members.push_back(
        {type, required_member<std::int64_t>(member, "ref"),
         std::string(optional_member<std::string_view>(member, "role").value_or(""))});
    read_nodes(member, members.back().nodes);
  }
}

/// Fills `draft`. Returns false for an element that is not an OSM object, such as an Overpass area
/// or count.
bool read_draft(Element object, ObjectDraft& draft) {
  if (optional_member<Element>(object, "error")) throw_invalid_input(server_error_refusal);
  draft.start(osm_type_named(required_member<std::string_view>(object, "type")));
  if (draft.type == osmium::item_type::undefined) return false;
  if (optional_member<bool>(object, "visible") == false) throw_invalid_input(history_refusal);
  draft.id = required_member<std::int64_t>(object, "id");
  draft.version =
      static_cast<std::uint32_t>(optional_member<std::uint64_t>(object, "version").value_or(0));
  draft.location = location_of(optional_member<Element>(object, "center").value_or(object));
  if (const auto tags = optional_member<simdjson::dom::object>(object, "tags")) {
    for (const auto [key, value] : *tags) {
      draft.tags.emplace_back(key, value.is_string() ? std::string(value.get_string().value())
                                                     : simdjson::minify(value));
    }
  }
  if (draft.type == osmium::item_type::way) read_nodes(object, draft.nodes);
  read_members(object, draft.members);
  return true;
}

/// The JSON of Overpass and of the OSM API: one object, whose "elements" are cut out one by one.
class JsonFile final : public OsmFile {
 public:
  JsonFile(TextInput input, bool marks_long_text)
      : stream_(std::move(input)), writer_(marks_long_text) {
    stream_.expect('{', "a JSON object");
    find_elements();
  }

  osmium::memory::Buffer read() override {
    while (is_in_elements_ && writer_.bytes() < task_bytes) {
      take_value([&](Element object) {
        if (read_draft(object, draft_)) writer_.write(draft_);
      });
      if (stream_.take(',')) continue;
      stream_.expect(']', "',' or ']' after an element");
      is_in_elements_ = false;
      if (has_more_members()) find_elements();
    }
    return writer_.take();
  }

  std::uint64_t bytes_read() const override { return stream_.input().file().bytes_read(); }
  std::vector<std::string> warnings() const override { return stream_.input().warnings(); }

 private:
  /// Consumes top-level members up to the first element, or to the end of the file if there is
  /// none.
  void find_elements() {
    for (bool has_more = true; has_more; has_more = has_more_members()) {
      const std::string name = stream_.take_name();
      if (name == "elements") {
        stream_.expect('[', "an array of elements");
        is_in_elements_ = !stream_.take(']');
        if (is_in_elements_) return;
        continue;
      }
      take_value([&](Element value) {
        if (name == "error") throw_invalid_input(server_error_refusal);
        if (name == "remark") check_remark(value.get_string().value());
      });
    }
  }

  bool has_more_members() {
    if (stream_.take(',')) return true;
    stream_.expect('}', "',' or '}'");
    if (stream_.peek()) stream_.fail_expecting("the end of the file");
    return false;
  }

  /// Parses the next value and passes it to `use`. Adds the file and the line to any error.
  template <class Use>
  void take_value(const Use& use) {
    stream_.peek();
    const std::uint64_t line = stream_.line();
    text_.clear();
    stream_.take_value(text_);
    try {
      auto value = parser_.parse(text_);
      if (value.error() == simdjson::MEMALLOC) throw std::bad_alloc();
      use(value.value());
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      const std::optional<spatial::JsonFault> fault = spatial::find_json_fault(text_);
      stream_.fail(line, fault ? fault->cause : error.what());
    }
  }

  JsonStream stream_;
  bool is_in_elements_ = false;
  std::string text_;
  simdjson::dom::parser parser_;
  ObjectDraft draft_;
  ObjectWriter writer_;
};

}  // namespace

std::unique_ptr<OsmFile> open_json_file(InputFile file, const ReadOptions& options) {
  return std::make_unique<JsonFile>(TextInput(std::move(file), options.encoding),
                                    options.skip_invalid);
}

}  // namespace varve::datasets
