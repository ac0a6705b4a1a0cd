#include "contractlab/models/distributions/discrete.hpp"

#include <algorithm>

#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/settings/amounts.hpp"

namespace contractlab::detail {

std::vector<Atom> Discrete::atoms() const {
  std::vector<Atom> all;
  all.reserve(rows_->values().size());
  for (const double value : rows_->values()) {
    const auto count = static_cast<double>(rows_->count_of(all.size()));
    all.push_back({value, count / static_cast<double>(rows_->size()), rows_->ties(),
                   origin_.is_capped && value == 1});
  }
  return all;
}

Ties read_ties(const Parameters& keys, Ties fallback) {
  if (!keys.has("ties")) return fallback;
  return keys.choice("ties", {"cheaper", "dearer"}) == "dearer" ? Ties::kDearer : Ties::kCheaper;
}

std::shared_ptr<const Distribution> read_discrete(const Parameters& keys,
                                                  const Distributions& /*kinds*/) {
  refuse_long_list(keys, "values", kMostBins);
  const std::optional<Interval> units = read_units(keys);
  std::vector<double> values =
      units ? keys.numbers("values", {0, 1}) : read_amounts(keys, "values", {0});
  const std::vector<double> weights = read_weights(keys, values.size());
  const bool is_capped = std::ranges::max(values) > 1;
  for (double& value : values) value = std::min(value, 1.0);
  return std::make_shared<Discrete>(
      std::make_shared<Rows>(values, as_counts(weights), read_ties(keys, Ties::kDearer)),
      Discrete::Origin{.units = units, .is_capped = is_capped});
}

}  // namespace contractlab::detail
