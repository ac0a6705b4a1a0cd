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

  double payoff(double x, double type) const {
    const double value = rule()({x * top(), type * top()});
    if (!(std::abs(value) < 1e150)) {
      rule().fail(fmt::format("must be finite, but is {} at x = {:.8g}, theta = {:.8g}",
                              shown_value(value), x * top(),
                              type == kLowestType ? 0 : type * top()));
    }
    return value;
  }

  double boundary(double x, double y) const override {
    // It is never 0, so that a search goes on to the lowest type that is indifferent.
    const auto gain = [&](double type) {
      const double difference = payoff(y, type) - payoff(x, type);
      return difference == 0 ? 1e-150 : difference;
    };
    Interval types = {kLowestType, 1};
    Interval gains = {gain(types.low), gain(types.high)};
    if (gains.high < 0) return is_indifferent(x, y, 1) ? kBelowTop : 1;
    if (gains.low > 0) return 0;
    // Payoffs often have their corners where the type is the contract.
    for (const double corner : {x, y}) {
      if (corner <= types.low || corner >= types.high) continue;
      const double there = gain(corner);
      (there < 0 ? types.low : types.high) = corner;
      (there < 0 ? gains.low : gains.high) = there;
    }
    std::uintmax_t iterations = 300;
    const auto is_found = [](double low, double high) {
      return high - low <= kPayoffRounding * high;
    };
    const auto found = boost::math::tools::toms748_solve(gain, types.low, types.high, gains.low,
                                                         gains.high, is_found, iterations);
    return std::min(found.first, kBelowTop);
  }

 private:
  bool is_indifferent(double x, double y, double type) const {
    const double smaller = payoff(x, type);
    return smaller - payoff(y, type) <= kPayoffRounding * std::abs(smaller);
  }
};

constexpr int kProbedContracts = 64;
constexpr int kProbedTypes = 256;

std::string named(const UtilityBuyer& buyer, double x) {
  return x == 0 ? "nothing (x = 0)" : fmt::format("x = {:.6g}", x * buyer.top());
}

// Once a type likes the larger of two contracts as well as the smaller, every higher type must.
void check_single_crossing(const UtilityBuyer& buyer) {
  const std::vector<double> contracts = probed_contracts(kProbedContracts);
  std::vector<double> types = probed_contracts(kProbedTypes);
  types.front() = kLowestType;
  std::vector<std::vector<double>> payoffs;
  for (const double x : contracts) {
    std::vector<double>& row = payoffs.emplace_back();
    for (const double type : types) row.push_back(buyer.payoff(x, type));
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
  check_single_crossing(buyer);
  const ProbeRows rows = probe_boundaries(buyer, kProbedContracts);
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
  check_unless_passed(*buyer, [&] { check_utility(keys, *buyer); });
  return buyer;
}

}  // namespace contractlab::detail
