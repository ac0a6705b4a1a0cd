#include "contractlab/results/hdf5/policy_sources.hpp"

#include <map>
#include <string>

namespace contractlab::detail {

void write_policy_sources(const h5::File& file, const Study& study) {
  std::map<std::string, std::string> sources;
  for (const Series& series : study.series) {
    if (!sources.contains(series.kind)) sources[series.kind] = series.algorithm->source_code();
  }
  std::erase_if(sources, [](const auto& one) { return one.second.empty(); });
  if (sources.empty()) return;
  const h5::Group group = file.create_group("policies");
  for (const auto& [kind, source] : sources) group.set(kind, source);
}

}  // namespace contractlab::detail
