#pragma once

// Checks of a user's boundaries on a grid of contracts. Each refusal names a point that fails.

#include <functional>
#include <optional>
#include <vector>

#include "contractlab/models/buyers/written_buyer.hpp"

namespace contractlab::detail {

struct Probe {
  double x;
  double y;
  double g;
};
// Row j holds g(x_i, x_j) for i < j.
using ProbeRows = std::vector<std::vector<Probe>>;

// The steps of a grid for this table.
inline int steps_for(const Parameters& keys, int most) {
  return keys.scrutiny() == Parameters::Scrutiny::kFull ? most : most / 4;
}
// From 0 to 1 in so many steps, with more towards 0, where roots are steepest.
std::vector<double> probed_contracts(int steps);
ProbeRows probe_boundaries(const Buyer& buyer, int steps);

struct Disorder {
  Probe below;
  Probe above;
};
// The first g(x, y) that is not below g(y, z) + slack.
std::optional<Disorder> find_disorder(const ProbeRows& rows, double slack);

void check_holder(const Parameters& keys, const WrittenBuyer& buyer, const ProbeRows& fine);

// The markets of a sweep or a family mostly share one buyer, and her checks take milliseconds.
void check_unless_passed(const Parameters& keys, const WrittenBuyer& buyer,
                         const std::function<void()>& check);

}  // namespace contractlab::detail
