#pragma once

#include <optional>
#include <vector>

#include "contractlab/models/optimum/chain.hpp"

namespace contractlab::detail {

inline constexpr double kFinestStep = 1e-13;

// The contract after `previous` whose boundary with it lies at `type`, if there is one.
std::optional<double> contract_with_boundary(const Buyer& buyer, double previous, double type);

// Climbs from a bundle to a local maximum of its value. It refers to its arguments.
class Climber {
 public:
  struct Steps {
    double first;
    double largest;
    int aside = 4;  // how many are tried to either side of each contract
    double finest = kFinestStep;
  };

  Climber(const Buyer& buyer, const ValueTerms& terms, const std::vector<double>& jumps)
      : buyer_(&buyer), terms_(terms), jumps_(&jumps) {}

  // Gives up on nearing one of the `known` maxima, and then has no value.
  std::optional<Optimum> climb(const std::vector<double>& start, Steps steps,
                               const std::vector<Optimum>& known) const;

 private:
  const Buyer* buyer_;
  ValueTerms terms_;
  const std::vector<double>* jumps_;
};

}  // namespace contractlab::detail
