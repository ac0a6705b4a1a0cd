#pragma once

#include "contractlab/algorithms/narrowing/tuning.hpp"

namespace contractlab::detail::narrowing {

// Constants from experiment. In place of a bound on the density, it takes from the readings how
// high the curve could be between them.
class PracticalTuning final : public Tuning {
 public:
  explicit PracticalTuning(const Shop& shop);

  bool is_last(const PhaseSummary& ended) const override;
  Estimates estimates(int phase, int size, const Readings& before) const override;
  bool reads(int phase, const Readings& readings, int cell) const override;
  Count readings_needed(int phase, double share) const override;
  double loss_budget(int phase) const override;
  double steepest_pooling() const override;
  bool keeps_readings() const override { return true; }
  bool confines_learner() const override { return false; }
  std::optional<std::size_t> most_links() const override;

 private:
  double caution(int phase) const;
  double precision(int phase) const;

  MenuSpace space_;
  double horizon_;
  bool may_miss_crowds_;  // between its windows
};

}  // namespace contractlab::detail::narrowing
