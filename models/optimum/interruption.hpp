// Lets a stop or a time limit cut short the search for an optimum, which may take many seconds.
#pragma once

#include <functional>
#include <utility>

namespace contractlab::detail {

// Thrown where a stop cuts something short that cannot be left half done.
struct Interrupted {};

// While it lives, a search on this thread throws Interrupted soon after `must_stop` turns true.
class Interruptible {
 public:
  explicit Interruptible(std::function<bool()> must_stop)
      : must_stop_(std::move(must_stop)), outer_(std::exchange(innermost_, this)) {}
  Interruptible(const Interruptible&) = delete;
  ~Interruptible() { innermost_ = outer_; }

  static void check() {
    if (innermost_ != nullptr && innermost_->must_stop_()) throw Interrupted();
  }

 private:
  static inline thread_local const Interruptible* innermost_ = nullptr;
  std::function<bool()> must_stop_;
  const Interruptible* outer_;
};

}  // namespace contractlab::detail
