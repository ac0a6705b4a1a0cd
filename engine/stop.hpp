#pragma once

// How a program ends a run early, through RunOptions::stop.

#include <atomic>

namespace contractlab {

// Asks a run to stop soon, from any thread or from a signal handler. The first reason stands.
class Stop {
 public:
  static constexpr int kTimeLimit = -1;
  static constexpr int kFailure = -2;

  // The reason is one of the above, or a signal's number.
  void request(int reason) noexcept {
    int none = 0;
    reason_.compare_exchange_strong(none, reason);
  }
  bool requested() const noexcept { return reason() != 0; }
  int reason() const noexcept { return reason_.load(std::memory_order_relaxed); }

 private:
  std::atomic<int> reason_ = 0;
};

}  // namespace contractlab
