#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "contractlab/algorithms/narrowing/phases.hpp"
#include "contractlab/algorithms/thompson/learner.hpp"

namespace contractlab::detail::narrowing {

// Phases narrow the menus down to those that lose O(T^(-1/3)) a buyer. Thompson sampling then
// chooses among them. docs/methods/narrowing.md has the method.
class NarrowingPolicy final : public BatchPolicy {
 public:
  NarrowingPolicy(const Shop& shop, std::shared_ptr<const Tuning> tuning, RandomStream random);

  Batch next(Count served) override;
  void observe(const Sales& sales) override;
  std::vector<double> favourite() override;
  std::vector<NamedMeasure> own_measures() override;

  const Phases& phases() const { return phases_; }

 private:
  const Shop& shop_;
  std::shared_ptr<const Tuning> tuning_;
  RandomStream random_;
  Phases phases_;
  std::optional<thompson::Learner> learner_;
  Count clock_start_ = 0;  // of the learner's time
};

}  // namespace contractlab::detail::narrowing
