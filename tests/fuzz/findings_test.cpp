#include "tests/fuzz/targets.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

/// Each file is named after its target. A `seed` is sound: were it refused, the target would stop
/// short of the code that it is meant for.
TEST(Fuzzing, SeedsAreAcceptedAndFindingsDoNoHarm) {
  const auto inputs = read_folder(source_path("tests/fuzz/inputs"));
  ASSERT_FALSE(inputs.empty());
  for (const auto& [name, input] : inputs) {
    SCOPED_TRACE(name);
    const bool is_accepted = fuzz(name.substr(0, name.find('-')), input);
    EXPECT_TRUE(is_accepted || name.find("-seed") == std::string::npos);
  }
}

}  // namespace
}  // namespace varve::test
