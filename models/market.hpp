#pragma once

// A market as it really is: its buyer, its types and its best menu. No seller may include this.

#ifdef CONTRACTLAB_SELLERS
#error "A seller knows a Shop and nothing else, so its source may not include the market."
#endif

#include <atomic>
#include <cmath>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "contractlab/models/buyer.hpp"
#include "contractlab/models/distribution.hpp"
#include "contractlab/models/rules.hpp"

namespace contractlab {

namespace detail {
class GridValues;
}

struct Optimum {
  double value = 0;
  std::vector<double> contracts;
};

// The truth that a seller is measured against.
class Market {
 public:
  Market(int offers, std::shared_ptr<const Buyer> buyer, std::shared_ptr<const Distribution> types,
         OfferCost cost = {});
  // For contractlab's own reader. The buyer's revenue is already net of the unit cost.
  Market(int offers, std::shared_ptr<const Buyer> buyer, std::shared_ptr<const Distribution> types,
         OfferCost cost, detail::Pricing pricing);

  int offers() const { return rules_.offers; }
  const Buyer& buyer() const { return *rules_.buyer; }
  const Distribution& types() const { return *types_; }
  OfferCost cost() const { return rules_.cost; }
  double max_density() const { return rules_.max_density; }
  // The study's keys of these names, with the cost on the scale [0, 1].
  std::optional<double> max_price() const { return rules_.pricing.max_price; }
  double unit_cost() const { return rules_.pricing.unit_cost; }

  // The expected revenue from one buyer who is offered these increasing contracts.
  double value(std::span<const double> contracts) const;
  // The best bundle over the continuum, to 1e-9. It is found on first use.
  const Optimum& optimum() const;

 private:
  friend const detail::Rules& detail::rules_of(const Market& market);
  friend class detail::GridValues;

  detail::Rules rules_;
  std::shared_ptr<const Distribution> types_;
  mutable std::mutex solving_;
  mutable std::atomic<bool> is_solved_ = false;
  mutable Optimum optimum_;
  mutable std::mutex grids_mutex_;
  mutable std::map<int, double> best_on_grids_;
};

}  // namespace contractlab
