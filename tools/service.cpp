#include "contractlab/tools/service.hpp"

#include <cmath>
#include <exception>

#include "contractlab/engine/parallel/openmp_binding.hpp"
#include "contractlab/results/report/report.hpp"
#include "contractlab/results/service/run.hpp"
#include "contractlab/results/service/versions.hpp"

namespace contractlab {

std::string version() { return detail::program_version(); }

bool run_study(const std::filesystem::path& study, const RunOptions& options, const Kinds& kinds) {
  const detail::OpenMpUnbinding unbound;
  try {
    return detail::run(detail::open_study(study), {options}, kinds).finished;
  } catch (const detail::TrajectoryError& error) {
    // A caller catches its own policy's exception by its own type, so the place goes in a note.
    detail::tell(options.on_note, error.what());
    std::rethrow_if_nested(error);
    throw;
  }
}

std::vector<SeriesResult> read_results(const std::filesystem::path& result) {
  std::vector<SeriesResult> results;
  for (const detail::SeriesReport& series : detail::read_report(result).series) {
    SeriesResult& entry = results.emplace_back();
    entry.name = series.name;
    entry.optimum = series.optimum;
    for (const auto& row : series.rows) {
      entry.horizons.push_back(row.regret.horizon);
      entry.mean.push_back(row.regret.mean);
      entry.standard_error.push_back(row.regret.standard_error);
      for (std::size_t i = 0; i < row.measures.size(); ++i) {
        entry.measures[series.measure_names[i]].push_back(row.measures[i].mean);
      }
    }
    if (std::isnan(series.exponent.value)) continue;
    entry.exponent = series.exponent.value;
    entry.exponent_interval = {series.exponent.low, series.exponent.high};
  }
  return results;
}

}  // namespace contractlab
