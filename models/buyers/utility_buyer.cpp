// A buyer takes the contract with the highest payoff, and the larger one in a tie.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include <boost/math/tools/toms748_solve.hpp>
#include <fmt/format.h>

#include "contractlab/models/buyers/boundary_checks.hpp"
#include "contractlab/models/buyers/buyers.hpp"
#include "contractlab/models/distributions/atoms.hpp"

namespace contractlab::detail {
namespace {

// It stands in for the type 0, at which many payoffs are undefined or the same for all contracts.
constexpr double kLowestType = 1e-15;
constexpr double kPayoffRounding = 4 * std::numeric_limits<double>::epsilon();

class UtilityBuyer final : public WrittenBuyer {
 public:
  explicit UtilityBuyer(const Parameters& keys)
      : WrittenBuyer(keys, {keys, "payoff", {"x", "theta"}}, false) {
    may_refuse_at_top = true;
  }

  double boundary(double x, double y) const override;

  double payoff(const Formula::Calls& calls, double x, double type) const {
    const double value = calls({x * top(), type * top()});
    if (!(std::abs(value) < 1e150)) refuse(value, x, type);
    return value;
  }

 private:
  [[noreturn, gnu::noinline]] void refuse(double value, double x, double type) const {
    rule().fail(fmt::format("must be finite, but is {} at x = {:.8g}, theta = {:.8g}",
                            shown_value(value), x * top(), type == kLowestType ? 0 : type * top()));
  }
};

// What one type gains by taking the larger of two contracts.
struct Gain {
  double type;
  double amount;
  double rounding;
};

// The lowest type who gains, between one who does not and one who does. A gain within rounding of 0
// ends the search, unless types that are a little lower are indifferent too.
template <typename GainOf>
double lowest_taker(GainOf gain_of, Gain low, Gain high, double widest_doubt) {
  constexpr double kNearlyNothing = 1e-150;
  const double slope = (high.amount - low.amount) / (high.type - low.type);
  const auto amount = [&](double type) {
    const Gain here = gain_of(type);
    const double rounding = here.rounding / 2 + kPayoffRounding / 2 * slope * type;
    if (std::abs(here.amount) <= rounding && 8 * rounding < widest_doubt * slope) {
      const double lower = std::max(low.type, type - 8 * rounding / slope);
      if (gain_of(lower).amount < -rounding) return 0.0;
      widest_doubt = 0;
    }
    return here.amount == 0 ? kNearlyNothing : here.amount;
  };
  std::uintmax_t iterations = 300;
  const auto is_found = [](double from, double to) { return to - from <= kPayoffRounding * to; };
  return boost::math::tools::toms748_solve(amount, low.type, high.type, low.amount,
                                           std::max(high.amount, kNearlyNothing), is_found,
                                           iterations)
      .first;
}

double UtilityBuyer::boundary(double x, double y) const {
  const auto gain_of = [&, calls = rule().calls()](double type) {
    const double smaller = payoff(calls, x, type);
    return Gain{type, payoff(calls, y, type) - smaller, kPayoffRounding * std::abs(smaller)};
  };
  // Payoffs often have their corners where the type is the contract.
  Gain low = gain_of(std::max(y, kLowestType));
  Gain high = low;
  if (high.amount < 0) {
    high = gain_of(1);
    if (high.amount < 0) return -high.amount <= high.rounding ? kBelowTop : 1;
  }
  for (const double type : {x, kLowestType}) {
    if (low.amount >= 0 && type >= kLowestType) high = std::exchange(low, gain_of(type));
  }
  if (low.amount >= 0) return 0;
  return std::min(lowest_taker(gain_of, low, high, kSameBoundary / (y - x)), kBelowTop);
}

constexpr int kProbedContracts = 64;
constexpr int kProbedTypes = 256;

std::string named(const UtilityBuyer& buyer, double x) {
  return x == 0 ? "nothing (x = 0)" : fmt::format("x = {:.6g}", x * buyer.top());
}

// Once a type likes the larger of two contracts as well as the smaller, every higher type must.
void check_single_crossing(const Parameters& keys, const UtilityBuyer& buyer) {
  const std::vector<double> contracts = probed_contracts(steps_for(keys, kProbedContracts));
  std::vector<double> types = probed_contracts(steps_for(keys, kProbedTypes));
  types.front() = kLowestType;
  const Formula::Calls calls = buyer.rule().calls();
  std::vector<std::vector<double>> payoffs;
  for (const double x : contracts) {
    std::vector<double>& row = payoffs.emplace_back();
    for (const double type : types) row.push_back(buyer.payoff(calls, x, type));
  }
  // From the top down, so that a counterexample has contracts far apart.
  for (std::size_t j = contracts.size(); j-- > 1;) {
    for (std::size_t i = 0; i < j; ++i) {
      std::optional<std::size_t> keenest;
      const auto gain = [&](std::size_t k) { return payoffs[j][k] - payoffs[i][k]; };
      for (std::size_t k = 0; k < types.size(); ++k) {
        if (gain(k) >= (keenest ? gain(*keenest) : 0)) keenest = k;
        if (!keenest || gain(k) >= -1e-12 * std::abs(payoffs[i][k])) continue;
        buyer.rule().fail(fmt::format(
            "lacks single crossing: theta = {:.6g} takes {} over {}, but the higher type theta = "
            "{:.6g} prefers {}",
            *keenest == 0 ? 0 : types[*keenest] * buyer.top(), named(buyer, contracts[j]),
            named(buyer, contracts[i]), types[k] * buyer.top(), named(buyer, contracts[i])));
      }
    }
  }
}

void check_utility(const Parameters& keys, const UtilityBuyer& buyer) {
  check_single_crossing(keys, buyer);
  const ProbeRows rows = probe_boundaries(buyer, steps_for(keys, kProbedContracts));
  const auto is_refused = [](const auto& row) { return row.empty() || row.front().g == 1; };
  if (std::ranges::all_of(rows, is_refused)) {
    buyer.rule().fail(
        "every type prefers x = 0, which is buying nothing, to every contract; to give it a payoff "
        "of its own, write x > 0 ? ... : 0");
  }
  // A menu's value is summed over neighbours, so no buyer may pass over a contract in this way.
  if (const auto disorder = find_disorder(rows, 1e-8)) {
    const auto& [below, above] = *disorder;
    buyer.rule().fail(fmt::format(
        "must have a single peak in x, but theta = {:.6g} likes {} less than both {} and {}",
        (below.g + above.g) / 2 * buyer.top(), named(buyer, below.y), named(buyer, below.x),
        named(buyer, above.y)));
  }
  if (buyer.has_stated_holder) check_holder(keys, buyer, rows);
}

}  // namespace

std::shared_ptr<const Buyer> read_utility_buyer(const Parameters& keys,
                                                const Distributions& /*kinds*/) {
  auto buyer = std::make_shared<UtilityBuyer>(keys);
  check_unless_passed(keys, *buyer, [&] { check_utility(keys, *buyer); });
  return buyer;
}

}  // namespace contractlab::detail
