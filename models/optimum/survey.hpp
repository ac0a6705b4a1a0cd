#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "contractlab/models/optimum/chain.hpp"

namespace contractlab::detail {

// The best bundles on ever finer lattices of contracts.
//
// Rounding each contract of a bundle down to the lattice moves boundaries down, and so buyers to
// contracts that are no smaller. However jagged the density, that costs only the rounding of the
// revenues: the `slack`. So a candidate whose best bundle is further than that below a known value
// cannot lead to the optimum, and the next lattice leaves it out.
class Survey {
 public:
  Survey(const Buyer& buyer, const ValueTerms& terms, int offers);

  // The lattice's spacing as a share of its contracts, or of a typical value for small contracts.
  double fineness() const { return span_ / static_cast<double>(size_); }
  double spacing_at(double x) const { return fineness() * (x - lowest_ + scale_); }
  double slack(double best) const;

  // The best few distinct bundles among those that are a peak along some layer.
  std::vector<Optimum> peaks(std::size_t most) const;
  // Goes on to a lattice three times as fine, around the candidates that are above `floor`: about
  // `breadth` of them for each contract.
  void zoom(double floor, std::size_t breadth);

 private:
  using Places = std::vector<std::int64_t>;  // on the lattice

  Chain::Layer contracts_at(const Places& places) const;
  bool is_peak(std::size_t k, std::size_t i) const;
  std::vector<std::size_t> promising(std::size_t k, const std::vector<double>& best, double floor,
                                     std::size_t breadth) const;

  ValueTerms terms_;
  double lowest_;  // no contract below this covers its cost
  double scale_;
  double span_;
  std::int64_t size_;
  double revenue_step_ = 0;  // the most that a revenue rises in one step, as a share of itself
  std::vector<Places> places_;
  Chain chain_;
};

}  // namespace contractlab::detail
