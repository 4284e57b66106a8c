#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace varve::datasets::gdal {

/// The name under which GDAL opens a member.
std::string path_in_zip(const std::string& zip, const std::string& member);

// See `Module::members_of` and `Module::unzip`.
std::vector<std::string> zip_members(const std::string& zip);
void read_zip_member(const std::string& zip, const std::string& member,
                     const std::function<void(std::string_view)>& write);

}  // namespace varve::datasets::gdal
