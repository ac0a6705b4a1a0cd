// Each boundary of a menu reads the CDF: those below it took a smaller contract, or nothing.

#include <cmath>
#include <utility>

#include "contractlab/algorithms/thompson/landscape.hpp"

namespace contractlab::detail::thompson {
namespace {

constexpr int kSurveyStrata = 10;  // and one more for each offer
constexpr double kFirstStep = 0.01;

void tidy(Contracts& contracts) {
  for (double& x : contracts) x = std::clamp(x, kSameBoundary, 1.0);
  std::ranges::sort(contracts);
  contracts.erase(std::unique(contracts.begin(), contracts.end()), contracts.end());
}

// A contract beside this one of the menu, or beside 0 if the position is past its end.
double beside(const Contracts& menu, std::size_t position, RandomStream& random) {
  const double offset = 2 * random.uniform() - 1;
  return std::abs((position < menu.size() ? menu[position] : 0) + 0.1 * offset * offset * offset);
}

class CdfDemand final : public Demand {
 public:
  CdfDemand(const Buyer& buyer, int offers) : buyer_(buyer), offers_(offers) {}

  Belief prior() const override { return Belief::of_cdf(); }

  double place(std::span<const double> contracts, std::size_t position) const override {
    return boundary_of(buyer_, position > 0 ? contracts[position - 1] : 0, contracts[position]);
  }

  void read(std::span<const double> contracts, const Sales& sales, Belief& belief) const override {
    Count below = sales.buyers;
    for (std::size_t i = contracts.size(); i-- > 0;) {
      below -= sales.counts[i];
      belief.read(place(contracts, i), below, sales.buyers);
    }
  }

  // Most of each piece's buyers are at its upper end. The best price would be at that end, but a
  // reading in the middle tells more, so strong optimism credits the middle with what the end would
  // earn.
  void optimistic_curve(const Polyline& mean, double /*noise*/, RandomStream& random,
                        Polyline& optimistic) const override {
    const double strength = random.uniform();
    split_pieces(mean, random, optimistic, [&](std::size_t piece) {
      const double luck = random.uniform();
      const double early = luck * luck * luck * luck * (mean.y[piece + 1] - mean.y[piece]);
      const double further =
          (1 - luck) * (1 - mean.x[piece] / mean.x[piece + 1]) * (1 - mean.y[piece]);
      return mean.y[piece] + (1 - strength) * early - strength * further;
    });
  }

  double value(const Polyline& cdf, std::span<const double> contracts) const override {
    return Landscape{buyer_, cdf}.value(contracts);
  }

  // The survey is coarse and random, so over many calls no peak is always missed.
  Contracts best(const Polyline& cdf, const Starts& starts, double tolerance,
                 RandomStream& random) override {
    const Landscape landscape = {buyer_, cdf};
    Contracts menu;
    double most = -HUGE_VAL;
    const auto start_from = [&](Contracts contracts) {
      const double reached = slide(landscape, contracts, tolerance);
      if (reached <= most) return;
      most = reached;
      menu = std::move(contracts);
    };
    for (const Contracts& start : starts) start_from(start);
    start_from(survey(landscape, candidates(cdf, menu, random), offers_));
    if (std::ssize(menu) < offers_) {
      // One more contract may pay only in a range that is too narrow for the survey.
      Contracts more = menu;
      more.push_back(beside(menu, random() % (menu.size() + 1), random));
      tidy(more);
      start_from(std::move(more));
    }
    climb(landscape, menu, kFirstStep * (1 - 0.5 * random.uniform()) * menu.back(), tolerance);
    return menu;
  }

  Contracts any(const Polyline& cdf, const Contracts& leader, RandomStream& random) const override {
    Contracts menu;
    const double kept = random.uniform();
    for (const double x : leader) {
      if (random.uniform() < kept) menu.push_back(x);
    }
    while (std::ssize(menu) < offers_) {
      const double sort = random.uniform();
      if (sort < 0.25) {
        menu.push_back(beside(leader, random() % (leader.size() + 1), random));
      } else {
        const double share = random.uniform();
        menu.push_back(sort < 0.625 ? share : at_quantile(cdf, share, random));
      }
    }
    tidy(menu);
    return menu;
  }

 private:
  // A contract whose boundary may fall at about this quantile.
  double at_quantile(const Polyline& cdf, double share, RandomStream& random) const {
    const auto above = std::lower_bound(cdf.y.begin() + 1, cdf.y.end() - 1, share) - cdf.y.begin();
    const double type = cdf.x[above] - random.uniform() * (cdf.x[above] - cdf.x[above - 1]);
    const double lowest = type > 0 ? boundary_of(buyer_, 0, type) : 0;
    // A contract lies above its boundary, and the first of a menu lies furthest.
    return lowest > 0 ? type + random.uniform() * type * (type / lowest - 1) : share;
  }

  // Points that are spread evenly, and points where the buyers crowd. Half the time, the held menu
  // joins them with a place left free, to find where one more contract would do most.
  Contracts candidates(const Polyline& cdf, const Contracts& held, RandomStream& random) const {
    Contracts points = {1};
    if (random.uniform() < 0.5) {
      const std::size_t left_out =
          std::ssize(held) < offers_ ? held.size() : random() % held.size();
      for (std::size_t i = 0; i <= held.size(); ++i) {
        if (i < held.size() && i != left_out) points.push_back(held[i]);
        points.push_back(beside(held, i, random));
      }
    }
    const int strata = kSurveyStrata + offers_;
    for (int i = 0; i < strata; ++i) {
      const double share = (i + random.uniform()) / strata;
      points.push_back(share);
      points.push_back(at_quantile(cdf, share, random));
    }
    tidy(points);
    return points;
  }

  const Buyer& buyer_;
  int offers_;
};

}  // namespace

std::unique_ptr<Demand> cdf_demand(const Buyer& buyer, int offers) {
  return std::make_unique<CdfDemand>(buyer, offers);
}

}  // namespace contractlab::detail::thompson
