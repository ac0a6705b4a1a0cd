#include "contractlab/models/features/pool.hpp"

#include <cmath>
#include <numeric>

#include <boost/random/normal_distribution.hpp>
#include <fmt/format.h>

#include "contractlab/models/checksum.hpp"
#include "contractlab/models/random.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {

Pool::Pool(std::size_t dimension, std::vector<double> values, std::vector<double> weights,
           bool is_in_order)
    : dimension_(dimension),
      values_(std::move(values)),
      shares_(std::move(weights)),
      is_in_order_(is_in_order) {
  if (shares_.empty()) {
    shares_.assign(values_.size() / dimension_, 1);
  } else {
    std::partial_sum(shares_.begin(), shares_.end(), std::back_inserter(cumulative_));
  }
  const double total = cumulative_.empty() ? static_cast<double>(rows()) : cumulative_.back();
  for (double& share : shares_) share /= total;
  for (double& share : cumulative_) share /= total;
}

void check_pool_size(const Parameters& features, Count rows, Count dimension) {
  if (rows <= kMostPoolRows && dimension <= kMostFeatures && rows * dimension <= kMostPoolNumbers) {
    return;
  }
  features.fail("", fmt::format("has {} rows of {} features, and the limit is {} rows, {} features "
                                "and {} numbers in all",
                                rows, dimension, kMostPoolRows, kMostFeatures, kMostPoolNumbers));
}

std::shared_ptr<const Pool> draw_pool(const Parameters& features) {
  const std::string kind = features.choice("kind", {"uniform", "normal", "sphere", "table"});
  std::vector<std::string> keys = {"kind", "dimension", "rows", "seed"};
  if (kind == "uniform") keys.insert(keys.end(), {"low", "high"});
  features.allow_only(keys);
  const Count dimension = features.integer("dimension", 1, kMostFeatures);
  const Count rows = features.integer("rows", 1, kMostPoolRows, 4096);
  check_pool_size(features, rows, dimension);
  RandomStream random(
      {.seed = static_cast<std::uint64_t>(features.integer("seed", 0, Count{1} << 53U)),
       .market = checksum("market.features")});

  std::vector<double> values(rows * dimension);
  if (kind == "uniform") {
    const double low = features.number("low", {-1e15, 1e15}, 0);
    const double high = features.number("high", Range::above(low, 1e15), 1);
    if (high <= low) features.fail("low", "must be below 'high', which is 1 by default");
    for (double& value : values) value = low + (high - low) * random.uniform();
  } else {
    boost::random::normal_distribution<> normal;
    for (double& value : values) value = normal(random);
  }
  for (auto row = values.begin(); kind == "sphere" && row != values.end(); row += dimension) {
    const double length = std::sqrt(std::inner_product(row, row + dimension, row, 0.0));
    for (double& value : std::span(row, row + dimension)) value /= length;
  }
  return std::make_shared<Pool>(dimension, std::move(values));
}

void seed_pool(Setting& market, std::uint64_t seed, Count instance) {
  const auto features = market.keys.find("features");
  if (features == market.keys.end() || !features->second->keys.contains("dimension")) return;
  const std::uint64_t own = checksum(std::to_string(instance), seed) >> 16U;  // a double holds it
  features->second->keys.try_emplace(
      "seed", number_setting(static_cast<double>(own), features->second->line));
}

}  // namespace contractlab::detail
