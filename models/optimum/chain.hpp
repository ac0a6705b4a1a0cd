#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "contractlab/models/market.hpp"
#include "contractlab/models/optimum/value_terms.hpp"

namespace contractlab::detail {

// The best bundles that take their k-th contract from the k-th layer of candidates. A contract may
// repeat the one before it, which is how a bundle has fewer contracts than there are layers.
class Chain {
 public:
  using Layer = std::vector<double>;  // increasing

  Chain() = default;
  Chain(const ValueTerms& terms, std::vector<Layer> layers) { exchange_layers(terms, layers); }

  // Takes these layers and leaves its last ones in their place, so that all memory is used again.
  void exchange_layers(const ValueTerms& terms, std::vector<Layer>& layers);

  const std::vector<Layer>& layers() const { return layers_; }
  // The value of the best bundle that uses candidate i of layer k.
  double through(std::size_t k, std::size_t i) const {
    return before_[starts_[k] + i] + after_[starts_[k] + i];
  }
  // That bundle, with one contract for each layer.
  Optimum path_through(std::size_t k, std::size_t i) const;
  Optimum best_path() const;

 private:
  // The links into a candidate, from each one of the layer before that is no larger.
  struct Inflow {
    std::size_t first = 0;  // in links_
    std::size_t count = 0;
  };

  void link_layers(const ValueTerms& terms);
  std::span<const double> links_into(std::size_t k, std::size_t j) const;
  // The first candidate of the layer before, or after, that the best bundle through this one has.
  std::size_t best_before(std::size_t k, std::size_t j) const;
  std::size_t best_after(std::size_t k, std::size_t i) const;

  std::vector<Layer> layers_;
  std::vector<std::size_t> starts_;  // of each layer in the next four
  std::vector<ValueTerms::Contract> contracts_;
  std::vector<double> before_;  // the best sum of terms up to each candidate
  std::vector<double> after_;
  std::vector<Inflow> inflows_;
  std::vector<double> links_;
};

}  // namespace contractlab::detail
