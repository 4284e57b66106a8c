#include "core/base/memo.h"

#include <gtest/gtest.h>

#include <string>

namespace varve::core {
namespace {

TEST(Memo, KeepsItsFirstValueAndRefusesAnotherType) {
  const Memo memo;
  EXPECT_EQ(memo.get<std::string>("first"), "first");
  EXPECT_EQ(memo.get<std::string>("second"), "first");
  EXPECT_THROW(memo.get<int>(1), std::logic_error);
}

}  // namespace
}  // namespace varve::core
