#include "datasets/workloads/churn_workload.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace varve::datasets {
namespace {

/// An id is a position in the key space followed by a serial number, which makes it unique.
/// Together they fit in the fixed-size head of a key.
constexpr int place_bits = 26;
constexpr int serial_bits = 32;

/// Ten warehouses with ten districts each.
constexpr std::size_t district_count = 100;
constexpr std::uint64_t orders_per_delivery = 10;

std::int64_t id_at(std::uint64_t place, std::uint64_t serial) {
  return static_cast<std::int64_t>(place << serial_bits | static_cast<std::uint32_t>(serial));
}

}  // namespace

ChurnWorkload::ChurnWorkload(const ChurnSettings& settings)
    : settings_(settings), random_(settings.seed), districts_(district_count) {}

ChurnWorkload::Request ChurnWorkload::next() {
  const Request request =
      settings_.pattern == ChurnSettings::Pattern::tpc ? next_of_tpc() : next_at_random();
  ++(request.is_delete ? deletes_ : inserts_);
  return request;
}

ChurnWorkload::Request ChurnWorkload::next_of_tpc() {
  // One delivery to ten new orders makes as many deletes as inserts.
  while (undelivered_ == 0 && is_loaded() && random_() % (orders_per_delivery + 1) == 0) {
    delivering_ = random_() % district_count;
    const auto [oldest, end] = districts_[delivering_];
    undelivered_ = std::min(orders_per_delivery, end - oldest);
  }
  if (undelivered_ > 0) {
    --undelivered_;
    return {id_at(delivering_, districts_[delivering_].oldest++), true};
  }
  const std::size_t district = random_() % district_count;
  return {id_at(district, districts_[district].next++), false};
}

ChurnWorkload::Request ChurnWorkload::next_at_random() {
  if (is_loaded() && !ids_.empty() && random_() % 2 == 0) {
    const std::int64_t id = std::exchange(ids_[random_() % ids_.size()], ids_.back());
    ids_.pop_back();
    return {id, true};
  }
  ids_.push_back(id_at(static_cast<std::uint64_t>(std::ldexp(next_place(), place_bits)), inserts_));
  return {ids_.back(), false};
}

/// Returns the position of the next insert in the key space, in [0, 1).
double ChurnWorkload::next_place() {
  std::uniform_real_distribution<double> anywhere;
  if (settings_.pattern == ChurnSettings::Pattern::uniform) return anywhere(random_);
  if (inserts_ % settings_.omega == 0) mean_ = anywhere(random_);
  while (true) {
    const double place = mean_ + settings_.sigma * std::normal_distribution<double>()(random_);
    if (place >= 0 && place < 1) return place;
  }
}

}  // namespace varve::datasets
