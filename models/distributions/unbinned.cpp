#include "contractlab/models/distributions/unbinned.hpp"

#include <algorithm>

#include "contractlab/models/distributions/discrete.hpp"
#include "contractlab/models/distributions/histogram.hpp"
#include "contractlab/models/distributions/mixture.hpp"

namespace contractlab::detail {

// Only these three built-in kinds can hold rows, so the public Distribution knows nothing of them.
Unbinned unbin(const Distribution& types) {
  if (const auto* histogram = dynamic_cast<const Histogram*>(&types)) {
    const std::shared_ptr<const Rows>& rows = histogram->rows();
    if (!rows) return {};
    if (rows->ties() == Ties::kCheaper) return {rows, {{1, rows}}};
    return {std::make_shared<Discrete>(rows, Discrete::Origin()), {{1, rows}}};
  }
  if (const auto* discrete = dynamic_cast<const Discrete*>(&types)) {
    if (!discrete->sample()) return {};
    return {std::make_shared<Discrete>(*discrete), {{1, discrete->sample()}}};
  }
  const auto* mixture = dynamic_cast<const Mixture*>(&types);
  if (mixture == nullptr) return {};

  Unbinned whole;
  std::vector<Mixture::Part> parts = mixture->parts();
  for (Mixture::Part& part : parts) {
    const Unbinned own = unbin(*part.shape);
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
