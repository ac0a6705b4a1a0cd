#pragma once

#include <memory>
#include <span>

#include "contractlab/algorithms/oracle/bundle_list.hpp"
#include "contractlab/algorithms/oracle/estimator.hpp"
#include "contractlab/models/limits.hpp"

namespace contractlab::detail {

struct OracleMemory;

// Finds the grid bundle with the best score, exactly, in O(m n^2): a score is a sum over adjacent
// pairs of contracts, so this is a longest path. Among ties it takes the fewest contracts, then the
// lexicographically smallest. One object serves one thread, and an answer lasts until the next
// call.
class Oracle {
 public:
  explicit Oracle(std::shared_ptr<const Estimator> estimator);
  Oracle(Oracle&& other) noexcept;
  ~Oracle();

  const Bundle& best(std::span<const Count> counts);

  // Lists, in the order that breaks ties, the bundles that match the leader in their best case: of
  // the buyers in `arrivals`, all who favour one over the leader have come, and none of the others.
  // The leader is among them, and no other bundle wins after any of these buyers, in any order.
  // Returns false, with only some of them, if there are more than `most`.
  // The estimator must be separable; `leader_weights` is from Estimator::weigh.
  bool list_contenders(std::span<const Count> counts, std::span<const Count> arrivals,
                       const Bundle& leader, std::span<const double> leader_weights,
                       std::size_t most, BundleList& found);
  // Directly after that: true proves that all of them, however many, have the leader's value.
  bool contenders_earn_alike(const Bundle& leader, const BundleValues& values, double tolerance);

 private:
  std::shared_ptr<const Estimator> estimator_;
  std::unique_ptr<OracleMemory> memory_;
  Bundle answer_;
};

// Scores from this many buyers count as tied when they are this close. For real scores that is well
// above their rounding error, and well below the effect of one buyer.
inline double tie_tolerance(const Estimator& estimator, Count buyers) {
  return estimator.whole ? 0 : estimator.largest_weight * static_cast<double>(buyers) * 0x1p-44;
}

// The time of one call, roughly.
inline double guess_oracle_seconds(int grid, int offers) {
  return 1e-7 + 3e-11 * (offers + 2) * grid * grid;
}

}  // namespace contractlab::detail
