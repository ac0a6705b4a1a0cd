#include "contractlab/results/report/fitted_series.hpp"

#include "contractlab/results/statistics/doubt.hpp"

namespace contractlab::detail {

SeriesReport read_fitted_series(const h5::Group& group, const std::string& name, FitRange range) {
  SeriesReport series = read_series(group, name);
  if (!has_marks_of_doubt(group) && series.kind != "clairvoyant") {
    for (std::size_t row = 0; row < series.rows.size(); ++row) {
      series.rows[row].doubtful = is_doubtful(read_row(unit_regrets(group), row));
    }
  }
  fit_exponents(series, range,
                [&](std::size_t row, std::size_t rows, std::size_t first, std::size_t count) {
                  return unit_regrets(group).read<double>({row, first}, {rows, count});
                });
  return series;
}

}  // namespace contractlab::detail
