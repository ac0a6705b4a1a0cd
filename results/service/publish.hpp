#pragma once

// What running and merging share: guarding the output, and writing it.

#include <filesystem>

#include "contractlab/results/journal/output.hpp"
#include "contractlab/results/service/aggregate.hpp"
#include "contractlab/results/service/run.hpp"
#include "contractlab/results/service/versions.hpp"
#include "contractlab/results/store/store.hpp"

namespace contractlab::detail {

void refuse_overwriting_input(const std::filesystem::path& output,
                              const std::filesystem::path& input);
InputError already_exists(const std::filesystem::path& output);

struct Provenance {
  Origin origin;
  Origins pooled;  // all that drew the work
  const Stopwatch& since_start;
  NamedTexts ranks = {{"ranks", "1"}};
};

// Writes the store's work, which is complete, as the request's shard or as a whole result.
Aggregated publish(Output& output, const Store& store, const RunRequest& request,
                   const Provenance& provenance, const Stop& stop);

}  // namespace contractlab::detail
