#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "datasets/input/input_file.h"
#include "datasets/text/json_view.h"

// A download may hold an error in place of data, or only the first page of it.

namespace varve::datasets {

/// Throws, with the server's own words, if the file is an error in JSON or XML, or a web page.
void refuse_server_error(const InputFile& file, const std::string& encoding);

/// A warning if the members around a list of `returned` features say that there are more.
std::optional<std::string> cut_page_warning(JsonView envelope, std::uint64_t returned);

/// The same for the attributes of the root of a WFS reply, given the start of the file.
std::optional<std::string> cut_wfs_page_warning(std::string_view start);

}  // namespace varve::datasets
