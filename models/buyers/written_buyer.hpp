#pragma once

#include <optional>

#include "contractlab/models/buyers/buyer_facts.hpp"
#include "contractlab/models/formulas/formula.hpp"

namespace contractlab::detail {

// A buyer whose rule is a user's formula, as her revenue may be. Formulas are in the study's units.
class WrittenBuyer : public Buyer, public BuyerFacts {
 public:
  Holder holder() const final { return holder_; }
  double revenue(double x) const final;
  Interval revenue_range() const final { return revenue_range_; }

  const Formula& rule() const { return rule_; }
  // What the type and the contract 1 stand for.
  double top() const { return top_; }
  // The same for buyers who choose alike, and claim the same Hölder constants.
  std::string identity() const;

 protected:
  // Without `needs_holder`, the table may leave out both of its Hölder constants.
  WrittenBuyer(const Parameters& keys, Formula rule, bool needs_holder);

 private:
  Interval find_revenue_range() const;

  Formula rule_;
  double top_;
  Holder holder_;
  std::optional<Formula> revenue_;
  Interval revenue_range_ = {0, 1};
};

}  // namespace contractlab::detail
