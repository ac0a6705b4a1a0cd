#pragma once

#include <cmath>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "contractlab/models/buyer.hpp"
#include "contractlab/models/distribution.hpp"

namespace contractlab {

// Offering k contracts costs scale * k^exponent.
struct OfferCost {
  double scale = 0;
  double exponent = 1;

  double operator()(int contracts) const { return scale * std::pow(contracts, exponent); }
};

struct Optimum {
  double value = 0;
  std::vector<double> contracts;
};

// The truth that a seller is measured against.
class Market {
 public:
  Market(int offers, std::shared_ptr<const Buyer> buyer, std::shared_ptr<const Distribution> types,
         OfferCost cost = {});

  int offers() const { return offers_; }
  const Buyer& buyer() const { return *buyer_; }
  const Distribution& types() const { return *types_; }
  OfferCost cost() const { return cost_; }
  double max_density() const { return max_density_; }

  // The expected revenue from one buyer who is offered these increasing contracts.
  double value(std::span<const double> contracts) const;
  // The best bundle over the continuum, to 1e-9. It is found on first use.
  const Optimum& optimum() const;

 private:
  int offers_;
  std::shared_ptr<const Buyer> buyer_;
  std::shared_ptr<const Distribution> types_;
  OfferCost cost_;
  double max_density_;
  mutable std::once_flag solved_;
  mutable Optimum optimum_;
};

}  // namespace contractlab
