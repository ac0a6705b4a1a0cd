#include "contractlab/models/features/linear_types.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include <fmt/format.h>

#include "contractlab/models/distributions/cdf_table.hpp"
#include "contractlab/models/settings/amounts.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

double narrowest_scale(const Noise& noise) {
  double narrowest = HUGE_VAL;
  for (const Noise::Part& part : noise.parts()) {
    narrowest = std::min(narrowest, part.is_smooth() ? part.scale : 0);
  }
  return narrowest;
}

// Across a cell this narrow, a smooth noise's share is a polynomial of the mean, to 1e-13. So the
// rows in a cell may be spread over its Chebyshev points, by Lagrange's weights.
void spread_over_nodes(std::span<const double> means, std::span<const double> shares, double width,
                       std::vector<double>& nodes, std::vector<double>& weights) {
  std::map<double, AtNodes> cells;
  for (std::size_t row = 0; row < means.size(); ++row) {
    const double cell = std::floor(means[row] / width);
    const double place = 2 * (means[row] / width - cell) - 1;
    AtNodes terms = {};
    double sum = 0;
    for (std::size_t i = 0; i < kNodes; ++i) {
      const double sign = (i % 2 == 0 ? 1 : -1) * (i == 0 || i + 1 == kNodes ? 0.5 : 1);
      sum += terms[i] = sign / (place == kNodePlaces[i] ? 1e-100 : place - kNodePlaces[i]);
    }
    AtNodes& own = cells[cell];
    for (std::size_t i = 0; i < kNodes; ++i) own[i] += shares[row] * terms[i] / sum;
  }
  for (const auto& [cell, own] : cells) {
    for (std::size_t i = 0; i < kNodes; ++i) {
      nodes.push_back(width * (cell + (kNodePlaces[i] + 1) / 2));
      weights.push_back(own[i]);
    }
  }
}

}  // namespace

LinearTypes::LinearTypes(std::shared_ptr<const Pool> pool, std::vector<double> coefficients,
                         double top, Noise noise, double unit_cost)
    : pool_(std::move(pool)),
      coefficients_(std::move(coefficients)),
      top_(top),
      means_(pool_->rows()),
      noise_(std::move(noise)),
      unit_cost_(unit_cost) {
  for (std::size_t row = 0; row < means_.size(); ++row) means_[row] = mean_of(pool_->row(row));
}

double LinearTypes::mean_of(std::span<const double> features) const {
  return std::inner_product(features.begin(), features.end(), coefficients_.begin() + 1,
                            coefficients_[0]) /
         top_;
}

std::vector<double> LinearTypes::best_prices(std::span<const double> rows) const {
  std::vector<double> prices;
  for (; !rows.empty(); rows = rows.subspan(pool_->dimension())) {
    prices.push_back(noise_.best_price(mean_of(rows.first(pool_->dimension())), unit_cost_).price);
  }
  return prices;
}

std::shared_ptr<const LinearTypes> LinearTypes::read(const Parameters& keys,
                                                     std::shared_ptr<const Pool> pool,
                                                     double unit_cost) {
  if (lower_case(keys.text("kind")) != "linear") {
    keys.fail("kind", "must be 'linear' in a market with features, or they would have no effect");
  }
  keys.allow_only({"kind", "intercept", "slopes", "noise"});
  refuse_money(keys, "intercept");
  const double intercept = keys.number("intercept", {-1e15, 1e15}, 0);
  std::vector<double> slopes = keys.numbers("slopes", {-1e15, 1e15});
  if (slopes.size() != pool->dimension()) {
    keys.fail("slopes", fmt::format("has {} for {}", counted(std::ssize(slopes), "slope"),
                                    counted(static_cast<Count>(pool->dimension()), "feature")));
  }
  Noise noise =
      keys.has("noise") ? Noise::read(keys.table("noise")).divided_by(top_amount(keys)) : Noise();
  if (noise.parts().size() * pool->rows() > kMostPoolNumbers) {
    keys.fail("noise",
              fmt::format("its parts times the rows are above the limit of {}", kMostPoolNumbers));
  }
  slopes.insert(slopes.begin(), intercept);
  return std::make_shared<LinearTypes>(std::move(pool), std::move(slopes), top_amount(keys),
                                       std::move(noise), unit_cost);
}

std::shared_ptr<const LinearTypes> LinearTypes::toward(const LinearTypes& other,
                                                       double share) const {
  std::vector<double> coefficients(coefficients_.size());
  std::ranges::transform(coefficients_, other.coefficients_, coefficients.begin(),
                         [&](double from, double to) { return std::lerp(from, to, share); });
  std::vector<Noise::Part> parts = noise_.parts();
  for (Noise::Part& part : parts) part.weight *= 1 - share;
  for (Noise::Part part : other.noise_.parts()) {
    part.weight *= share;
    const auto same = std::ranges::find_if(parts, [&](const Noise::Part& own) {
      return own.shape == part.shape && own.location == part.location && own.scale == part.scale &&
             !own.table;
    });
    same != parts.end() ? void(same->weight += part.weight) : parts.push_back(part);
  }
  return std::make_shared<LinearTypes>(pool_, std::move(coefficients), top_,
                                       Noise(std::move(parts)), unit_cost_);
}

