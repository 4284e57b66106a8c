#include <fmt/core.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <mutex>
#include <utility>

#include "datasets/formats.h"
#include "datasets/rejection.h"
#include "datasets/reprojector.h"
#include "spatial/bulk_load.h"
#include "varve/datasets.h"

namespace varve {
namespace {

using datasets::FeatureSource;
using datasets::Parcel;

/// How many pieces of a file are under way at once, for each thread. It bounds their memory.
constexpr std::size_t pieces_per_thread = 2;

/// A piece of a file on its way through the pipeline. A failure travels with it, so that the one
/// reported is always the first in the file.
struct Piece {
  FeatureSource::Task task;
  std::uint64_t bytes_read = 0;
  Parcel parcel;
  std::exception_ptr failure;

  template <class Step>
  void attempt(const Step& step) {
    try {
      if (!failure) step();
    } catch (...) {
      failure = std::current_exception();
    }
  }
};

std::uint64_t total_size(const std::vector<std::filesystem::path>& files) {
  std::uint64_t total = 0;
  bool known = true;
  for (const std::filesystem::path& file : files) {
    std::error_code error;
    const std::uintmax_t size = file == "-" ? 0 : std::filesystem::file_size(file, error);
    // Opening says what is wrong, and it is better said before the other files are loaded.
    if (error == std::errc::no_such_file_or_directory) datasets::InputFile{file};
    known = known && !error && file != "-";
    total += size;
  }
  return known ? total : 0;
}

std::string counted(std::uint64_t features) {
  return fmt::format("{} feature{}", features, features == 1 ? "" : "s");
}

[[noreturn]] void reject_options(const std::string& cause) {
  throw Error(ErrorCode::invalid_argument, cause);
}

void check_options(const IngestOptions& options, bool is_geographic) {
  const IngestOptions::Csv& csv = options.csv;
  if (options.new_ids && !options.id_property.empty())
    reject_options("--new-ids and --id-property exclude each other");
  if (csv.x_column.empty() != csv.y_column.empty() ||
      (!csv.x_column.empty() && csv.x_column == csv.y_column))
    reject_options("--x-column and --y-column go together, and name two columns");
  if (!csv.x_column.empty() && !csv.wkt_column.empty())
    reject_options("--wkt-column excludes --x-column and --y-column");
  if (csv.separator && std::string_view("\"\r\n").find(*csv.separator) != std::string_view::npos)
    reject_options("--separator cannot be a quote or a line break");
  if (!is_geographic && !options.crs.empty())
    reject_options("--crs turns coordinates into degrees, and a --planar store keeps them as is");
}

class Ingest {
 public:
  Ingest(Database& database, const IngestOptions& options,
         const std::vector<std::filesystem::path>& files)
      : options_{options, !database.options().planar, &reprojector_},
        osm_(options_, files.size() > 1),
        progress_{.bytes_total = total_size(files)},
        load_(database) {
    options_.crs = datasets::canonical_system(options.crs);
    try {
      reprojector_.to_degrees(options_.crs, {});
    } catch (const datasets::UnusableSystem& error) {
      const bool lacks_gdal = error.code() == ErrorCode::not_found;
      throw Error(lacks_gdal ? error.code() : ErrorCode::invalid_argument,
                  fmt::format("--crs: {}", error.what()));
    }
  }

  void load(const std::filesystem::path& path) {
    datasets::InputFile file(path, [this] { report_progress(); });
    name_ = file.name();
    load(*datasets::open_source(std::move(file), options_, osm_));
  }

  IngestReport commit() {
    name_ = osm_.last_name();
    if (!name_.empty()) load(*osm_.remainder());
    load_.settle();
    report_progress();  // The last chance to stop.
    load_.commit();
    report_.inserted = load_.counts().inserted;
    report_.replaced = load_.counts().replaced;
    return std::move(report_);
  }

