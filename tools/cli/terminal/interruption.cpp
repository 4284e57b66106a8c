#include "tools/cli/terminal/interruption.h"

#include <atomic>
#include <csignal>

namespace varve::cli {
namespace {

std::atomic<int> received = 0;

void take_note(int signal) { received = signal; }

}  // namespace

void defer_interruptions() {
  struct sigaction action = {};
  action.sa_handler = take_note;
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

DeferredInterruptions::DeferredInterruptions() {
  ::sigaction(SIGINT, nullptr, before_.data());
  ::sigaction(SIGTERM, nullptr, &before_[1]);
  defer_interruptions();
}

DeferredInterruptions::~DeferredInterruptions() {
  ::sigaction(SIGINT, before_.data(), nullptr);
  ::sigaction(SIGTERM, &before_[1], nullptr);
}

void stop_if_interrupted() {
  if (received != 0) throw Interrupted{received};
}

}  // namespace varve::cli