const LinearTypes::Optima& LinearTypes::optima() const {
  std::call_once(has_optima_, [this] {
    optima_.values.reserve(means_.size());
    long double sum = 0;  // so that a million rows leave the mean its last digits
    for (std::size_t row = 0; row < means_.size(); ++row) {
      const auto [price, value] = noise_.best_price(means_[row], unit_cost_);
      sum += pool_->shares()[row] * optima_.values.emplace_back(value);
      if (price == 1 && value > 0) optima_.share_at_top += pool_->shares()[row];
    }
    optima_.mean = static_cast<double>(sum);
  });
  return optima_;
}

const LinearTypes::Summary& LinearTypes::summary() const {
  std::call_once(has_summary_, [this] {
    auto& [means, shares, shares_from, moments_from] = summary_;
    const double width = narrowest_scale(noise_) / 2;
    const auto [low, high] = std::ranges::minmax(means_);
    if (kNodes * (high - low + width) < width * static_cast<double>(means_.size())) {
      return spread_over_nodes(means_, pool_->shares(), width, means, shares);
    }
    std::vector<std::pair<double, double>> rows;
    for (std::size_t row = 0; row < means_.size(); ++row) {
      rows.emplace_back(means_[row], pool_->shares()[row]);
    }
    std::ranges::sort(rows);
    for (const auto& [mean, share] : rows) {
      if (means.empty() || mean != means.back()) {
        means.push_back(mean);
        shares.push_back(0);
      }
      shares.back() += share;
    }
    shares_from.resize(means.size() + 1);
    moments_from.resize(means.size() + 1);
    long double share = 0;
    long double moment = 0;
    for (std::size_t i = means.size(); i-- > 0;) {
      shares_from[i] = static_cast<double>(share += shares[i]);
      moments_from[i] = static_cast<double>(moment += shares[i] * means[i]);
    }
  });
  return summary_;
}

Noise::At LinearTypes::blind_at(double x) const {
  const Summary& rows = summary();
  const auto first_from = [&](double mean) {
    return std::ranges::lower_bound(rows.means, mean) - rows.means.begin();
  };
  Noise::At sum = {};
  for (const Noise::Part& part : noise_.parts()) {
    // A row with this mean always buys, if the part has ends.
    const double sure = x - part.location;
    if (part.shape == Noise::Shape::kAtom) {
      sum.share += part.weight * rows.shares_from[first_from(sure - kOnAtom)];
    } else if (part.shape == Noise::Shape::kUniform) {
      const auto first = first_from(sure - part.scale);
      const auto past = first_from(sure);
      const double between = rows.shares_from[first] - rows.shares_from[past];
      const double moment = rows.moments_from[first] - rows.moments_from[past];
      sum.share += part.weight * (rows.shares_from[first] + (moment - sure * between) / part.scale);
      sum.density += part.weight * between / part.scale;
    } else {
      for (std::size_t i = 0; i < rows.means.size(); ++i) {
        const Noise::At own = part.at(x - rows.means[i]);
        sum.share += part.weight * rows.shares[i] * own.share;
        sum.density += part.weight * rows.shares[i] * own.density;
      }
    }
  }
  return {std::clamp(sum.share, 0.0, 1.0), std::clamp(1 - sum.share, 0.0, 1.0),
          std::max(sum.density, 0.0)};
}

double LinearTypes::cdf(double x) const {
  return x <= 0 || x >= 1 ? std::clamp(x, 0.0, 1.0) : blind_at(x).below;
}

double LinearTypes::density(double x) const { return blind_at(x).density; }

std::vector<double> LinearTypes::jumps() const {
  std::vector<double> points;
  for (const Atom& atom : atoms()) {
    if (atom.is_inside() && (points.empty() || atom.type != points.back())) {
      points.push_back(atom.type);
    }
  }
  return points;
}

std::vector<Atom> LinearTypes::atoms() const {
  std::vector<Atom> all;
  const auto add = [&](double place, double weight) {
    const Summary& rows = summary();
    for (std::size_t i = 0; i < rows.means.size(); ++i) {
      const Atom atom = {rows.means[i] + place, weight * rows.shares[i]};
      if (atom.type > kOnAtom && atom.type < 1 - kOnAtom && atom.share > 0) all.push_back(atom);
    }
  };
  for (const Noise::Part& part : noise_.parts()) {
    if (part.shape == Noise::Shape::kAtom) add(part.location, part.weight);
    if (!part.table) continue;
    for (const Atom& atom : atoms_of(*part.table)) {
      if (atom.is_inside()) add(part.location + atom.type * part.scale, part.weight * atom.share);
    }
  }
  if (const double below = blind_at(2 * kOnAtom).below; below > 0) all.push_back({0, below});
  if (const double above = blind_at(1).share; above > 0) {
    all.push_back({1, above, Ties::kDearer, true});
  }
  std::ranges::stable_sort(all, {}, &Atom::type);
  return all;
}

bool LinearTypes::is_smooth() const { return narrowest_scale(noise_) >= kNarrowestHump; }

}  // namespace contractlab::detail
