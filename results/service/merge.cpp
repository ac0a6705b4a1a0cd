#include "contractlab/results/service/merge.hpp"

#include <map>

#include <fmt/format.h>

#include "contractlab/engine/study/study_file.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/hdf5/shard_file.hpp"
#include "contractlab/results/reuse/replay_check.hpp"
#include "contractlab/results/service/publish.hpp"
#include "contractlab/results/service/versions.hpp"

namespace contractlab::detail {

namespace fs = std::filesystem;

namespace {

// Shards of one digest may still come from different versions of a helper or a data file.
void check_policies(const Study& study, const std::vector<fs::path>& shards,
                    const Notes& warnings) {
  constexpr std::size_t kReplays = 2;
  const Stop never;
  std::map<std::size_t, std::vector<std::string>> differing;  // the shards, by series
  std::size_t checked = 0;
  for (const fs::path& path : shards) {
    const SavedWork shard = open_saved_work({path}).front();
    if (shard.blocks.empty()) continue;
    const auto findings = replay_saved_work(study, shard, same_tasks(study), never, kReplays);
    if (!findings.unchecked.empty()) return warn_of_unchecked(study, shard, findings, warnings);
    ++checked;
    for (const auto& entry : findings.differing) differing[entry.first].push_back(path.string());
  }
  for (const auto& [series, paths] : differing) {
    const std::string name = quote(study.series[series].name);
    if (paths.size() < checked) {
      throw InputError(fmt::format(
          "{}: was made by another version of the policy of {} than other shards, which still play "
          "the same; run {} again, or merge them all the same with --ignore-fingerprint",
          paths.front(), name, listed(paths)));
    }
    tell(warnings, fmt::format("the policy of {} now plays otherwise than in every shard, so the "
                               "result is not its score, and the shards may differ from each other",
                               name));
  }
}

}  // namespace

void merge(const std::vector<fs::path>& shards, const RunOptions& options, const Kinds& kinds) {
  const Stopwatch since_start;
  const FileHeader header = check_shards(shards, options.ignore_fingerprint);
  const Study study = read_study(study_from_text(header.source, shards.front().string()), kinds);
  // Merging draws nothing, so the shards' origin need not be ours.
  if (const auto differs = first_difference(header.identity, identity_of(study), true)) {
    throw InputError(
        fmt::format("{}: cannot be merged here: {}", shards.front().string(), *differs));
  }
  for (const fs::path& shard : shards) refuse_overwriting_input(options.output, shard);
  Output output(options.output);
  if (!options.force && fs::exists(output.path())) throw already_exists(output.path());
  if (!output.journal().is_blank()) {
    throw InputError(output.journal().path().string() +
                     ": holds an unfinished run; choose another output, or delete it");
  }

  if (study.has_users_seller() && !options.ignore_fingerprint) {
    check_policies(study, shards, options.on_note);
  }
  Journal blocks(output.beside(".merge.partial"));
  blocks.remove();  // it needs no name, and so cannot be left behind
  for (const fs::path& shard : shards) copy_shard(shard, blocks);
  if (const auto gaps = blocks.missing(shard_ranges(study, {})); !gaps.empty()) {
    throw InputError(
        fmt::format("the shard that should hold trajectory {} is damaged", gaps.front().first));
  }
  publish(output, study, {}, header.identity.origin, header.pooled, [&](const h5::File& file) {
    write_whole_result(file, study, blocks, options, Stop());
    return provenance(threads_for(options), 1, since_start.seconds());
  });
  warn_of_pooling(options.on_note, output.path(), header.pooled);
}

}  // namespace contractlab::detail
