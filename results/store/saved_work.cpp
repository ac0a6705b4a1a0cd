#include "contractlab/results/store/saved_work.hpp"

#include <algorithm>
#include <memory>
#include <set>
#include <system_error>

#include <fcntl.h>

#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/hdf5/stored_blocks.hpp"
#include "contractlab/results/journal/output.hpp"
#include "contractlab/results/journal/record.hpp"

namespace contractlab::detail {
namespace {

namespace fs = std::filesystem;

SavedWork open_hdf5(const fs::path& path) {
  SavedWork work = {path};
  read_file(path, [&](const h5::File& file, const FileHeader& header) {
    work.identity = header.identity;
    work.origins = header.pooled;
    work.origins.insert(header.identity.origin);
    if (!header.shard) {
      work.result = file;
      work.result_trajectories = header.source.trajectories.value();
    }
    const char* group = header.shard ? kShardGroup : kTrajectoriesGroup;
    if (!file.has(group)) return;
    const auto stored = std::make_shared<StoredBlocks>(file.group(group));
    work.blocks = stored->ranges();
    work.read_block = [stored](std::size_t index) -> std::optional<std::string> {
      try {
        return stored->read(index);
      } catch (const h5::Error&) {
        return {};
      }
    };
  });
  return work;
}

// It takes no lock: a run that still lives only adds to its journal.
SavedWork open_journal(const fs::path& path) {
  SavedWork work = {path};
  const auto file = std::make_shared<PosixFile>(path, O_RDONLY);
  std::vector<std::size_t> starts;
  for_each_record(*file,
                  [&](const RecordHeader& header, const std::string& payload, std::size_t start) {
                    if (header.range.task == kIdentityRange.task) {
                      work.identity = Identity::decode(payload);
                      work.origins.insert(work.identity.origin);
                    } else {
                      work.blocks.push_back(header.range);
                      starts.push_back(start);
                    }
                  });
  if (work.origins.empty()) {
    throw InputError(path.string() + (work.blocks.empty()
                                          ? ": is no result, shard or journal of contractlab"
                                          : ": the record that names its run is damaged"));
  }
  work.read_block = [file, starts](std::size_t index) -> std::optional<std::string> {
    std::string payload;
    if (!read_record(*file, starts[index], payload)) return {};
    return payload;
  };
  return work;
}

SavedWork open_any(const fs::path& path) {
  try {
    return h5::File::is_hdf5(path) ? open_hdf5(path) : open_journal(path);
  } catch (const std::system_error& error) {
    throw InputError(error.what());
  }
}

bool holds_anything(const fs::path& path) {
  std::error_code absent;
  return fs::is_regular_file(path, absent) && !fs::is_empty(path, absent);
}

}  // namespace

bool SavedWork::is_at(const fs::path& other) const {
  std::error_code absent;
  return fs::equivalent(path, other, absent);
}

const TaskMatch& SavedWork::match_of(BlockRange block) const {
  if (block.task < matches.size()) return matches[block.task];
  throw InputError(path.string() + ": is damaged (a block belongs to no series)");
}

std::vector<BlockRange> SavedWork::lean_tasks() const {
  std::set<std::uint64_t> with_blocks;
  for (const BlockRange& block : blocks) with_blocks.insert(block.task);
  std::vector<BlockRange> lean;
  for (std::size_t task = 0; result && task < matches.size(); ++task) {
    if (!with_blocks.contains(task)) lean.push_back({task, 0, result_trajectories});
  }
  return lean;
}

std::vector<SavedWork> open_saved_work(const std::vector<fs::path>& paths) {
  std::vector<SavedWork> all;
  for (const fs::path& named : paths) {
    bool is_found = false;
    for (const fs::path& path : {named, journal_beside(named)}) {
      if (!holds_anything(path)) continue;
      is_found = true;
      const auto is_same = [&](const SavedWork& work) { return work.is_at(path); };
      if (std::ranges::none_of(all, is_same)) all.push_back(open_any(path));
    }
    if (!is_found) throw InputError(named.string() + ": no such file to reuse, or an empty one");
  }
  return all;
}

SavedWork open_own_work(const fs::path& path, const Study& study) {
  SavedWork work = open_any(path);
  for (const Task task : study.tasks()) {
    work.matches.push_back({study.series[task.series].name, task.row, {work.matches.size()}, ""});
  }
  return work;
}

bool has_only_own_streams(const std::vector<fs::path>& paths) {
  const auto is_own = [](const Origin& origin) { return origin.stream_version == kStreamVersion; };
  return std::ranges::all_of(open_saved_work(paths), [&](const SavedWork& work) {
    return std::ranges::all_of(work.origins, is_own);
  });
}

}  // namespace contractlab::detail
