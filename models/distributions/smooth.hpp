#pragma once

#include <optional>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

// A distribution that knows whether its density is free of narrow features. The best menu of such a
// one needs a far shorter search.
class MaybeSmooth : public Distribution {
 public:
  // The least standard deviation of a hump that counts as smooth.
  static constexpr double kNarrowestHump = 0.025;

  virtual bool is_smooth() const = 0;
  // If it is smooth, and its density rises to one type and falls after it.
  virtual std::optional<double> only_peak() const { return {}; }
};

inline bool is_smooth(const Distribution& types) {
  const auto* knowing = dynamic_cast<const MaybeSmooth*>(&types);
  return knowing != nullptr && knowing->is_smooth();
}

inline std::optional<double> only_peak(const Distribution& types) {
  return is_smooth(types) ? static_cast<const MaybeSmooth&>(types).only_peak() : std::nullopt;
}

}  // namespace contractlab::detail
