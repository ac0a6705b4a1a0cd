#include "contractlab/models/distributions/unbinned.hpp"

#include <algorithm>

#include "contractlab/models/distributions/discrete.hpp"
#include "contractlab/models/distributions/histogram.hpp"
#include "contractlab/models/distributions/mixture.hpp"

namespace contractlab::detail {

// Only these three built-in kinds can hold rows, so the public Distribution knows nothing of them.
Unbinned unbin(const Distribution& types, const ChangeRows& change) {
  std::shared_ptr<const Rows> rows;
  if (const auto* histogram = dynamic_cast<const Histogram*>(&types)) rows = histogram->rows();
  if (const auto* discrete = dynamic_cast<const Discrete*>(&types)) rows = discrete->sample();
  if (rows) {
    if (change) rows = change(*rows);
    return {std::make_shared<Discrete>(rows, Discrete::Origin{types.units()}), {{1, rows}}};
  }
  const auto* mixture = dynamic_cast<const Mixture*>(&types);
  if (mixture == nullptr) return {};

  Unbinned whole;
  std::vector<Mixture::Part> parts = mixture->parts();
  for (Mixture::Part& part : parts) {
    const Unbinned own = unbin(*part.shape, change);
    if (own.types) part.shape = own.types;
    for (const Unbinned::File& file : own.files) {
      whole.files.push_back({file.share * part.weight / mixture->total_weight(), file.rows});
    }
  }
  if (!whole.files.empty()) whole.types = std::make_shared<Mixture>(std::move(parts));
  return whole;
}

bool is_binned(const Distribution& types) {
  if (const auto* mixture = dynamic_cast<const Mixture*>(&types)) {
    return std::ranges::any_of(mixture->parts(),
                               [](const Mixture::Part& part) { return is_binned(*part.shape); });
  }
  return types.units() && dynamic_cast<const Discrete*>(&types) == nullptr;
}

}  // namespace contractlab::detail
