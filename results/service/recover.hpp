#pragma once

// What a run starts from: its own journal, and the files that it reuses.

#include "contractlab/results/service/publish.hpp"

namespace contractlab::detail {

// Refuses an output or a journal that the run may not replace. Else it calls `accepted`, and gives
// the store all the saved work that applies. Returns the origin to record, and those of reused
// work.
std::pair<Origin, Origins> recover(Output& output, Store& store, const RunRequest& request,
                                   const std::function<void()>& accepted);
// The one of those refusals that needs no study, for a run that must first do much work.
void refuse_certain_overwriting(Output& output, const RunOptions& options);

// What the run would simulate. It writes nothing, and takes no lock.
std::vector<BlockRange> work_to_do(const Study& study, const RunRequest& request);

}  // namespace contractlab::detail
