#pragma once

namespace varve::cli {

/// The user has asked the command to stop.
struct Interrupted {
  int signal;
};

/// From now on Ctrl-C and `kill` only take a note, so that the command can undo its work. A second
/// one ends the process at once.
void defer_interruptions();

/// Throws `Interrupted` if there has been one.
void stop_if_interrupted();

}  // namespace varve::cli
