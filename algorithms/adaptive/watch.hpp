#pragma once

// Notices that the market has changed, by offering the same few menus again and again. It assumes
// nothing of the demand curve, since it compares each menu's sales only with its own earlier ones.

#include <deque>
#include <vector>

#include "contractlab/algorithms/batch_policy.hpp"

namespace contractlab::detail::adaptive {

inline bool has_limited_stock(LiveShop& shop) {
  return shop.stock() < shop.horizon() - shop.served();
}

// One menu, and what it has sold.
class Sentinel {
 public:
  Sentinel(Menu menu, Phase phase);

  // Offers it to so many buyers, once they add up to enough. True if its latest sales differ from
  // those before by a likelihood ratio whose logarithm is over half of `threshold`.
  bool sees_change(LiveShop& shop, double buyers, double threshold);

 private:
  bool differs_since(std::size_t visit, double threshold) const;

  Menu menu_;
  Phase phase_;
  std::size_t columns_;
  // Before the first visit and after each: its buyers so far, and those who took each contract or
  // a larger one.
  std::vector<double> totals_;
  double due_ = 0;
};

class Watch {
 public:
  explicit Watch(LiveShop& shop);

  Count buyers_until_look() const { return next_look_ - shop_.served(); }
  // Serves the watch's own buyers, who are about this share of all. True if they show a change.
  bool look(BatchPolicy& learner, double leaders_share);

 private:
  LiveShop& shop_;
  Count start_;
  Count next_look_;
  Count next_relief_ = 0;
  double longest_gap_;
  // The learner's latest favourites. Their turns overlap, so that no change falls between two.
  std::deque<Sentinel> leaders_;
  // For a change that leaves the favourites' sales as they were. They lose much, and so get few
  // buyers.
  std::vector<Sentinel> outposts_;
};

}  // namespace contractlab::detail::adaptive
