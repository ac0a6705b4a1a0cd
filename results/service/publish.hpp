#pragma once

// What running and merging share: guarding the output, and writing it.

#include <filesystem>
#include <functional>
#include <optional>

#include "contractlab/models/settings/notes.hpp"
#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/journal/output.hpp"
#include "contractlab/results/run_options.hpp"
#include "contractlab/results/service/aggregate.hpp"

namespace contractlab::detail {

int threads_for(const RunOptions& options);

void refuse_overwriting_input(const std::filesystem::path& output,
                              const std::filesystem::path& input);
InputError already_exists(const std::filesystem::path& output);

// Says nothing unless there are several.
void warn_of_pooling(const Notes& warn, const std::filesystem::path& output, const Origins& pooled);

// The statistics and, unless it is to be lean, the trajectories.
Aggregated write_whole_result(const h5::File& file, const Study& study, const Journal& journal,
                              const RunOptions& options, const Stop& stop,
                              const FinishedRows& finished = {});

// Has `fill` write what lies between the header and the provenance, which it returns.
void publish(Output& output, const Study& study, std::optional<Shard> shard, const Origin& origin,
             const Origins& pooled, const std::function<NamedTexts(const h5::File&)>& fill);

}  // namespace contractlab::detail
