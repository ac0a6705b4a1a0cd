#pragma once

// The share of buyers above a price, which bins get wrong where many rows have one value.

#include <cmath>
#include <optional>
#include <vector>

#include "contractlab/models/distributions/rows.hpp"
#include "contractlab/models/samples/stored_samples.hpp"

namespace contractlab::detail {

// The shares of buyers above one type.
struct ShareError {
  double type = 0;
  double on_bins = 0;
  double on_rows = 0;

  double size() const { return std::abs(on_bins - on_rows); }
};

// It leaves out the types within a price point's own bin of any value.
ShareError worst_share_error(const Rows& rows, const StoredSamples& bins);

// The edges of `bins` and of a narrow bin for each common value, if the rows sit on a few values
// that `bins` spread out. Such a bin ends at its value, so a tie goes as it does on the rows.
std::optional<std::vector<double>> separate_price_points(const Rows& rows,
                                                         const StoredSamples& bins);

}  // namespace contractlab::detail
