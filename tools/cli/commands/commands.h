#pragma once

#include "tools/cli/flags/command.h"

// Each command is a `Command`: its parameters and help as data, and a function that runs it through
// the public API. main.cpp lists them. loading.h has what `ingest` and `apply` share, writing.h
// what `query` and `join` share, and experiment_run.h what `compare` and `bench` share.

namespace varve::cli {

// Each is defined in `<name>_command.cpp`; the index commands are in index_commands.cpp.
Command create_command();
Command ingest_command();
Command apply_command();
Command query_command();
Command join_command();
Command tags_command();
Command get_command();
Command delete_command();
Command stats_command();
Command configure_command();
Command index_add_command();
Command index_drop_command();
Command index_list_command();
Command compact_command();
Command upgrade_command();
Command compare_command();
Command bench_command();
Command simulate_command();

// These are in repair_commands.cpp.
Command check_command();
Command repair_command();
Command backup_command();

}  // namespace varve::cli
