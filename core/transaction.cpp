#include "core/transaction.h"

namespace varve::core {

Transaction::Transaction(Engine& engine) : engine_(engine), turn_(engine.write_mutex_) {
  engine_.require_writable();
  engine_.drain(true);
  renew_buffer();  // The published version keeps the old one alive, so that must stay empty.
  engine_.catalog_.begin_transaction();
}

void Transaction::renew_buffer() {
  const std::shared_ptr<const Version> now = version();
  engine_.buffer_ = Buffer(now->layout(), now->state());
}

void Transaction::alter(const Catalog::Edit& edit) {
  settle();
  engine_.catalog_.commit(edit);
  renew_buffer();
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
    renew_buffer();
  } catch (...) {
    engine_.executor_.fail(std::current_exception());
  }
}

}  // namespace varve::core
