#include "contractlab/models/samples/choose_bins.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "contractlab/models/distributions/histogram.hpp"
#include "contractlab/models/optimum/optimum.hpp"

namespace contractlab::detail {
namespace {

constexpr double kClose = 0.95 * kBinningError;  // leaves room for rough optima and rounded prices

// Shares of the best revenue on the rows.
struct Misfit {
  double misstated;  // by the optimum of the bins
  double forgone;    // on the rows, by the best menu of the bins

  double worst() const { return std::max(misstated, forgone); }
};

class Binner {
 public:
  Binner(const std::shared_ptr<const Rows>& rows, const Buyer& buyer, int offers)
      : rows_(rows.get()),
        market_(market_for(buyer, rows, offers)),
        best_(rough_optimum(market_)) {}

  double best() const { return best_.value; }

  Misfit misfit(const std::vector<double>& edges, const std::vector<Count>& counts) const {
    const std::vector<double> weights(counts.begin(), counts.end());
    const Optimum binned = rough_optimum(
        market_for(market_.buyer(), std::make_shared<Histogram>(edges, weights), market_.offers()));
    return {std::abs(binned.value / best() - 1), 1 - market_.value(binned.contracts) / best()};
  }

  // Equal bins, and edges at the best menu's boundaries, where the CDF is then exact.
  std::vector<double> first_edges(std::size_t bins) const {
    std::vector<double> edges;
    for (const Interval region : market_.buyer().regions(best_.contracts)) {
      for (const double end : {region.low, region.high}) {
        // Clear of a price point, and deaf to the optimum's last digits.
        const double edge = static_cast<float>(end * (1 - 1e-6));
        const double previous = edges.empty() ? 0 : edges.back();
        if (end < 1 && edge > previous * (1 + 1e-6) + kNarrowestBin) edges.push_back(edge);
      }
    }
    const std::vector<double> boundaries = edges;
    for (const double edge : equal_edges(bins)) {
      const auto leaves_sliver = [&](double boundary) {
        return std::abs(edge - boundary) * static_cast<double>(bins) < 0.5;
      };
      if (edge == 0 || edge == 1 || std::ranges::none_of(boundaries, leaves_sliver)) {
        edges.push_back(edge);
      }
    }
    std::ranges::sort(edges);
    return edges;
  }

  // Halves bins until spreading any one's rows over it moves revenue by about `tolerance` at most.
  std::vector<double> refined(const std::vector<double>& edges, double tolerance) const {
    std::vector<double> finer = {0};
    std::vector<double> ahead(edges.rbegin(), edges.rend() - 1);
    while (!ahead.empty()) {
      if (is_fine({finer.back(), ahead.back()}, tolerance)) {
        finer.push_back(ahead.back());
        ahead.pop_back();
      } else {
        ahead.push_back((finer.back() + ahead.back()) / 2);
      }
    }
    return finer;
  }

 private:
  // Either no row moves far, or the CDF is nowhere far from the rows' own.
  bool is_fine(Interval bin, double tolerance) const {
    const Buyer& buyer = market_.buyer();
    const double width = bin.high - bin.low;
    const double scale = std::min(buyer.is_priced() ? bin.low : 0.25, buyer.reach());
    if (width <= std::max(tolerance * scale, 2 * kNarrowestBin)) return true;

    const double stake = buyer.is_priced() ? bin.high : market_.offers() * buyer.revenue(bin.high);
    const double allowed = tolerance * best() / std::abs(stake);
    const double bottom = rows_->cdf(bin.low);
    const double mass = rows_->cdf(bin.high) - bottom;
    if (mass <= allowed) return true;
    const std::vector<double>& values = rows_->values();
    double below = bottom;
    for (auto value = std::ranges::lower_bound(values, bin.low);
         value != values.end() && *value <= bin.high; ++value) {
      const double line = bottom + mass * (*value - bin.low) / width;
      const double above = rows_->cdf(std::max(*value, kNarrowestBin));
      if (line - below > allowed || above - line > allowed) return false;
      below = above;
    }
    return true;
  }

  const Rows* rows_;
  Market market_;
  Optimum best_;
};

}  // namespace

Optimum rough_optimum(const Market& market) { return find_optimum(market, kBinningError / 50); }

BinChoice choose_bins(const std::shared_ptr<const Rows>& rows, const std::vector<Count>& equal,
                      const Buyer& buyer, int offers, bool is_part) {
  constexpr double kMostForgoneOnEqualBins = 0.05;
  constexpr double kAim = kBinningError / 2;
  const Binner binner(rows, buyer, offers);
  const std::vector<double> plain = equal_edges(equal.size());
  BinChoice choice;
  if (binner.best() <= 0) return choice;

  Misfit least = binner.misfit(plain, equal);
  choice.is_close = least.misstated <= kClose;
  if (choice.is_close && least.forgone <= kMostForgoneOnEqualBins &&
      (!is_part || binner.refined(plain, 2 * kBinningError) == plain)) {
    return choice;
  }

  std::vector<double> edges = binner.first_edges(equal.size());
  for (int halvings = is_part ? 4 : 0; halvings <= 10; ++halvings) {
    std::vector<double> finer = binner.refined(edges, std::ldexp(8 * kBinningError, -halvings));
    if (finer.size() > kMostBins) break;
    if (finer == edges && !choice.edges.empty()) continue;
    edges = std::move(finer);
    const Misfit misfit = binner.misfit(edges, rows->count_between(edges));
    const bool is_close = misfit.misstated <= kClose;
    if (is_close == choice.is_close ? choice.edges.empty() || misfit.worst() < least.worst()
                                    : is_close) {
      choice = {edges, is_close};
      least = misfit;
    }
    if (!choice.edges.empty() && least.worst() <= kAim) break;
  }
  return choice;
}

}  // namespace contractlab::detail
