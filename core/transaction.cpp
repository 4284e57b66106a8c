#include "core/transaction.h"

#include <cassert>
#include <utility>

namespace varve::core {

Transaction::Transaction(Engine& engine) : engine_(engine), turn_(engine.writers_mutex()) {
  require_turn();
  engine_.require_writable();
  engine_.drain(true);
  // The published version still refers to the old buffer, which must therefore stay empty.
  renew_buffer();
  engine_.versions_.begin_transaction();
}

void Transaction::renew_buffer() {
  require_turn();
  const std::shared_ptr<const Version> now = version();
  engine_.buffer_ = Buffer(now->layout(), now->state());
}

void Transaction::alter(const VersionSet::Edit& edit) {
  alter_without_merging(edit);
  engine_.executor_.start_merges();
}

void Transaction::alter_without_merging(const VersionSet::Edit& edit) {
  require_turn();
  settle();
  engine_.versions_.commit(edit);
  renew_buffer();
  engine_.versions_.advance(engine_.buffer_.view());
}

void Transaction::compact(std::size_t tree) {
  require_turn();
  settle();
  engine_.executor_.start_compaction(tree);
  engine_.executor_.wait_until_idle();
}

void Transaction::commit() {
  assert(!committed_);
  require_turn();
  settle();
  // Each transaction ends in a flush, however small. Format version 1 could not keep the files
  // large.
  for (std::size_t tree = 0;
       engine_.versions_.format().version > 1 && tree < version()->layout().trees.size(); ++tree)
    engine_.join_small_files(tree);
  engine_.or_stop_writing([&] {
    require_turn();
    engine_.start_new_log();
    engine_.versions_.commit_transaction(engine_.log_->sync());
  });
  committed_ = true;
  if (!std::exchange(engine_.is_published_, true)) engine_.folder().own();
}

Transaction::~Transaction() {
  if (committed_ || engine_.is_inherited()) return;
  engine_.executor_.cancel();
  try {
    engine_.versions_.abort_transaction();
    renew_buffer();
  } catch (...) {
    engine_.executor_.fail(std::current_exception());
  }
}

}  // namespace varve::core
