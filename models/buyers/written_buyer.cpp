#include "contractlab/models/buyers/written_buyer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/settings/amounts.hpp"

namespace contractlab::detail {

WrittenBuyer::WrittenBuyer(const Parameters& keys, Formula rule, bool needs_holder)
    : rule_(std::move(rule)), top_(top_amount(keys)) {
  has_stated_holder = needs_holder || keys.has("holder_constant") || keys.has("holder_exponent");
  if (has_stated_holder) {
    holder_ = {keys.number("holder_constant", Range::above(0, 1e6)),
               keys.number("holder_exponent", Range::above(0, 1))};
    holder_.constant *= std::pow(top_, holder_.exponent - 1);
  }
  std::vector<const Formula*> formulas = {&rule_};
  has_own_revenue = keys.has("revenue");
  if (has_own_revenue) {
    formulas.push_back(&revenue_.emplace(keys, "revenue", std::vector<std::string>{"x"}));
    revenue_range_ = find_revenue_range();
    if (revenue_range_.low == revenue_range_.high) revenue_->fail("is 0 for every contract");
  }
  refuse_unused_names(keys, formulas);
}

double WrittenBuyer::revenue(double x) const {
  constexpr double kLargest = 1e6;
  if (!revenue_) return x;
  const double amount = (*revenue_)({x * top_});
  if (!(std::abs(amount) <= kLargest * top_)) {
    revenue_->fail(fmt::format("must be a number from {:g} to {:g}, but is {} at x = {:.8g}",
                               -kLargest * top_, kLargest * top_, shown_value(amount), x * top_));
  }
  return amount / top_;
}

std::string WrittenBuyer::identity() const {
  return fmt::format("{} {} {} {} {}", rule_.identity(), top_, has_stated_holder, holder_.constant,
                     holder_.exponent);
}

// A buyer who takes nothing brings 0.
Interval WrittenBuyer::find_revenue_range() const {
  constexpr int kSteps = 1024;
  Interval range;
  for (int i = 0; i <= kSteps; ++i) {
    const double earned = WrittenBuyer::revenue(std::max(1e-13, static_cast<double>(i) / kSteps));
    range = {std::min(range.low, earned), std::max(range.high, earned)};
  }
  return range;
}

}  // namespace contractlab::detail
