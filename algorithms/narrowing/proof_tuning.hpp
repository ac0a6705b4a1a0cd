#pragma once

#include "contractlab/algorithms/narrowing/tuning.hpp"

namespace contractlab::detail::narrowing {

// The constants of the theorem in docs/methods/narrowing-proof.md, under the names that it gives
// them.
class ProofTuning final : public Tuning {
 public:
  // Where the density has no bound, nothing is proven, and it is tuned as for uniform types.
  explicit ProofTuning(const Shop& shop);

  bool is_last(const PhaseSummary& ended) const override;
  Estimates estimates(int phase, int size, const Readings& before) const override;
  bool reads(int /*phase*/, const Readings& /*readings*/, int /*cell*/) const override {
    return true;
  }
  Count readings_needed(int phase, double share) const override;
  double loss_budget(int phase) const override;
  double steepest_pooling() const override;
  bool keeps_readings() const override { return false; }
  bool confines_learner() const override { return true; }
  std::optional<std::size_t> most_links() const override { return {}; }

  int phases() const { return schedule().halvings + 1; }
  double sampling_error(int phase) const;  // ε
  double rounding_loss(int phase) const;   // ρ
  // These two are for a phase after the first.
  double curve_error(int phase) const;  // e
  double margin(int phase) const;       // τ
  double regret_bound() const;

 private:
  double place_shift(int phase) const;    // M
  double reading_reach(int phase) const;  // D

  MenuSpace space_;
  double horizon_;
  double max_density_;    // f
  double revenue_slope_;  // R
  double total_weight_;   // V
};

}  // namespace contractlab::detail::narrowing
