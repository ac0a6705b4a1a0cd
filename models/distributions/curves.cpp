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

std::shared_ptr<const Distribution> read_demand(const Parameters& keys,
                                                const Distributions& /*kinds*/) {
  constexpr double kTolerance = 1e-12;
  const Formula share(keys, "share", {"p"});
  refuse_unused_names(keys, {&share});
  const auto read = [&](const AtNodes& prices) {
    AtNodes shares;
    std::ranges::transform(prices, shares.begin(), [&](double price) { return share({price}); });
    // Nothing is sold at 0, so a curve such as p * log(p) need only have a limit there.
    if (prices[0] == 0 && std::isnan(shares[0])) shares[0] = share({1e-100});
    return shares;
  };
  try {
    const double top = top_amount(keys);
    return std::make_shared<PiecewiseCdf>(tabulate_cdf({read, true, kTolerance}, top), top);
  } catch (const std::domain_error& fault) {
    share.fail(fault.what());
  }
}

std::shared_ptr<const Distribution> read_tabulated(const Parameters& keys,
                                                   const Distributions& /*kinds*/) {
  if (keys.has("name")) keys.text("name");
  refuse_long_list(keys, "edges", kMostTablePieces + 1);
  CdfTable table = {keys.numbers("edges", {0, 1e100})};
  const double top = top_amount(keys);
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
  return std::make_shared<PiecewiseCdf>(table, top);
}

}  // namespace contractlab::detail
