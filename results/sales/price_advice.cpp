#include "contractlab/results/sales/price_advice.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/sales/shares.hpp"

namespace contractlab::detail {
namespace {

// Of equal margins, the lowest price above the cost has the best hope of a sale.
std::size_t most_earning(const SalesLog& log, const std::vector<double>& shares, double cost) {
  const auto margin = [&](std::size_t i) { return (log[i].price - cost) * shares[i]; };
  std::size_t best = 0;
  for (std::size_t i = 1; i < log.size(); ++i) {
    if (margin(i) > margin(best) || (margin(i) == margin(best) && log[best].price <= cost)) {
      best = i;
    }
  }
  return best;
}

}  // namespace

PriceAdvice advise(const SalesLog& log, double cost, std::optional<Count> visitors) {
  constexpr int kDraws = 10'000;
  if (!(cost >= 0 && cost <= 1e15)) {
    throw InputError(fmt::format("cost: must be from 0 to 1e15, not {}", cost));
  }
  // Near a peak, margins are closer than a prior for each price alone expects. At full weight, a
  // chance of 70% among ten prices comes true only half of the time.
  const double weight = std::clamp(2.5 / static_cast<double>(log.size()), 0.25, 1.0);
  std::vector<int> wins(log.size());
  RandomStream random({});
  for (int draw = 0; draw < kDraws; ++draw) {
    ++wins[most_earning(log, drawn_shares(log, random, weight), cost)];
  }

  const std::vector<double> shares = pooled_shares(log);
  PriceAdvice advice = {cost, {}, most_earning(log, shares, cost)};
  for (std::size_t i = 0; i < log.size(); ++i) {
    const Interval own = share_interval(log[i]);
    const Interval range = {std::min(own.low, shares[i]), std::max(own.high, shares[i])};
    const auto margin_at = [&](double share) { return (log[i].price - cost) * share + 0.0; };
    const auto [low, high] = std::minmax({margin_at(range.low), margin_at(range.high)});
    advice.prices.push_back({log[i],
                             shares[i],
                             range,
                             margin_at(shares[i]),
                             {low, high},
                             static_cast<double>(wins[i]) / kDraws});
  }
  if (visitors) advice.plan = plan_next_period(advice, *visitors);
  return advice;
}

}  // namespace contractlab::detail
