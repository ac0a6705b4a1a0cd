#include "contractlab/results/service/remote_worker.hpp"

#include <utility>

#include "contractlab/engine/mpi/job.hpp"
#include "contractlab/engine/study/study_file.hpp"
#include "contractlab/results/service/rank_check.hpp"
#include "contractlab/results/store/gaps.hpp"

namespace contractlab::detail {
namespace {

struct KeptBlocks final : WorkSource {
  explicit KeptBlocks(std::vector<Block>& into) : blocks(into) {}

  std::vector<BlockRange> take() override { return {}; }
  void give(Block block) override { blocks.push_back(std::move(block)); }

  std::vector<Block>& blocks;
};

}  // namespace

RemoteWorker::RemoteWorker(const std::string& job, const Kinds& kinds)
    : study_(read_study(study_from_text(decode_job(job).source, "study"), kinds, {},
                        [this](const std::string& text) { answer_.warnings[text] = text; })),
      tasks_(study_),
      player_(std::in_place, *this) {
  answer_.warnings.clear();  // the run has given those of the study itself
  for (Series& series : study_.series) {
    series.warn.of_offers = {};  // the run finds that in the blocks
    series.warn.of_pace = Notes([this, key = "pace of " + series.name,
                                 warn_once = series.warn.of_pace](const std::string& text) {
      auto earlier = std::exchange(answer_.warnings, {});
      warn_once(text);
      if (!answer_.warnings.empty()) {
        earlier[key] = answer_.warnings.begin()->second;
        stop();
      }
      answer_.warnings = std::move(earlier);
    });
  }
}

RemoteWorker::Answer RemoteWorker::play(const std::vector<BlockRange>& ranges) {
  KeptBlocks kept(answer_.blocks);
  try {
    if (!std::exchange(is_checked_, true)) answer_.plays = digest_quick_plays(study_);
    player_->worker.simulate(ranges, kept);
    // It cannot tell which call is its last, so it checks ever more seldom.
    if ((played_ += trajectories_in(ranges)) >= next_check_) {
      next_check_ = 8 * played_;
      player_->worker.play_first_again();
    }
  } catch (...) {
    answer_.failure = std::current_exception();
  }
  Gaps gaps(ranges);
  for (const Block& block : answer_.blocks) gaps.fill(block.range);
  answer_.unfinished = gaps.ranges();
  const std::scoped_lock lock(replacing_);
  if (player_->stop.requested()) player_.emplace(*this);
  return std::exchange(answer_, {});
}

void RemoteWorker::stop() {
  const std::scoped_lock lock(replacing_);
  player_->stop.request(Stop::kFailure);
}

}  // namespace contractlab::detail
