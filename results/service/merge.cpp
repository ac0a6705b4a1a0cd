#include "contractlab/results/service/merge.hpp"

#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/service/publish.hpp"
#include "contractlab/results/store/replay_check.hpp"

namespace contractlab::detail {

namespace fs = std::filesystem;

namespace {

void refuse_missing(const std::map<Count, fs::path>& found, Count count) {
  constexpr std::size_t kMostNamed = 12;
  std::vector<std::string> missing;
  for (Count index = 0; index < count && missing.size() < kMostNamed; ++index) {
    if (!found.contains(index)) missing.push_back(fmt::format("{}/{}", index, count));
  }
  if (missing.empty()) return;
  const auto unnamed = count - static_cast<Count>(found.size() + missing.size());
  throw InputError(fmt::format("missing shard {}{} of the run in {}", fmt::join(missing, ", "),
                               unnamed > 0 ? fmt::format(" and {} more", unnamed) : "",
                               found.begin()->second.string()));
}

// Refuses a missing, repeated or foreign shard by name, and returns the header of shard 0, with
// what is pooled among them all.
FileHeader check_shards(const std::vector<fs::path>& paths, bool ignore_fingerprint) {
  const FileHeader model = read_header(paths.at(0));
  std::map<Count, fs::path> found;
  Origins origins;
  for (const fs::path& path : paths) {
    const FileHeader header = read_header(path);
    const auto refusal = [&](const std::string& cause) {
      return InputError(fmt::format("{}: {}", path.string(), cause));
    };
    if (!header.shard) throw refusal("is a whole result, not a shard");
    const auto [index, count] = *header.shard;
    if (index < 0 || index >= count || count > kMostTrajectories) throw refusal("is damaged");
    if (const auto differs =
            first_difference(header.identity, model.identity, ignore_fingerprint)) {
      throw refusal(
          fmt::format("is a shard of a different run than {}: {}", paths[0].string(), *differs));
    }
    if (count != model.shard->count) {
      throw refusal(fmt::format("is shard {}/{}, but {} is one of {}", index, count,
                                paths[0].string(), model.shard->count));
    }
    if (!found.emplace(index, path).second) {
      throw refusal(fmt::format("shard {}/{} is repeated: {} has it too", index, count,
                                found.at(index).string()));
    }
    origins.insert(header.identity.origin);
    origins.insert(header.pooled.begin(), header.pooled.end());
  }
  refuse_missing(found, model.shard->count);
  FileHeader whole = read_header(found.at(0));
  if (origins.size() > 1) whole.pooled = origins;
  return whole;
}

// Shards of one digest may still come from different versions of a helper or a data file.
void check_policies(const Study& study, const std::vector<fs::path>& shards,
                    const Notes& warnings) {
  constexpr std::size_t kReplays = 2;
  std::map<std::size_t, std::vector<std::string>> differing;  // the shards, by series
  std::size_t checked = 0;
  for (const fs::path& path : shards) {
    SavedWork shard = open_own_work(path, study);
    if (shard.blocks.empty()) continue;
    const auto findings = unmatch_stale_work(study, shard, Stop(), kReplays);
    if (findings.unchecked) return tell(warnings, *findings.unchecked);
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
  for (const fs::path& path : shards) {
    const Store own(study, blocks, shard_ranges(study, read_header(path).shard));
    own.take(open_own_work(path, study), Stop());
    if (const auto gaps = own.lacking(); !gaps.empty()) {
      throw InputError(fmt::format("{}: is damaged where it should hold trajectory {}",
                                   path.string(), gaps.front().first));
    }
  }

  publish(output, Store(study, blocks, shard_ranges(study)), {options},
          {header.identity.origin, header.pooled, since_start}, Stop());
}

}  // namespace contractlab::detail
