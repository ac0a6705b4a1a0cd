#pragma once

// What a run starts from: its own journal, and the files that it reuses.

#include "contractlab/results/journal/output.hpp"
#include "contractlab/results/service/run.hpp"
#include "contractlab/results/store/reuse.hpp"

namespace contractlab::detail {

struct Recovered {
  Reuse reuse;    // whose blocks are yet to be copied
  Origin origin;  // to record: that of the journal's work, if none is left to do
};

// Refuses an output or a journal that the run may not replace, and readies the journal.
Recovered recover(Output& output, Store& store, const RunRequest& request);

// The one of those refusals that needs no study, for a run that must first do much work.
void refuse_certain_overwriting(Output& output, const RunOptions& options);

// What the run would simulate. It writes nothing, and takes no lock.
std::vector<BlockRange> work_to_do(const Study& study, const RunRequest& request);

}  // namespace contractlab::detail