 private:
  void load(FeatureSource& source) {
    const std::uint64_t repeated_before = load_.counts().repeated;
    // This thread has the writer's turn, so it must not take on a caller's task that wants it too.
    tbb::this_task_arena::isolate([&] { run_pipeline(source); });
    bytes_before_ += source.bytes_read();

    for (const std::string& warning : source.warnings()) warn(warning);
    for (const std::string& fault : std::exchange(faults_, {}))
      report_.warnings.push_back("skipped " + fault);
    for (const auto& [warning, features] : std::exchange(warnings_, {}))
      warn(fmt::format("{}, in {}", warning, counted(features)));
    if (const std::uint64_t repeated = load_.counts().repeated - repeated_before) {
      warn(fmt::format(
          "{} repeated an id; the last with each id was kept (--new-ids keeps them all)",
          counted(repeated)));
    }
  }

  /// Reads in order, builds features in parallel, and stores in order.
  void run_pipeline(FeatureSource& source) {
    bool failed = false;
    const auto read = [&](tbb::flow_control& control) {
      Piece piece;
      if (!failed) piece.attempt([&] { piece.task = source.next(); });
      if (!piece.task && !piece.failure) control.stop();
      failed = piece.failure != nullptr;
      piece.bytes_read = source.bytes_read();
      return piece;
    };
    const auto build = [](Piece piece) {
      piece.attempt([&] { piece.parcel = std::exchange(piece.task, nullptr)(); });
      return piece;
    };
    tbb::parallel_pipeline(
        pieces_per_thread * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
        tbb::make_filter<void, Piece>(tbb::filter_mode::serial_in_order, read) &
            tbb::make_filter<Piece, Piece>(tbb::filter_mode::parallel, build) &
            tbb::make_filter<Piece, void>(tbb::filter_mode::serial_in_order,
                                          [this](Piece piece) { store(std::move(piece)); }));
  }

  void store(Piece piece) {
    if (piece.failure) std::rethrow_exception(piece.failure);
    Parcel& parcel = piece.parcel;
    const std::uint64_t features = parcel.batch.size();
    try {
      load_.write(std::move(parcel.batch), parcel.unnamed);
    } catch (const spatial::IdClash& clash) {
      datasets::reject(parcel.places.at(clash.position).in(name_), clash.what());
    }
    for (std::string& fault : parcel.faults) {
      if (faults_.size() < datasets::max_faults_shown) faults_.push_back(std::move(fault));
    }
    for (const auto& [reason, count] : parcel.skipped) report_.skipped[reason] += count;
    for (const auto& [warning, count] : parcel.warnings) warnings_[warning] += count;
    report_progress(features, bytes_before_ + piece.bytes_read);
  }

  void report_progress(std::uint64_t more_features = 0, std::uint64_t bytes_read = 0) {
    const std::scoped_lock lock(progress_mutex_);
    progress_.features += more_features;
    progress_.bytes_read = std::max(progress_.bytes_read, bytes_read);
    if (options_.on_progress) options_.on_progress(progress_);
  }

  void warn(std::string_view warning) {
    report_.warnings.push_back(fmt::format("{}: {}", name_, warning));
  }

  datasets::Reprojector reprojector_;
  datasets::ReadOptions options_;
  datasets::OsmSources osm_;
  std::mutex progress_mutex_;  // Both the reading and the storing report.
  IngestProgress progress_;
  spatial::BulkLoad load_;
  IngestReport report_;
  std::uint64_t bytes_before_ = 0;

  // Of the file being loaded.
  std::string name_;
  std::vector<std::string> faults_;
  std::map<std::string, std::uint64_t> warnings_;
};

}  // namespace

IngestReport ingest(Database& database, const std::vector<std::filesystem::path>& files,
                    const IngestOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  check_options(options, !database.options().planar);
  Ingest work(database, options, files);
  for (const std::filesystem::path& file : files) work.load(file);
  IngestReport report = work.commit();
  report.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return report;
}

}  // namespace varve
