#include "contractlab/models/sales/shares.hpp"

#include <cmath>

#include <boost/random/beta_distribution.hpp>

namespace contractlab::detail {
namespace {

// Pools adjacent violators, weighted by their visitors.
std::vector<double> pooled(const SalesLog& log, const std::vector<double>& sales) {
  struct Run {
    double sales;
    double visitors;
    std::size_t end;

    double share() const { return sales / visitors; }
  };
  std::vector<Run> runs;
  for (std::size_t i = 0; i < log.size(); ++i) {
    Run run = {sales[i], static_cast<double>(log[i].shown), i + 1};
    for (; !runs.empty() && runs.back().share() < run.share(); runs.pop_back()) {
      run.sales += runs.back().sales;
      run.visitors += runs.back().visitors;
    }
    runs.push_back(run);
  }
  std::vector<double> shares;
  for (const Run& run : runs) shares.resize(run.end, run.share());
  return shares;
}

}  // namespace

std::vector<double> pooled_shares(const SalesLog& log) {
  std::vector<double> sales;
  for (const TriedPrice& tried : log) sales.push_back(static_cast<double>(tried.sold));
  return pooled(log, sales);
}

std::vector<double> drawn_shares(const SalesLog& log, RandomStream& random, double weight) {
  // The prior is one visitor who buys at the whole log's rate. Where few buy, a flat prior would
  // flatter the high prices.
  double all_sold = 0.5;
  double all_shown = 1;
  for (const TriedPrice& tried : log) {
    all_sold += static_cast<double>(tried.sold);
    all_shown += static_cast<double>(tried.shown);
  }
  const double rate = all_sold / all_shown;
  std::vector<double> sales;
  for (const TriedPrice& tried : log) {
    const auto sold = static_cast<double>(tried.sold);
    const auto shown = static_cast<double>(tried.shown);
    boost::random::beta_distribution<> share(weight * sold + rate,
                                             weight * (shown - sold) + (1 - rate));
    sales.push_back(shown * share(random));
  }
  return pooled(log, sales);
}

Interval share_interval(const TriedPrice& tried) {
  constexpr double kZ = 1.959963984540054;
  const auto shown = static_cast<double>(tried.shown);
  const auto end = [&](double side) {
    const double sold = static_cast<double>(tried.sold) + side / 2;
    const double radius = kZ * std::sqrt(sold * (1 - sold / shown) + kZ * kZ / 4);
    return (sold + kZ * kZ / 2 + side * radius) / (shown + kZ * kZ);
  };
  return {tried.sold == 0 ? 0 : end(-1), tried.sold == tried.shown ? 1 : end(1)};
}

}  // namespace contractlab::detail
