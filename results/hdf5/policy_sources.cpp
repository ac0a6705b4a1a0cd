#include "contractlab/results/hdf5/policy_sources.hpp"

#include <map>
#include <string>

#include "contractlab/engine/loop/loop_algorithm.hpp"

namespace contractlab::detail {

void write_policy_sources(const h5::File& file, const Study& study) {
  std::map<std::string, std::string> sources;
  for (const Series& series : study.series) {
    const LoopAlgorithm* loop = as_loop(*series.algorithm);
    if (loop != nullptr && !sources.contains(series.kind)) {
      sources[series.kind] = loop->source_code();
    }
  }
  std::erase_if(sources, [](const auto& one) { return one.second.empty(); });
  if (sources.empty()) return;
  const h5::Group group = file.create_group("policies");
  for (const auto& [kind, source] : sources) group.set(kind, source);
}

}  // namespace contractlab::detail
