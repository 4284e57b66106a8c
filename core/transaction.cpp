#include "core/transaction.h"

namespace varve::core {

Transaction::Transaction(Engine& engine) : engine_(engine), turn_(engine.write_mutex_) {
  engine_.require_writable();
  engine_.drain(true);
  engine_.catalog_.begin_transaction();
}

void Transaction::alter(const Catalog::Edit& edit) {
  settle();
  engine_.catalog_.commit(edit);
  const std::shared_ptr<const Version> altered = version();
  engine_.buffer_ = Buffer(altered->layout(), altered->state());
  engine_.catalog_.advance(engine_.buffer_.view());
  engine_.executor_.start_merges();
}

void Transaction::commit() {
  settle();
  engine_.or_stop_writing([&] { engine_.catalog_.commit_transaction(); });
  committed_ = true;
}

Transaction::~Transaction() {
  if (committed_) return;
  engine_.executor_.cancel();
  try {
    engine_.catalog_.abort_transaction();
    const std::shared_ptr<const Version> restored = version();
    engine_.buffer_ = Buffer(restored->layout(), restored->state());
  } catch (...) {
    engine_.executor_.fail(std::current_exception());
  }
}

}  // namespace varve::core
