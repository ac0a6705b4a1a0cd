#include "contractlab/models/distributions/curves.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include <fmt/format.h>

#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/distributions/piecewise_cdf.hpp"
#include "contractlab/models/formulas/formula.hpp"
#include "contractlab/models/settings/amounts.hpp"

namespace contractlab::detail {

namespace {

// A formula may be 0/0 at a single price, as (1 - exp(-p)) / p is, where the curve has a limit.
// Next to that price its digits cancel, so the limit is taken from the piece's other nodes.
void read_shares(const Formula& share, double top, AtNodes& piece) {
  const AtNodes prices = piece;
  for (double& price : piece) price = share({price});
  const auto is_nan = [](double value) { return std::isnan(value); };
  if (std::ranges::count_if(piece, is_nan) != 1) return;
  const std::size_t gap = std::ranges::find_if(piece, is_nan) - piece.begin();
  for (const double beside : {prices[gap] - 1e-7 * top, prices[gap] + 1e-7 * top}) {
    if (beside > 0 && beside < top && is_nan(share({beside}))) return;
  }
  const double most = std::min(1.0, gap > 0 ? piece[gap - 1] : 1);
  const double least = std::max(0.0, gap + 1 < kNodes ? piece[gap + 1] : 0);
  piece[gap] = std::min(most, std::max(least, value_from_other_nodes(piece, gap)));
}

}  // namespace

std::optional<double> better_price_above_one(const std::function<double(double)>& share) {
  constexpr int kStepsInOctave = 16;
  const auto price_at = [](int step) {
    return std::exp2(static_cast<double>(step) / kStepsInOctave);
  };
  const double share_at_one = share(1);
  if (!(share_at_one > 0)) return {};
  double most = 0;
  for (int step = -8 * kStepsInOctave; step <= 0; ++step) {
    most = std::max(most, price_at(step) * share(price_at(step)));
  }
  std::optional<double> better;
  double left = share_at_one;
  for (int step = 1; step <= 14 * kStepsInOctave && left > 0; ++step) {
    const double here = share(price_at(step));
    left = here >= 0 ? std::min(left, here) : 0;
    if (price_at(step) * left <= most * (1 + 1e-9)) continue;
    better = price_at(step);
    most = *better * left;
  }
  // A curve that stays level beyond 1 states no amounts there.
  return left < share_at_one ? better : std::nullopt;
}

std::string capped_price_refusal(double better_price) {
  return fmt::format(
      "earns most at a price near {:.3g}, but the highest is 1 without a max_price; "
      "for amounts in money, set the market's max_price",
      better_price);
}

std::shared_ptr<const Distribution> read_demand(const Parameters& keys,
                                                const Distributions& /*kinds*/) {
  constexpr double kTolerance = 1e-12;
  const Formula share(keys, "share", {"p"});
  refuse_unused_names(keys, {&share});
  const double top = top_amount(keys);
  if (lacks_max_price(keys)) {
    const auto better = better_price_above_one([&](double price) { return share({price}); });
    if (better) share.fail(capped_price_refusal(*better));
  }
  const auto read = [&](std::span<AtNodes> pieces) {
    for (AtNodes& piece : pieces) read_shares(share, top, piece);
  };
  try {
    return std::make_shared<PiecewiseCdf>(tabulate_cdf({read, true, kTolerance}, top), top);
  } catch (const std::domain_error& fault) {
    share.fail(fault.what());
  }
}

CdfTable read_cdf_table(const Parameters& keys, double top) {
  if (keys.has("name")) keys.text("name");
  refuse_long_list(keys, "edges", kMostTablePieces + 1);
  CdfTable table = {keys.numbers("edges", {0, 1e100})};
  const auto too_close = [&](double low, double high) { return !(high - low > 1e-30 * top); };
  if (table.edges.front() != 0 || table.edges.back() < top ||
      std::ranges::adjacent_find(table.edges, too_close) != table.edges.end()) {
    keys.fail("edges", fmt::format("must rise from 0 to at least the highest price, {}", top));
  }
  const std::vector<double> values = keys.numbers("cdf", {0, 1});
  table.pieces.resize(table.edges.size() - 1);
  if (values.size() != kNodes * table.pieces.size() || !std::ranges::is_sorted(values)) {
    keys.fail("cdf",
              fmt::format("must have {} values between each two edges, and never fall", kNodes));
  }
  for (std::size_t i = 0; i < values.size(); ++i) table.pieces[i / kNodes][i % kNodes] = values[i];
  return table;
}

std::shared_ptr<const Distribution> read_tabulated(const Parameters& keys,
                                                   const Distributions& /*kinds*/) {
  return std::make_shared<PiecewiseCdf>(read_cdf_table(keys, top_amount(keys)), top_amount(keys));
}

}  // namespace contractlab::detail
