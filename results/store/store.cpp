#include "contractlab/results/store/store.hpp"

namespace contractlab::detail {

Gaps Store::gaps() const {
  Gaps gaps(wanted_);
  for (const BlockRange& range : journal_.ranges()) {
    if (range.task >= first_task_) gaps.fill({range.task - first_task_, range.first, range.count});
  }
  for (const auto& [task, row] : statistics_) gaps.fill({task, 0, kMostTrajectories});
  return gaps;
}

void Store::add(Block block) const {
  block.range.task += first_task_;
  journal_.append(block);
}

Count Store::take(const SavedWork& work, const Stop& stop) const {
  const std::vector<Task> tasks = study_.tasks();
  Gaps lacking = gaps();
  Count damaged = 0;
  for (std::size_t index = 0; index < work.blocks.size() && !stop.requested(); ++index) {
    const BlockRange saved = work.blocks[index];
    for (const std::size_t task : work.match_of(saved).tasks) {
      for (const BlockRange part : lacking.fill({task, saved.first, saved.count})) {
        std::optional<std::string> bytes = work.read_block(index);
        if (!bytes) {
          damaged += part.count;
          continue;
        }
        if (part.count < saved.count) {
          const BlockPiece piece = {{*bytes, saved.count, record_columns(study_, tasks[task])},
                                    static_cast<std::size_t>(part.first - saved.first),
                                    static_cast<std::size_t>(part.count)};
          bytes = BlockJoiner().join(part, {&piece, 1});
        }
        add({part, {}, std::move(*bytes)});
      }
    }
  }
  return damaged;
}

std::vector<BlockReader> Store::blocks(std::size_t task) const {
  return journal_.blocks(first_task_ + task, record_columns(study_, study_.tasks()[task]));
}

std::vector<BlockRange> shard_ranges(const Study& study, std::optional<Shard> shard) {
  const Shard share = shard.value_or(Shard());
  const Count first = share.first(study.trajectories);
  std::vector<BlockRange> ranges(study.tasks().size());
  for (std::size_t task = 0; task < ranges.size(); ++task) {
    ranges[task] = {task, first, share.past(study.trajectories) - first};
  }
  return ranges;
}

}  // namespace contractlab::detail
