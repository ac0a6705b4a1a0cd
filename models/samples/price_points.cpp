#include "contractlab/models/samples/price_points.hpp"

#include <algorithm>

#include "contractlab/models/distributions/histogram.hpp"
#include "contractlab/models/samples/choose_bins.hpp"

namespace contractlab::detail {
namespace {

struct PricePoint {
  Interval bin;
  Count rows;
};

// Narrow enough to tell 99.99 from 100, and no narrower, since f_max grows as it shrinks.
Interval bin_of_point(const Rows& rows, double value) {
  constexpr double kWidest = 1e-4;
  if (value > 0) return {value - std::min(kWidest, 1e-3 * value), value};
  const double next = rows.values().size() > 1 ? rows.values()[1] : 1;
  return {0, std::min(kWidest, 1e-2 * next)};
}

// The values at a thousand quantiles, in order. No value of over 0.1% of the rows is left out.
std::vector<PricePoint> points_at_quantiles(const Rows& rows) {
  constexpr Count kQuantiles = 1000;
  const auto up_to = [&](double value) { return rows.count_up_to(std::max(value, 1e-300)); };
  std::vector<PricePoint> points;
  for (Count passed = 0; passed < rows.size();) {
    const Count wanted = std::min(rows.size(), passed + 1 + rows.size() / kQuantiles);
    const double value = *std::ranges::lower_bound(rows.values(), wanted, {}, up_to);
    passed = up_to(value);
    points.push_back({bin_of_point(rows, value), value > 0 ? rows.count_on(value) : passed});
  }
  return points;
}

bool holds(const PricePoint& point, double share, const Rows& rows) {
  return static_cast<double>(point.rows) >= share * static_cast<double>(rows.size());
}

// A value that occurs once is no price point, however short the file.
bool sits_on_few_values(const Rows& rows, const std::vector<PricePoint>& points) {
  constexpr double kCommon = 0.02;
  constexpr double kMost = 0.8;
  Count on_points = 0;
  for (const PricePoint& point : points) {
    if (point.rows > 1 && holds(point, kCommon, rows)) on_points += point.rows;
  }
  return static_cast<double>(on_points) >= kMost * static_cast<double>(rows.size());
}

}  // namespace

ShareError worst_share_error(const Rows& rows, const StoredSamples& bins) {
  const Histogram binned(bins.all_edges(), {bins.counts.begin(), bins.counts.end()});
  ShareError worst;
  for (const PricePoint& point : points_at_quantiles(rows)) {
    const double width = point.bin.high - point.bin.low;
    for (const double type : {point.bin.low, point.bin.high + width}) {
      if (type <= 0 || type >= 1) continue;
      const ShareError error = {type, 1 - binned.cdf(type), 1 - rows.cdf(type)};
      if (error.size() > worst.size()) worst = error;
    }
  }
  return worst;
}

std::optional<std::vector<double>> separate_price_points(const Rows& rows,
                                                         const StoredSamples& bins) {
  constexpr double kHarmlessError = 0.03;
  constexpr double kWorthABin = 0.005;
  const std::vector<PricePoint> points = points_at_quantiles(rows);
  if (!sits_on_few_values(rows, points) || worst_share_error(rows, bins).size() <= kHarmlessError) {
    return {};
  }
  std::vector<double> edges = bins.all_edges();
  std::vector<double> added = {0, 1};
  for (const PricePoint& point : points) {
    const Interval bin = point.bin;
    const double width = bin.high - bin.low;
    if (!holds(point, kWorthABin, rows) || width < kNarrowestBin) continue;
    std::erase_if(edges,
                  [&](double edge) { return edge > bin.low - width && edge < bin.high + width; });
    added.insert(added.end(), {bin.low, bin.high});
  }
  edges.insert(edges.end(), added.begin(), added.end());
  std::ranges::sort(edges);
  const auto coincide = [](double low, double high) { return high - low < kNarrowestBin / 2; };
  edges.erase(std::unique(edges.begin(), edges.end(), coincide), edges.end());
  edges.back() = 1;
  return edges;
}

}  // namespace contractlab::detail
