#include "contractlab/models/distributions/distributions.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/distributions/curves.hpp"
#include "contractlab/models/distributions/discrete.hpp"
#include "contractlab/models/distributions/histogram.hpp"
#include "contractlab/models/distributions/mixture.hpp"
#include "contractlab/models/distributions/normal.hpp"
#include "contractlab/models/settings/amounts.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {
namespace {

constexpr Range kWeight = {0, 1e100};

using Made = std::shared_ptr<const Distribution>;

Made read_uniform(const Parameters& keys, const Distributions& /*kinds*/) {
  const double top = top_amount(keys);
  for (const char* key : {"low", "high"}) refuse_money(keys, key);
  const double lowest = keys.number("low", {0, top}, 0);
  const double low = lowest / top;
  const double high = keys.number("high", Range::above(lowest, top), top) / top;
  if (high == low) keys.fail("high", "is too close to 'low' to tell apart");
  return std::make_shared<Histogram>(std::vector{0.0, low, high, 1.0}, std::vector{0.0, 1.0, 0.0});
}

Made read_beta(const Parameters& keys, const Distributions& /*kinds*/) {
  constexpr Range kShape = {1e-6, 1e6};
  const double alpha = keys.number("alpha", kShape);
  return make_beta(alpha, keys.number("beta", kShape));
}

Made read_histogram(const Parameters& keys, const Distributions& /*kinds*/) {
  const std::vector<double> weights = read_weights(keys);
  const std::optional<Interval> units = read_units(keys);
  if (!keys.has("edges")) return make_histogram(weights, units);
  std::vector<double> edges =
      units ? keys.numbers("edges", {0, 1}) : read_amounts(keys, "edges", {0, 1});
  if (!are_edges(edges, weights.size())) {
    keys.fail("edges", fmt::format("must rise from 0 to {}, and be one more than the weights",
                                   units ? 1 : top_amount(keys)));
  }
  return std::make_shared<Histogram>(std::move(edges), weights, units);
}

Made read_mixture(const Parameters& keys, const Distributions& kinds) {
  std::vector<Mixture::Part> parts;
  for (const Parameters& part : keys.tables("parts")) {
    Made shape = kinds.read(part, {"weight"});
    const double weight = part.number("weight", kWeight);
    if (weight > 0) parts.push_back({weight, std::move(shape)});
  }
  if (parts.empty()) keys.fail("parts", "at least one weight must be above 0");
  return std::make_shared<Mixture>(std::move(parts));
}

}  // namespace

Made make_histogram(const std::vector<double>& weights, std::optional<Interval> units) {
  return std::make_shared<Histogram>(equal_edges(weights.size()), weights, units);
}

Interval read_interval(const Parameters& keys, const std::string& key) {
  const std::vector<double> ends = keys.numbers(key, {-1e100, 1e100});
  if (ends.size() != 2 || ends[0] >= ends[1]) keys.fail(key, "must be [low, high], low below high");
  return {ends[0], ends[1]};
}

std::optional<Interval> read_units(const Parameters& keys) {
  if (!keys.has("units")) return {};
  const Interval units = read_interval(keys, "units");
  if (keys.max_price() && units != Interval{0, *keys.max_price()}) {
    keys.fail("units", fmt::format("must be [0, {}], as max_price is that", *keys.max_price()));
  }
  return units;
}

std::vector<double> read_weights(const Parameters& keys) {
  std::vector<double> weights = keys.numbers("weights", kWeight);
  if (std::ranges::max(weights) == 0) keys.fail("weights", "must not all be 0");
  return weights;
}

std::vector<double> read_weights(const Parameters& keys, std::size_t values) {
  std::vector<double> weights =
      keys.has("weights") ? read_weights(keys) : std::vector<double>(values, 1);
  if (weights.size() == values) return weights;
  keys.fail("weights", fmt::format("has {} for {}", counted(std::ssize(weights), "weight"),
                                   counted(static_cast<Count>(values), "value")));
}

void refuse_long_list(const Parameters& keys, const std::string& key, std::size_t most) {
  const std::size_t size = keys.has(key) ? keys.setting(key).items.size() : 0;
  if (size > most) keys.fail(key, fmt::format("has {} items, and the limit is {}", size, most));
}

void add_builtin_distributions(Distributions& kinds) {
  kinds.add({"uniform", "flat between two points", {"low", "high"}, read_uniform});
  kinds.add({"beta", "the beta distribution", {"alpha", "beta"}, read_beta});
  kinds.add({"normal", "the normal distribution", {"mean", "sd", "truncated"}, read_normal});
  kinds.add(
      {"histogram", "bins with given weights", {"weights", "edges", "units"}, read_histogram});
  kinds.add({"mixture", "a weighted mix of distributions", {"parts"}, read_mixture});
  kinds.add({"linear",
             "linear in the market's features, with noise",
             {"intercept", "slopes", "noise"},
             [](const Parameters& keys, const Distributions& /*kinds*/) -> Made {
               keys.fail("kind", "'linear' types need the market's `features`");
             }});
  kinds.add({"demand", "a formula for the share that would pay p", {"share", "with"}, read_demand});
  kinds.add({"lognormal", "the lognormal distribution", {"mu", "sigma"}, read_lognormal});
  kinds.add({"discrete",
             "a few values with given weights",
             {"values", "weights", "ties", "units"},
             read_discrete});
  kinds.add({"tabulated",
             "the stored form of a Python object with a cdf",
             {"edges", "cdf", "name"},
             read_tabulated});
}

}  // namespace contractlab::detail
