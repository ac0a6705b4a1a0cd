#include "contractlab/models/optimum/survey.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <limits>
#include <numeric>
#include <utility>

#include "contractlab/models/buyers/buyer_facts.hpp"
#include "contractlab/models/optimum/climb.hpp"

namespace contractlab::detail {
namespace {

constexpr int kZoom = 3;
constexpr double kLevel = 1e-14;  // values closer than this share are equal

// The best bundle has no contract that loses, unless all do. The lattice begins above those, since
// it must be finest where a sale earns least.
double break_even(const Buyer& buyer) {
  constexpr int kSteps = 1024;
  const BuyerFacts facts = facts_of(buyer);
  if (!facts.has_unit_cost && !facts.has_own_revenue) return 0;
  int step = 1;
  while (step <= kSteps && buyer.revenue(static_cast<double>(step) / kSteps) <= 0) ++step;
  if (step > kSteps) return 0;
  Interval bracket = {(step - 1.0) / kSteps, static_cast<double>(step) / kSteps};
  while (bracket.high - bracket.low > kFinestStep) {
    const double middle = std::midpoint(bracket.low, bracket.high);
    (buyer.revenue(middle) <= 0 ? bracket.low : bracket.high) = middle;
  }
  return bracket.low;
}

// About what one contract earns, which with outliers may be a tiny part of the range.
double typical_value(const ValueTerms& terms, double lowest) {
  double best = 0;
  for (double margin = 1 - lowest; margin > best && margin > kFinestStep; margin *= 0.75) {
    const auto only = terms.contract(std::min(1.0, lowest + margin));
    best = std::max(best, terms.link({}, only) + terms.close(only));
  }
  return std::clamp(best, 1e-10, 1.0);
}

}  // namespace

Survey::Survey(const Buyer& buyer, const ValueTerms& terms, int offers)
    : terms_(terms),
      lowest_(break_even(buyer)),
      scale_(std::isinf(buyer.reach()) ? typical_value(terms_, lowest_) : 1),
      span_(std::log1p((1 - lowest_) / scale_)),
      size_(std::max(std::llround(span_ * (std::isinf(buyer.reach()) ? 64 : 1024)), 8LL * offers)) {
  Places all(size_ + 1);
  std::iota(all.begin(), all.end(), 0);
  const Chain::Layer contracts = contracts_at(all);
  places_.assign(offers, all);
  chain_ = Chain(terms_, std::vector(offers, contracts));

  // A region that ends at a reach loses buyers as it moves, so there the slack has no bound.
  if (!std::isinf(buyer.reach())) revenue_step_ = std::numeric_limits<double>::infinity();
  double below = buyer.revenue(contracts[0]);
  for (const double x : contracts) {
    const double revenue = buyer.revenue(x);
    revenue_step_ = std::max(revenue_step_, (revenue - below) / (std::abs(revenue) + scale_));
    below = revenue;
  }
}

double Survey::slack(double best) const { return revenue_step_ * (std::abs(best) + scale_); }

Chain::Layer Survey::contracts_at(const Places& places) const {
  Chain::Layer contracts;
  contracts.reserve(places.size());
  for (const std::int64_t place : places) {
    const double x = lowest_ + scale_ * std::expm1(static_cast<double>(place) * fineness());
    contracts.push_back(place == size_ ? 1 : std::clamp(x, kFinestStep, 1.0));
  }
  return contracts;
}

bool Survey::is_peak(std::size_t k, std::size_t i) const {
  const double height = chain_.through(k, i);
  return std::isfinite(height) && (i == 0 || height > chain_.through(k, i - 1)) &&
         (i + 1 == chain_.layers()[k].size() || height >= chain_.through(k, i + 1));
}

std::vector<Optimum> Survey::peaks(std::size_t most) const {
  struct Peak {
    double height;
    std::size_t layer;
    std::size_t candidate;
  };
  std::vector<Peak> found;
  for (std::size_t k = 0; k < places_.size(); ++k) {
    for (std::size_t i = 0; i < places_[k].size(); ++i) {
      if (is_peak(k, i)) found.push_back({chain_.through(k, i), k, i});
    }
  }
  std::ranges::stable_sort(found, std::greater(), &Peak::height);
  std::vector<Optimum> distinct;
  for (const Peak& peak : found) {
    if (distinct.size() == most) break;
    // Equal heights are one bundle seen from two layers, or a plateau.
    const bool repeats = !distinct.empty() && distinct.back().value - peak.height < kLevel * scale_;
    if (!repeats) distinct.push_back(chain_.path_through(peak.layer, peak.candidate));
  }
  return distinct;
}

std::vector<std::size_t> Survey::promising(std::size_t k, const std::vector<double>& best,
                                           double floor, std::size_t breadth) const {
  constexpr std::size_t kLeastBreadth = 8;  // for boundaries that do not rise with the contracts
  const Chain::Layer& layer = chain_.layers()[k];
  const auto height = [&](std::size_t i) { return chain_.through(k, i); };
  const auto is_level = [&](std::size_t i, std::size_t j) {
    return std::abs(height(i) - height(j)) < kLevel * scale_;
  };
  // While the lattice is too coarse to use every offer, a spare contract may lie anywhere. Such a
  // plateau would crowd out the places where a finer lattice has a use for it.
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < layer.size(); ++i) {
    const bool inside = i > 1 && i + 2 < layer.size() && is_level(i - 2, i) && is_level(i, i + 2);
    if (!inside || std::ranges::binary_search(best, layer[i])) kept.push_back(i);
  }
  std::ranges::stable_sort(kept, std::greater(), height);
  const std::size_t above = std::ranges::count_if(kept, [&](auto i) { return height(i) > floor; });
  kept.resize(std::min(kept.size(), std::max(above, kLeastBreadth)));

  // One broad peak must not crowd out the others, nor the places of the other contracts: a finer
  // lattice may split a narrow cluster of types, and move a contract there.
  std::vector<std::size_t> marks;
  std::ranges::copy_if(kept, std::back_inserter(marks), [&](auto i) { return is_peak(k, i); });
  marks.resize(std::min(marks.size(), breadth / 4));
  for (const double contract : best) {
    const std::size_t i = std::ranges::lower_bound(layer, contract) - layer.begin();
    if (i < layer.size() && height(i) > floor) marks.push_back(i);
  }
  kept.resize(std::min(kept.size(), breadth));
  for (const std::size_t i : marks) {
    kept.insert(kept.end(), {i == 0 ? i : i - 1, i, std::min(i + 1, layer.size() - 1)});
  }
  // Among ties, the layers might otherwise keep candidates that make no bundle together.
  kept.push_back(std::ranges::lower_bound(layer, best[k]) - layer.begin());
  std::ranges::sort(kept);
  return kept;
}

void Survey::zoom(double floor, std::size_t breadth) {
  const Optimum best = chain_.best_path();
  size_ *= kZoom;
  revenue_step_ /= kZoom;
  std::vector<Chain::Layer> layers;
  for (std::size_t k = 0; k < places_.size(); ++k) {
    Places finer;
    for (const std::size_t i : promising(k, best.contracts, floor, breadth)) {
      const std::int64_t first = finer.empty() ? 0 : finer.back() + 1;
      const std::int64_t same = kZoom * places_[k][i];
      for (auto place = std::max(first, same - 1); place < same + kZoom && place <= size_;
           ++place) {
        finer.push_back(place);
      }
    }
    layers.push_back(contracts_at(finer));
    places_[k] = std::move(finer);
  }
  chain_.exchange_layers(terms_, layers);
}

}  // namespace contractlab::detail
