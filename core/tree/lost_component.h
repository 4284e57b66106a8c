#pragma once

#include <string>

#include "core/io/checked_file.h"
#include "core/tree/component.h"
#include "varve/error.h"

namespace varve::core {

/// Stands in for a component that could not be opened, and rethrows that error when it is read. A
/// tree that has a lost component can only be verified.
class LostComponent final : public Component {
 public:
  LostComponent(const ComponentRecord& record, Error cause)
      : Component(record), cause_(std::move(cause)) {}

  const Bounds& bounds() const override { throw Error(cause_); }
  const CheckedFile& file() const override { throw Error(cause_); }

 private:
  Error cause_;
};

}  // namespace varve::core
