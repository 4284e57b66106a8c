#pragma once

namespace varve::experiments {

/// Tells how much of a run is done, from how long its writes and its queries have taken so far.
class Forecast {
 public:
  /// The amounts are those of the whole run. Writes may be weighted.
  Forecast(double writes, double queries) : writes_{writes}, queries_{queries} {}

  void add_writes(double amount, double seconds) { writes_.add(amount, seconds); }
  void add_queries(double amount, double seconds) { queries_.add(amount, seconds); }

  /// The time so far over the expected time in all.
  double share() const {
    // Until there has been a query, one is taken to last as long as ten writes, with its passes.
    const double a_write = writes_.done > 0 ? writes_.seconds / writes_.done : 0;
    const double a_query = queries_.done > 0 ? queries_.seconds / queries_.done : 10 * a_write;
    const double expected = a_write * writes_.all + a_query * queries_.all;
    return expected > 0 ? (writes_.seconds + queries_.seconds) / expected : 0;
  }

 private:
  struct Part {
    double all = 0;
    double done = 0;
    double seconds = 0;

    void add(double amount, double more_seconds) {
      done += amount;
      seconds += more_seconds;
    }
  };

  Part writes_;
  Part queries_;
};

}  // namespace varve::experiments
