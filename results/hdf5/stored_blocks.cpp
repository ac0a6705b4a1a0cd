#include "contractlab/results/hdf5/stored_blocks.hpp"

#include <algorithm>
#include <memory>

#include <tbb/enumerable_thread_specific.h>
#include <zstd.h>

#include "contractlab/results/in_order.hpp"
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

}  // namespace

void write_blocks(const h5::Group& group, const Study& study, std::span<const BlockRange> ranges,
                  const Journal& journal, int threads, const Stop& stop, bool compresses) {
  if (compresses) group.set<std::string>("compression", "zstd");
  const h5::Dataset stream = group.create_stream("bytes");
  // The journal's blocks were cut by the clock. Cutting them afresh makes equal runs equal files.
  const std::vector<Task> tasks = study.tasks();
  std::vector<BlockRange> cuts;
  for (const auto& [task, first, count] : ranges) {
    const Count most = largest_block(study, tasks[task]);
    for (Count cut = 0; cut < count; cut += most) {
      cuts.push_back({task, first + cut, std::min(most, count - cut)});
    }
  }
  tbb::enumerable_thread_specific<Compressor> compressors([] { return Compressor(); });
  const auto pack = [&](std::size_t index) -> std::string {
    const BlockRange cut = cuts[index];
    const auto pieces = journal.pieces(cut, record_columns(study, tasks[cut.task]));
    return compresses ? compressors.local().pack(cut, pieces) : BlockJoiner().join(cut, pieces);
  };
  std::vector<Count> table;
  std::string unwritten;  // small blocks go together, since each append has a cost of its own
  const auto write = [&](std::size_t index, const std::string& bytes) {
    constexpr std::size_t kBytesAtOnce = 1U << 16U;
    if (unwritten.append(bytes).size() >= kBytesAtOnce) {
      stream.append(unwritten);
      unwritten.clear();
    }
    const auto [task, first, count] = cuts[index];
    table.insert(table.end(), {static_cast<Count>(task), first, count, std::ssize(bytes)});
  };
  make_in_order(cuts.size(), threads, std::ssize(cuts), stop, pack, write);
  if (!unwritten.empty()) stream.append(unwritten);
  if (table.empty()) return;  // as where there are more shards than trajectories
  const h5::Axis block = group.create_axis("block", cuts.size());
  group.create<Count>("blocks", {block, group.create_axis("field", kFields)}).write<Count>(table);
}

StoredBlocks::StoredBlocks(const h5::Group& group)
    : stream_(group.dataset("bytes")), is_compressed_(group.has_attribute("compression")) {
  const auto table = group.read_if_any<Count>("blocks");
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
