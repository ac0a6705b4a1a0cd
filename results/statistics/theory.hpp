#pragma once

#include <optional>
#include <string>

#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// An assumption of the built-in sellers' theorems that a market breaks.
struct TheoryGap {
  std::string cause;  // with no text of the user's in it
  bool keeps_exponents = false;
};
std::optional<TheoryGap> theory_gap(const Market& market);
std::optional<TheoryGap> theory_gap(const Instance& instance);

// A seller's theorems, applied to the true market.
std::optional<TheoryExponents> proven_exponents(const TaskSetup& setup);
std::optional<double> proven_bound(const TaskSetup& setup);

// A series has exponents only if they are the same at both ends of its horizons, and in a spread of
// its instances.
std::optional<TheoryExponents> shared_exponents(const Study& study, std::size_t series);

}  // namespace contractlab::detail
