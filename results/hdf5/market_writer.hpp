#pragma once

#include "contractlab/results/hdf5/series_reader.hpp"
#include "contractlab/results/statistics/summary.hpp"

namespace contractlab::detail {

// Writes /markets/K. `summary` is that of any of its tasks, which knows a family's optima.
void write_market(const h5::Group& group, const StudyMarket& entry, const Summary& summary);

// Fills in what a series has from its market.
void read_market_facts(const h5::Group& market, SeriesReport& series);

// Fills in the facts of a summary that write_market() needs, from the market of an earlier result.
void read_instance_facts(const FinishedRow& earlier, Summary& summary);
// The same, by solving every instance.
void find_instance_facts(const StudyMarket& entry, Count instances, Summary& summary);

inline h5::Axis create_end_axis(const h5::Group& group) {
  return group.create_axis<std::string>("end", {"low", "high"});
}

}  // namespace contractlab::detail
