#include "contractlab/results/hdf5/stored_blocks.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_pipeline.h>
#include <zstd.h>

#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/journal/record.hpp"

namespace contractlab::detail {
namespace {

// The columns of the table of blocks.
const std::vector<std::string> kFields = {"task", "first", "count", "bytes"};

// Joins and compresses blocks on one thread.
class Compressor {
 public:
  std::string pack(BlockRange range, std::span<const BlockPiece> pieces) {
    // Level 1 would save 4% more, in three times as long.
    constexpr int kLevel = -1;
    const std::string& bytes = joiner_.join(range, pieces);
    room_.resize(std::max(room_.size(), ZSTD_compressBound(bytes.size())));
    if (!context_) throw std::bad_alloc();
    const std::size_t size = ZSTD_compressCCtx(context_.get(), room_.data(), room_.size(),
                                               bytes.data(), bytes.size(), kLevel);
    if (ZSTD_isError(size) != 0) throw std::runtime_error(ZSTD_getErrorName(size));
    return room_.substr(0, size);
  }

 private:
  BlockJoiner joiner_;
  std::string room_;
  std::shared_ptr<ZSTD_CCtx> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
};

std::string decompress(std::span<const char> packed) {
  const auto size = ZSTD_getFrameContentSize(packed.data(), packed.size());
  if (size > kLargestRecord) throw h5::Error("a block has no plausible size");
  std::string bytes(size, '\0');
  if (ZSTD_decompress(bytes.data(), size, packed.data(), packed.size()) != size) {
    throw h5::Error("a block cannot be unpacked");
  }
  return bytes;
}

struct Cut {
  BlockRange range;
  std::vector<BlockPiece> pieces = {};
};

// The journal's blocks were cut by the clock. Cutting them afresh makes equal runs equal files.
class Cutter {
 public:
  Cutter(const Study& study, std::span<const BlockRange> ranges, const Journal& journal)
      : study_(study), tasks_(study.tasks()), ranges_(ranges), journal_(journal) {}

  // It has no pieces once all are cut.
  Cut next() {
    while (rest_.count == 0 && !ranges_.empty()) {
      rest_ = ranges_.front();
      ranges_ = ranges_.subspan(1);
      blocks_ = journal_.blocks(rest_.task, record_columns(study_, tasks_[rest_.task]));
      block_ = 0;
    }
    Cut cut = {rest_};
    cut.range.count = std::min(rest_.count, largest_block(study_, tasks_[rest_.task]));
    rest_.first += cut.range.count;
    rest_.count -= cut.range.count;
    for (auto lacking = static_cast<std::size_t>(cut.range.count); lacking > 0;) {
      const BlockReader& block = blocks_.at(block_);
      const std::size_t count = std::min(lacking, block.count() - used_);
      cut.pieces.push_back({block, used_, count});
      lacking -= count;
      used_ = (used_ + count) % block.count();
      if (used_ == 0) ++block_;
    }
    return cut;
  }

 private:
  const Study& study_;
  std::vector<Task> tasks_;
  std::span<const BlockRange> ranges_;  // not yet begun
  const Journal& journal_;
  BlockRange rest_;                  // of the range under way
  std::vector<BlockReader> blocks_;  // and the journal's blocks of it
  std::size_t block_ = 0;
  std::size_t used_ = 0;  // trajectories of that block
};

}  // namespace

void write_blocks(const h5::Group& group, const Study& study, std::span<const BlockRange> ranges,
                  const Journal& journal, int threads, const Stop& stop, bool compresses) {
  if (compresses) group.set<std::string>("compression", "zstd");
  const h5::Dataset stream = group.create_stream("bytes");
  Cutter cutter(study, ranges, journal);
  std::vector<Count> table;
  const auto take = [&](tbb::flow_control& flow) {
    if (stop.requested()) throw Interrupted();
    Cut cut = cutter.next();
    if (cut.pieces.empty()) flow.stop();
    return cut;
  };
  tbb::enumerable_thread_specific<Compressor> compressors([] { return Compressor(); });
  const auto pack = [&](const Cut& cut) {
    if (!compresses) return Block{cut.range, {}, BlockJoiner().join(cut.range, cut.pieces)};
    return Block{cut.range, {}, compressors.local().pack(cut.range, cut.pieces)};
  };
  std::string unwritten;  // small blocks go together, since each append has a cost of its own
  const auto write = [&](const Block& block) {
    constexpr std::size_t kBytesAtOnce = 1U << 16U;
    if (unwritten.append(block.bytes).size() >= kBytesAtOnce) {
      stream.append(unwritten);
      unwritten.clear();
    }
    table.insert(table.end(), {static_cast<Count>(block.range.task), block.range.first,
                               block.range.count, std::ssize(block.bytes)});
  };
  with_threads(threads, [&] {
    using Mode = tbb::filter_mode;
    tbb::parallel_pipeline(std::min(2 * threads, 16),
                           tbb::make_filter<void, Cut>(Mode::serial_in_order, take) &
                               tbb::make_filter<Cut, Block>(Mode::parallel, pack) &
                               tbb::make_filter<Block, void>(Mode::serial_in_order, write));
  });
  if (!unwritten.empty()) stream.append(unwritten);
  if (table.empty()) return;  // as where there are more shards than trajectories
  const h5::Axis block = group.create_axis("block", positions(table.size() / kFields.size()));
  group.create<Count>("blocks", {block, group.create_axis("field", kFields)}).write<Count>(table);
}

StoredBlocks::StoredBlocks(const h5::Group& group)
    : stream_(group.dataset("bytes")), is_compressed_(group.has_attribute("compression")) {
  const auto table =
      group.has("blocks") ? group.dataset("blocks").read<Count>() : std::vector<Count>();
  for (std::size_t at = 0; at < table.size(); at += kFields.size()) {
    offsets_.push_back(offsets_.back() + static_cast<std::size_t>(table.at(at + 3)));
    ranges_.push_back({static_cast<std::uint64_t>(table[at]), table[at + 1], table[at + 2]});
    const BlockRange& range = ranges_.back();
    if (range.first < 0 || range.count < 1 || range.count > kMostTrajectories - range.first) {
      throw h5::Error("a block has impossible trajectories");
    }
  }
  if (h5::Shape{offsets_.back()} != stream_.shape()) {
    throw h5::Error("its blocks have the wrong size");
  }
}

std::string StoredBlocks::read(std::size_t index) const {
  const std::vector<char> bytes =
      stream_.read<char>({offsets_[index]}, {offsets_[index + 1] - offsets_[index]});
  return is_compressed_ ? decompress(bytes) : std::string(bytes.begin(), bytes.end());
}

}  // namespace contractlab::detail
