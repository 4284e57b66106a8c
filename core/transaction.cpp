#include "core/transaction.h"

namespace varve::core {

Transaction::Transaction(Engine& engine) : engine_(engine), turn_(engine.write_mutex_) {
  engine_.require_writable();
  drain(true);
  engine_.catalog_.begin_transaction();
}

void Transaction::drain(bool logged) {
  if (!engine_.buffer_.empty()) engine_.start_flush(logged);
  engine_.executor_.wait_until_idle();
}

void Transaction::commit() {
  drain(false);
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
