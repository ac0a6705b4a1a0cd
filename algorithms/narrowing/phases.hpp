#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/algorithms/narrowing/survivors.hpp"

namespace contractlab::detail::narrowing {

// Steps 1 to 3. Each phase reads the living cells, and the next one drops some and halves the rest.
class Phases {
 public:
  Phases(const Shop& shop, const Tuning& tuning);

  // None once the last phase has ended.
  std::optional<Batch> next();
  void observe(const Sales& sales);

  int phase() const { return phase_; }
  const Survivors& survivors() const { return survivors_; }
  const Readings& readings() const { return readings_; }

 private:
  // The offers of one cell's menu.
  struct Visit {
    Menu menu;
    Count needed;
    double expected_loss;  // of a buyer
    Count buyers = 0;
    double revenue = 0;
  };
  struct Takings {
    double buyers = 0;
    double revenue = 0;
  };

  void begin_next_phase();
  void judge(Lattice candidates);
  void plan_visits();
  void begin_visit(std::size_t cell);
  Count next_buyers() const;
  PhaseSummary summary() const;

  const Shop& shop_;
  const Tuning& tuning_;
  int phase_ = 0;
  bool has_ended_ = false;
  Readings readings_;
  Survivors survivors_;
  std::vector<std::size_t> cells_to_read_;
  std::size_t visited_ = 0;  // of those
  std::optional<Visit> visit_;
  double median_loss_ = 0;  // that their menus are expected to have
  Takings better_half_;
  Takings worse_half_;
};

}  // namespace contractlab::detail::narrowing
