#pragma once

#include <map>
#include <set>
#include <string>

#include "tests/support/model.h"

// What README.md says the stores of format version 1 hold.

namespace varve::test {

Model model_of_format_1();
Model model_of_format_1_killed();

/// The properties that the features of `format-1-killed` have, and which conditions hold of them.
struct Lanes {
  const char* properties;
  bool is_two;
  bool is_set;
};
const std::vector<Lanes>& lanes_of_format_1_killed();

/// The format versions in the headers of a store's files, read without the library.
std::set<int> versions_in(const std::map<std::string, std::string>& files);

}  // namespace varve::test
