#include "tools/peers/measurement.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <future>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "tools/peers/common/footprint.h"
#include "tools/peers/common/timing.h"
#include "tools/peers/shape_measurement.h"
#include "tools/report/quantities.h"

namespace varve::peers {
namespace {

using Better = Figure::Better;
using Question = std::uint64_t (Contender::*)(const Box&);

constexpr std::size_t large_windows = 50;
constexpr std::size_t small_windows = 500;
constexpr std::size_t cold_windows = 20;
constexpr std::size_t single_writes = 5000;

/// So many counts of each size are checked against a scan, which matters most without a peer.
constexpr std::size_t scanned_windows = 3;

/// The workload's steps, on one store.
class Trial {
 public:
  Trial(Factory make, std::string folder, const Workload& workload)
      : make_(make), folder_(std::move(folder)), workload_(workload), store_(make(folder_)) {}

  std::vector<Figure> run(Rows rows) {
    if (!store_) return {};
    can_ = store_->abilities();
    load();
    ask_windows(3, "");
    if (rows == Rows::all) ask_windows(4, "");
    ask_windows(5, "");
    if (can_.keeps_records) ask("whole records, σ=5, µs", windows(5), &Contender::sum_of_records);
    if (can_.reopens) figures_.push_back({"peak memory, MiB", memory_.mebibytes()});
    if (rows == Rows::all) {
      if (can_.shares_threads) read_in_two_threads();
      if (ShapeQueries* const shapes = store_->prepare_shape_queries())
        std::ranges::move(measure_shapes(*shapes, workload_), std::back_inserter(figures_));
    }
    move();
    if (rows == Rows::all) {
      ask_windows(3, " after the moves");
      ask_windows(5, " after the moves");
      write_and_ask();
    }
    if (can_.reopens) read_cold();
    return std::move(figures_);
  }

 private:
  std::vector<Box> windows(int sigma) const {
    return workload_.windows(sigma, sigma < 4 ? large_windows : small_windows);
  }

  template <class Work>
  void time_writes(std::string name, std::size_t records, const Work& work) {
    const double seconds = seconds_of([&] {
      work();
      store_->settle();
    });
    if (can_.keeps_files)
      figures_.push_back({std::move(name), static_cast<double>(records) / seconds, Better::higher});
  }

  void load() {
    time_writes("load, records a second", workload_.size(), [&] { store_->load(workload_); });
    if (!can_.keeps_records) return;
    const auto bytes = static_cast<double>(store_->bytes().value_or(bytes_in(folder_)));
    figures_.push_back({"bytes a record", bytes / static_cast<double>(workload_.size())});
  }

  void move() {
    time_writes("moves a second", workload_.moves(),
                [&] { workload_.move([&](auto batch) { store_->write(batch); }); });
    has_moved_ = true;
  }

  std::vector<std::uint64_t> answers_to(const std::vector<Box>& boxes, Question question) const {
    std::vector<std::uint64_t> answers;
    answers.reserve(boxes.size());
    for (const Box& box : boxes) answers.push_back((*store_.*question)(box));
    return answers;
  }

  Figure& ask(std::string name, const std::vector<Box>& boxes, Question question) {
    Figure& figure = figures_.emplace_back(Figure{std::move(name)});
    figure.value =
        microseconds_each(boxes.size(), [&] { figure.answers = answers_to(boxes, question); });
    return figure;
  }

  void ask_windows(int sigma, std::string_view when) {
    const std::vector<Box> boxes = windows(sigma);
    Figure& counts = ask("", boxes, &Contender::count);
    const std::uint64_t hits = std::reduce(counts.answers.begin(), counts.answers.end());
    counts.name = fmt::format("count, σ={}{} ({}), µs", sigma, when,
                              report::counted(hits / boxes.size(), "hit"));
    for (std::size_t i = 0; i < scanned_windows; ++i) {
      if (counts.answers[i] != count_by_scan(boxes[i]))
        throw std::runtime_error("a scan disagrees on " + counts.name);
    }
    ask(fmt::format("ids, σ={}{}, µs", sigma, when), boxes, &Contender::sum_of_ids);
  }

  std::uint64_t count_by_scan(const Box& window) const {
    std::uint64_t hits = 0;
    for (std::size_t i = 0; i < workload_.size(); ++i) {
      const bool is_moved = has_moved_ && i % 10 == 0 && i / 10 < workload_.moves();
      const Record record = is_moved ? workload_.moved(i) : workload_.record(i);
      if (holds(window, record.x, record.y)) ++hits;
    }
    return hits;
  }

  /// Of small windows, where whatever the readers share would show most.
  void read_in_two_threads() {
    const std::vector<Box> boxes = windows(5);
    const auto read = [&] {
      return microseconds_each(20 * boxes.size(), [&] {
        for (int i = 0; i < 20; ++i) answers_to(boxes, &Contender::sum_of_ids);
      });
    };
    const double alone = read();
    std::future<double> other = std::async(std::launch::async, read);
    const double beside = read();
    figures_.push_back({"two threads over one, ids, σ=5", alone / beside + alone / other.get(),
                        Better::not_compared});
  }

  void read_cold() {
    store_->settle();
    const auto reopen = [&](bool is_cold) {
      store_.reset();
      if (is_cold) evict(folder_);
      return seconds_of([&] { store_ = make_(folder_); });
    };
    figures_.push_back({"opening, ms", 1e3 * reopen(false)});
    const double opening = reopen(true);
    Figure& figure = figures_.emplace_back(Figure{
        fmt::format("cold: opening, and whole records of {} windows, σ=5, ms", cold_windows)});
    const std::vector<Box> boxes = workload_.windows(5, cold_windows);
    figure.value = 1e3 * (opening + seconds_of([&] {
                            figure.answers = answers_to(boxes, &Contender::sum_of_records);
                          }));
  }

  void write_and_ask() {
    const std::size_t count = std::min(single_writes, workload_.moves());
    Figure& figure = figures_.emplace_back(Figure{"one move, then ids around it, σ=5, µs"});
    const double seconds = seconds_of([&] {
      for (std::size_t i = 0; i < count; ++i) {
        const Record record = workload_.moved(10 * i + 1);
        store_->write({&record, 1});
        figure.answers.push_back(store_->sum_of_ids(window_at(record, 5)));
      }
    });
    figure.value = 1e6 * seconds / static_cast<double>(count);
  }

  Factory make_;
  std::string folder_;
  const Workload& workload_;
  PeakMemory memory_;
  std::unique_ptr<Contender> store_;
  Abilities can_;
  bool has_moved_ = false;
  std::vector<Figure> figures_;
};

}  // namespace

std::vector<Figure> measure(Factory make, const std::string& folder, const Workload& workload,
                            Rows rows) {
  std::filesystem::create_directory(folder);
  std::vector<Figure> figures = Trial(make, folder, workload).run(rows);
  std::filesystem::remove_all(folder);
  return figures;
}

}  // namespace varve::peers
