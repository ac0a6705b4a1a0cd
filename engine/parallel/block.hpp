#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "contractlab/algorithms/profile.hpp"
#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

// Consecutive trajectories of one task.
struct BlockRange {
  std::uint64_t task = 0;  // an index into Study::tasks()
  Count first = 0;
  Count count = 0;
};

// Their records, packed by column. Many columns are the same in every trajectory, and such a column
// is stored once:
//   the byte 2 | the names' size in 4 bytes | the measures' names, in order, each ending in '\n'
//   | one byte a column, 1 if it varies | each column's 1 or `count` doubles | FirstTrajectory
// The measures' columns follow the fixed ones. A block with no measures, as all are before format
// version 3, lacks the first line. Only the block with trajectory 0 has the last part. No result
// depends on where blocks are cut.
struct Block {
  BlockRange range;
  Profile profile;
  std::string bytes;
};

// In a family, these follow the columns of each record.
enum InstanceFact : std::size_t { kOptimumFact, kMaxDensityFact, kGridFact, kPhasesFact };
inline constexpr std::size_t kInstanceFacts = 4;

// The fixed columns of a task's records, and the most records that one of its blocks should hold.
std::size_t record_columns(const Study& study, Task task);
Count largest_block(const Study& study, Task task);

class BlockPacker {
 public:
  void begin(BlockRange range);
  void add(std::span<const double> row, std::span<const NamedMeasure> measures,
           std::span<const double> first_trajectory, std::span<const double> facts = {});
  Count added() const { return static_cast<Count>(added_); }
  // The block of the records added so far.
  Block finish() const;

 private:
  BlockRange range_;
  std::size_t added_ = 0;
  std::vector<double> rows_;
  std::map<std::string, std::vector<double>> measures_;  // by trajectory; NaN where it has none
  std::vector<double> first_trajectory_;
};

// The values of one column in a block's trajectories, or one value if it is constant.
using Column = std::span<const double>;

inline double value_at(Column column, std::size_t i) { return column[column.size() == 1 ? 0 : i]; }

struct BlockColumns {
  std::vector<Column> fixed;
  std::map<std::string, Column> measures;
  std::span<const double> first_trajectory;
};

// Reads a packed block on demand. It holds none of it, since a task may have very many.
class BlockReader {
 public:
  // Values are always read with the whole block, so that a source can check it then.
  using Source = std::function<void(std::size_t offset, std::span<std::byte> into)>;

  BlockReader(Source source, std::size_t bytes, Count count, std::size_t columns);
  // Of a block in memory, which must outlive the reader.
  BlockReader(std::string_view bytes, Count count, std::size_t columns);

  // They point into `buffer`.
  BlockColumns read(std::vector<double>& buffer) const;
  std::vector<std::string> measure_names() const { return read_layout(source_).measure_names; }
  std::size_t count() const { return count_; }

 private:
  struct Layout {
    std::vector<std::string> measure_names;
    std::string varies;
    std::size_t values_begin = 0;
  };

  Layout read_layout(const Source& source) const;

  Source source_;
  std::size_t bytes_;
  std::size_t count_;
  std::size_t columns_;  // the fixed ones
};

// Some consecutive trajectories of a block.
struct BlockPiece {
  BlockReader block;
  std::size_t skipped;
  std::size_t count;
};

// It keeps its memory, since fresh pages would cost more than the joining.
class BlockJoiner {
 public:
  // The bytes that packing the trajectories of these pieces, one after another, would give. They
  // stand until the next call.
  const std::string& join(BlockRange range, std::span<const BlockPiece> pieces);

 private:
  std::vector<std::vector<double>> buffers_;
  std::string bytes_;
};

}  // namespace contractlab::detail
