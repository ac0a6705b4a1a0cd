#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "contractlab/engine/record.hpp"
#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

// Adds up some consecutive parts of regret, which grow linearly while one offer stands, and writes
// them into a record at each checkpoint. A checkpoint reads the sum without adding to it, so the
// number of checkpoints changes no bit of the total.
template <Part kFirst, std::size_t kCount>
class RegretSum {
 public:
  using Parts = std::array<double, kCount>;

  // `checkpoints` are numbers of buyers, and never fall. Both must outlive this.
  RegretSum(std::span<const Count> checkpoints, Record& record)
      : checkpoints_(checkpoints), record_(&record) {}

  // Each buyer after those so far, up to this many in all, loses `each`.
  [[gnu::always_inline]] void add_until(Count buyers, Parts each) {
    if (buyers >= due_) [[unlikely]] {
      write_until(buyers, each);
    }
    sum_ = after(buyers, each);
    buyers_ = buyers;
  }

  Count buyers() const { return buyers_; }
  Count next_checkpoint() const { return checkpoints_[next_]; }
  const Parts& sum() const { return sum_; }
  void move_to(Count buyers, const Parts& sum) {
    buyers_ = buyers;
    sum_ = sum;
  }
  // What the sum would then be.
  Parts after(Count buyers, const Parts& each) const {
    Parts parts = sum_;
    for (std::size_t i = 0; i < kCount; ++i) {
      parts[i] += static_cast<double>(buyers - buyers_) * each[i];
    }
    return parts;
  }

 private:
  [[gnu::noinline]] void write_until(Count buyers, Parts each) {
    for (; next_ < checkpoints_.size() && checkpoints_[next_] <= buyers; ++next_) {
      std::copy_n(after(checkpoints_[next_], each).begin(), std::min(kCount, record_->parts()),
                  &record_->at(next_, kFirst));
    }
    due_ = next_ < checkpoints_.size() ? checkpoints_[next_] : 0;
  }

  std::span<const Count> checkpoints_;
  Record* record_;
  std::size_t next_ = 0;
  Count due_ = 0;  // no checkpoint is sooner
  Count buyers_ = 0;
  Parts sum_ = {};
};

// For the fast paths, whose other parts are certain, and who count only the buyers exploited.
using EstimationSum = RegretSum<kEstimation, 1>;

}  // namespace contractlab::detail
