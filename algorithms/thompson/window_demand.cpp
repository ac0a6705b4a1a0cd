// Items whose windows overlap could be spread to cover more, so only menus with separate windows
// are offered. Each item then sells to the share of buyers that the curve gives for its place.

#include <algorithm>
#include <cmath>

#include "contractlab/algorithms/thompson/demand.hpp"

namespace contractlab::detail::thompson {
namespace {

// line(u) + curve(offset + u), over the line's own range.
void add_shifted(const Polyline& line, const Polyline& curve, double offset, Polyline& sum) {
  sum.clear();
  std::size_t piece = curve.piece_at(offset);
  for (std::size_t i = 0; i < line.size(); ++i) {
    for (; i > 0 && piece + 2 < curve.size() && curve.x[piece + 1] - offset < line.x[i]; ++piece) {
      const double u = curve.x[piece + 1] - offset;
      if (u > sum.x.back()) sum.add(u, line.on(i - 1, u) + curve.y[piece + 1]);
    }
    sum.add(line.x[i], line.y[i] + curve.on(piece, offset + line.x[i]));
  }
}

// The most that the line has reached by each place.
void running_best(const Polyline& line, Polyline& best) {
  best.clear();
  best.add(line.x.front(), line.y.front());
  for (std::size_t i = 1; i < line.size(); ++i) {
    const double record = best.y.back();
    if (line.y[i] <= record) continue;
    const double passes = line.x[i - 1] + (record - line.y[i - 1]) / line.slope(i - 1);
    if (passes > best.x.back() && passes < line.x[i]) best.add(passes, record);
    best.add(line.x[i], line.y[i]);
  }
  if (best.x.back() < line.x.back()) best.add(line.x.back(), best.y.back());
}

// Where the line is highest, up to `limit`.
double highest_place(const Polyline& line, double limit) {
  double place = limit;
  double height = line(limit);
  for (std::size_t i = 0; i < line.size() && line.x[i] < limit; ++i) {
    if (line.y[i] <= height) continue;
    place = line.x[i];
    height = line.y[i];
  }
  return place;
}

class WindowDemand final : public Demand {
 public:
  explicit WindowDemand(const Shop& shop)
      : reach_(shop.buyer().reach()),
        overhang_(shop.has_atoms() ? reach_ / 2 : 0),
        scale_(shop.has_atoms() ? 1 : std::min(1.0, reach_ / kNarrowReach)),
        margin_(1 - shop.unit_cost()),
        sums_(shop.offers()) {}

  Belief prior() const override {
    return Belief::of_curve({reach_ - overhang_, 1 - reach_ + overhang_}, 2 * reach_, overhang_ > 0,
                            scale_);
  }

  int informative_trials() const override {
    constexpr double kShareToRead = 0.02;
    return static_cast<int>(
        std::clamp(kShareToRead / (1 - spare_room() + 2 * overhang_), 1.0, 8.0));
  }

  double place(std::span<const double> contracts, std::size_t position) const override {
    return contracts[position];
  }

  void read(std::span<const double> contracts, const Sales& sales, Belief& belief) const override {
    for (std::size_t i = 0; i < contracts.size(); ++i) {
      belief.read(contracts[i], sales.counts[i], sales.buyers);
    }
  }

  // A window gains only the buyers whom its ends pass. The gains are capped at random, since the
  // widest gaps would otherwise always outbid those beside the peak.
  void optimistic_curve(const Polyline& mean, double noise, RandomStream& random,
                        Polyline& optimistic) const override {
    const double most = scale_ * std::pow(noise / std::sqrt(scale_), 0.8 * random.uniform());
    split_pieces(mean, random, optimistic, [&](std::size_t piece) {
      const double higher = std::max(mean.y[piece], mean.y[piece + 1]);
      const double passed = std::min(mean.x[piece + 1] - mean.x[piece], 2 * reach_);
      const double density = std::max(1.0, higher / (2 * reach_));
      return higher + std::min(most, random.uniform() * passed * density);
    });
    // A crowd at the very end shows in no other reading.
    for (double* end : {&optimistic.y.front(), &optimistic.y.back()}) {
      if (random.uniform() < 0.1) *end += 2 * most;
    }
  }

  double value(const Polyline& shares, std::span<const double> contracts) const override {
    double sum = 0;
    for (const double x : contracts) sum += shares(x);
    return margin_ * sum;
  }

  // Exact. It carries the best sum so far from item to item, as a function of u.
  Contracts best(const Polyline& shares, const Starts& /*starts*/, double /*tolerance*/,
                 RandomStream& /*random*/) override {
    double room = spare_room();
    best_ = {{0, room}, {0, 0}};
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      add_shifted(best_, shares, packed(k), sums_[k]);
      running_best(sums_[k], best_);
    }
    Contracts menu(sums_.size());
    for (std::size_t k = menu.size(); k-- > 0;) {
      room = highest_place(sums_[k], room);
      menu[k] = packed(k) + room;
    }
    return menu;
  }

  Contracts any(const Polyline& /*shares*/, const Contracts& /*leader*/,
                RandomStream& random) const override {
    Contracts menu(sums_.size());
    for (double& u : menu) u = random.uniform() * spare_room();
    std::ranges::sort(menu);
    for (std::size_t k = 0; k < menu.size(); ++k) menu[k] += packed(k);
    return menu;
  }

 private:
  // Item k lies at packed(k) + u, and the windows are separate if u never falls with k.
  double packed(std::size_t k) const { return reach_ * static_cast<double>(2 * k + 1) - overhang_; }
  double spare_room() const {
    return 1 - 2 * reach_ * static_cast<double>(sums_.size()) + 2 * overhang_;
  }

  double reach_;
  // How far a window may reach beyond [0, 1]. Otherwise an atom at an end would show at one single
  // place of the curve, where its readings are merged with those beside it.
  double overhang_;
  // A narrow window's share varies as little as it is small. A prior that allowed far more would
  // smooth no reading with its neighbours, and regret would be linear.
  double scale_;
  double margin_;               // of a sale
  std::vector<Polyline> sums_;  // the most that items 0 to k can sell, by the u of item k
  Polyline best_;
};

}  // namespace

std::unique_ptr<Demand> window_demand(const Shop& shop) {
  return std::make_unique<WindowDemand>(shop);
}

}  // namespace contractlab::detail::thompson
