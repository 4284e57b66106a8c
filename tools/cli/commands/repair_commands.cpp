#include <fmt/core.h>

#include "tools/cli/commands/commands.h"
#include "tools/cli/terminal/output.h"
#include "varve/varve.h"

namespace varve::cli {
namespace {

void run_check(const Arguments& arguments) {
  const std::string& store = arguments.one("STORE");
  const std::vector<std::string> faults = check(store);
  if (faults.empty()) return tell(store + " is sound");
  for (const std::string& fault : faults) tell("varve: error: " + fault);
  throw Error(ErrorCode::corrupt, fmt::format("{} has {}; varve repair can help", store,
                                              counted(faults.size(), "fault")));
}

RepairReport repaired(const Arguments& arguments) {
  try {
    return repair(arguments.one("STORE"), arguments.has("--into") ? arguments.one("--into") : "");
  } catch (const Error& error) {
    if (error.code() != ErrorCode::already_exists) throw;
    throw Error(error.code(),
                fmt::format("{}; name another place for the new store with --into", error.what()));
  }
}

void run_repair(const Arguments& arguments) {
  const std::string& store = arguments.one("STORE");
  const RepairReport report = repaired(arguments);
  if (report.faults.empty()) return tell(store + " is sound; nothing was changed");
  for (const std::string& fault : report.faults) tell("found: " + fault);
  for (const std::string& index : report.rebuilt)
    tell(fmt::format("rebuilt the index {}; no feature was lost", index));
  if (!report.new_store) return;
  tell(fmt::format("saved {} to {}; {} is as it was", counted(report.saved, "feature"),
                   report.new_store->string(), store));
  for (const std::string& loss : report.losses) warn("lost " + loss);
  if (report.losses.empty()) tell("no feature was lost");
}

void run_backup(const Arguments& arguments) {
  Database::open_read_only(arguments.one("STORE")).backup(arguments.one("DESTINATION"));
  tell(fmt::format("copied {} to {}", arguments.one("STORE"), arguments.one("DESTINATION")));
}

}  // namespace

Command check_command() {
  return {"check",
          "Check a store for damage: checksums, order, counts and indexes",
          {store_parameter()},
          {"varve check city.varve"},
          run_check};
}

Command repair_command() {
  return {"repair",
          "Rebuild damaged indexes, or save the readable features to a new store",
          {store_parameter(),
           {"--into", "FOLDER",
            "The folder for the new store, if one is needed (default: STORE.repaired)"}},
          {"varve repair city.varve", "varve repair city.varve --into /mnt/spare/city.varve"},
          run_repair};
}

Command backup_command() {
  return {"backup",
          "Make a consistent copy of a store, even while it is being written to",
          {store_parameter(), {"DESTINATION", "", "A folder that is empty or does not exist yet"}},
          {"varve backup city.varve monday.varve"},
          run_backup};
}

}  // namespace varve::cli
