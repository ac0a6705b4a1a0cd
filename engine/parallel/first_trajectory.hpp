#pragma once

// What is kept of a task's trajectory 0 alone, for figures.

#include <span>
#include <vector>

#include "contractlab/engine/offer_log.hpp"

namespace contractlab::detail {

// The menu on offer at each checkpoint.
class CheckpointMenus final : public OfferLog {
 public:
  CheckpointMenus(std::vector<Count> checkpoints, int offers);

  void add(const OfferSpan& span) override;
  // By checkpoint and offer, filled up with NaN. A menu that is too large is left blank.
  std::span<const double> contracts() const { return contracts_; }

 private:
  std::vector<Count> checkpoints_;
  std::size_t offers_;
  std::size_t next_ = 0;
  std::vector<double> contracts_;
};

// It is packed as:  NaN | the size of `offered` | offered | histogram
// Before format version 3 there was only the histogram.
struct FirstTrajectory {
  std::vector<double> offered;  // as CheckpointMenus has them
  std::vector<double> histogram;

  static std::vector<double> pack(std::span<const double> offered,
                                  std::span<const double> histogram);
  static FirstTrajectory unpack(std::span<const double> packed);
};

}  // namespace contractlab::detail
