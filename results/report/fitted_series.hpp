#pragma once

#include <string>

#include "contractlab/results/hdf5/series_reader.hpp"

namespace contractlab::detail {

// Reads /series/NAME and fits its exponent. The exponent that a file stores comes from here too.
SeriesReport read_fitted_series(const h5::Group& group, const std::string& name,
                                FitRange range = {});

}  // namespace contractlab::detail
