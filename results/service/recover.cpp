#include "contractlab/results/service/recover.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/store/reuse.hpp"

namespace contractlab::detail {
namespace {

namespace fs = std::filesystem;

// A kill can fall between the result's appearing and its journal's removal.
bool holds_result_of(const fs::path& path, const Study& study, std::optional<Shard> shard) {
  try {
    const FileHeader header = read_header(path);
    return header.shard == shard && !first_difference(header.identity, identity_of(study), true);
  } catch (const InputError&) {
    return false;
  }
}

InputError refusal_to_overwrite(const fs::path& output) {
  return InputError{fmt::format("{}, and {} grows it, running only what it lacks",
                                already_exists(output).what(), reuse_option(output))};
}

// The run's own journal is left out where it simply resumes, and otherwise goes first.
Reuse plan_reuse(const Study& study, const RunRequest& request, const fs::path& journal) {
  std::vector<SavedWork> files = open_saved_work(request.options.reuse);
  const auto is_own = [&](const SavedWork& work) { return work.is_at(journal); };
  std::erase_if(files, [&](const SavedWork& work) {
    return is_own(work) &&
           !first_difference(work.identity, identity_of(study, request.shard), true);
  });
  std::stable_partition(files.begin(), files.end(), is_own);
  return {study, shard_ranges(study, request.shard), std::move(files),
          request.options.ignore_fingerprint, request.stop()};
}

// It names every loss, since --force accepts them all.
void refuse_losses(const Reuse& reuse, Output& output, bool is_lean) {
  std::vector<std::string> refusals;
  for (const fs::path& path : {output.path(), output.journal().path()}) {
    const auto losses = reuse.losses(path, is_lean && path == output.path());
    if (losses.empty()) continue;
    refusals.push_back(
        fmt::format("{}: replacing it would drop {}", path.string(), fmt::join(losses, ", and ")));
  }
  if (refusals.empty()) return;
  throw InputError(
      fmt::format("{}; --force accepts that, or choose another output", fmt::join(refusals, "; ")));
}

// Rewrites the journal without the series whose policies no longer play as they did.
void drop_stale_series(Journal& journal, const Store& store, const RunRequest& request) {
  const Study& study = store.study();
  SavedWork saved = open_own_work(journal.path(), study);
  const ReplayFindings findings = unmatch_stale_work(study, saved, request.stop());
  if (findings.unchecked) tell(request.warnings(), *findings.unchecked);
  if (findings.differing.empty()) return;
  for (const auto& [series, reason] : findings.differing) {
    tell(request.warnings(), fmt::format("{}: series {} is run afresh: {}", journal.path().string(),
                                         quote(study.series[series].name), reason));
  }
  journal.replace(identity_of(study, request.shard), [&] {
    journal.expect(saved.origins);
    store.take(saved, Stop());
  });
}

// Returns the origin to record, which is that of the journal if no work is left to do.
Origin resume(Output& output, const Store& store, const RunRequest& request, bool is_blocked) {
  const Study& study = store.study();
  const RunOptions& options = request.options;
  Journal& journal = output.journal();
  const auto found = journal.resume(identity_of(study, request.shard));
  const auto is_complete = [&] { return store.lacking().empty(); };
  if (is_blocked && !is_complete()) throw refusal_to_overwrite(output.path());
  if (!is_complete() && !options.ignore_fingerprint && !journal.origins().contains(own_origin())) {
    throw journal.refusal(first_difference(found.origin, own_origin()).value());
  }
  // A blocked run only puts back the result that is there.
  if (!is_blocked && !journal.ranges().empty() && study.has_users_seller()) {
    drop_stale_series(journal, store, request);
  }
  if (found.damaged_bytes > 0) {
    tell(options.on_note, fmt::format("{}: {} cut off or damaged; any work there will be redone",
                                      journal.path().string(), human_bytes(found.damaged_bytes)));
  }
  if (const Count resumed = trajectories_in(journal.ranges()); resumed > 0) {
    tell(options.on_note,
         fmt::format("resuming with {} trajectories from {}", resumed, journal.path().string()));
  }
  return is_complete() ? found.origin : own_origin();
}

}  // namespace

std::pair<Origin, Origins> recover(Output& output, Store& store, const RunRequest& request,
                                   const std::function<void()>& accepted) {
  const Study& study = store.study();
  const RunOptions& options = request.options;
  Journal& journal = output.journal();
  const Reuse reuse = plan_reuse(study, request, journal.path());
  const bool replaces_journal = reuse.has(journal.path());
  const bool is_blocked = !options.force && fs::exists(output.path()) && !reuse.has(output.path());
  if (is_blocked && (journal.is_blank() || replaces_journal ||
                     !holds_result_of(output.path(), study, request.shard))) {
    throw refusal_to_overwrite(output.path());
  }
  if (!options.force) refuse_losses(reuse, output, options.lean);

  reuse.explain(options.on_note, request.warnings());
  Origin origin = own_origin();
  if (replaces_journal) {
    const fs::path own = journal.path();
    journal.replace(identity_of(study, request.shard), [&] {
      journal.expect(reuse.origins());
      reuse.give_to(store, Stop(), request.warnings(), own);
    });
  } else {
    origin = resume(output, store, request, is_blocked);
  }
  accepted();
  journal.expect(reuse.origins());
  reuse.give_to(store, request.stop(), request.warnings());
  return {origin, reuse.origins()};
}

void refuse_certain_overwriting(Output& output, const RunOptions& options) {
  const auto is_output = [&](const fs::path& reused) {
    std::error_code absent;
    return fs::equivalent(reused, output.path(), absent);
  };
  if (!options.force && fs::exists(output.path()) && output.journal().is_blank() &&
      std::ranges::none_of(options.reuse, is_output)) {
    throw refusal_to_overwrite(output.path());
  }
}

std::vector<BlockRange> work_to_do(const Study& study, const RunRequest& request) {
  const Reuse reuse = plan_reuse(study, request, {});
  reuse.explain(request.options.on_note, request.warnings());
  return reuse.left_to_run();
}

}  // namespace contractlab::detail
