#include <malloc.h>

#include <csignal>
#include <exception>
#include <new>
#include <span>
#include <string>
#include <thread>

#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/command_line.h"
#include "tools/cli/terminal/flag_names.h"
#include "tools/cli/terminal/interruption.h"
#include "tools/cli/terminal/output.h"

// The `varve` program. commands/ defines each command as data and a function, flags/ parses the
// command line and generates the help, and terminal/ handles output, progress and Ctrl-C. This file
// lists the commands, and turns their exceptions into messages and exit statuses.

namespace varve::cli {
namespace {

constexpr int status_done = 0;
constexpr int status_failed = 1;
constexpr int status_wrong_usage = 2;

int fail(const std::string& cause, int status) {
  tell("varve: error: " + with_flag_names(cause));
  return status;
}

/// By default glibc gives each thread its own heap, up to eight for each core, and each heap keeps
/// its greatest size. Flushes and merges run on new threads, so a large ingest would end up with
/// the scratch space of a flush in every one.
void bound_the_heaps() {
#ifdef __GLIBC__
  // NOLINTBEGIN(concurrency-mt-unsafe): there is one thread so far.
  constexpr int mapped_from = 4 << 20;
  ::mallopt(M_ARENA_MAX, static_cast<int>(std::thread::hardware_concurrency()) + 1);
  ::mallopt(M_MMAP_THRESHOLD, mapped_from);
  ::mallopt(M_TRIM_THRESHOLD, 8 * mapped_from);
  // NOLINTEND(concurrency-mt-unsafe)
#endif
}

int run(std::span<char* const> words) {
  bound_the_heaps();
  // Ignored, these signals become write errors, which can be reported or rolled back.
  for (const int signal : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(signal, SIG_IGN));
  try {
    dispatch({create_command(),     ingest_command(),    apply_command(),     query_command(),
              join_command(),       tags_command(),      get_command(),       delete_command(),
              stats_command(),      configure_command(), index_add_command(), index_drop_command(),
              index_list_command(), compact_command(),   check_command(),     repair_command(),
              backup_command(),     upgrade_command(),   compare_command(),   bench_command(),
              simulate_command()},
             words);
    finish_output();
    return status_done;
  } catch (const OutputClosed&) {
    return status_done;
  } catch (const Interrupted& interrupted) {
    tell("varve: interrupted; nothing was changed");
    // Die by the signal, so that a shell loop stops too.
    static_cast<void>(std::raise(interrupted.signal));
    return status_failed;
  } catch (const UsageError& error) {
    return fail(error.what(), status_wrong_usage);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", status_failed);
  } catch (const std::exception& error) {
    return fail(error.what(), status_failed);
  }
}

}  // namespace
}  // namespace varve::cli

int main(int argc, char** argv) {
  return varve::cli::run(std::span(argv, argv + argc).subspan(argc > 0 ? 1 : 0));
}
