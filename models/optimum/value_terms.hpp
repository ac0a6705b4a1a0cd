#pragma once

#include <span>

#include "contractlab/models/buyer.hpp"

namespace contractlab::detail {

class AffineBuyer;
class Sketch;

// A bundle's value is a sum of terms in adjacent contracts:
//   link(nothing, x1) + link(x1, x2) + ... + close(xk).
// Every exact value is summed in this order, so that equal bundles have equal bits.
class ValueTerms {
 public:
  struct Contract {
    double x = 0;  // 0 stands for nothing
    double revenue = 0;
  };

  ValueTerms(const Buyer& buyer, const Distribution& types) : buyer_(&buyer), types_(&types) {}
  ValueTerms(const Buyer& buyer, const Sketch& types);

  Contract contract(double x) const { return {x, buyer_->revenue(x)}; }

  double link(Contract from, Contract to) const {
    const auto [end, begin] = buyer_->border(from.x, to.x);
    const double below_begin = types_->cdf(begin);
    return link(from.revenue, end == begin ? below_begin : types_->cdf(end), to.revenue,
                below_begin);
  }

  // link(from[i], to) for each i, with the same bits.
  void link_each(std::span<const Contract> from, Contract to, double* links) const;

  double close(Contract last) const {
    const double end = buyer_->last_end(last.x);
    return end < 1 ? close(last.revenue, types_->cdf(end)) : 0;
  }

  // The same from the CDF where one region ends and where the next begins.
  static double link(double from_revenue, double below_end, double to_revenue, double below_begin) {
    return to_revenue * (1 - below_begin) - from_revenue * (1 - below_end);
  }
  static double close(double revenue, double below_end) { return -revenue * (1 - below_end); }

 private:
  const Buyer* buyer_;
  const Distribution* types_;
  const AffineBuyer* affine_buyer_ = nullptr;
  const Sketch* sketch_ = nullptr;  // only where regions touch
};

}  // namespace contractlab::detail
