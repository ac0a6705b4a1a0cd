#pragma once

#include <span>

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

// Buyers in a row who met one menu. The fast paths skip the exploration phases between two
// exploitation steps, so there it is the menu that those steps offered.
struct OfferSpan {
  std::span<const double> contracts;  // none for a fast path's opening phases
  Phase phase;
  Count until;    // the time of its last buyer
  double regret;  // by then
};

// Hears of a trajectory's spans in order. The last ends at the horizon, with the record's regret.
class OfferLog {
 public:
  // Spares a log that wants few of them the call for each.
  bool wants(Count until) const { return until >= next_wanted_; }
  virtual void add(const OfferSpan& span) = 0;

 protected:
  ~OfferLog() = default;

  Count next_wanted_ = 1;
};

}  // namespace contractlab::detail
