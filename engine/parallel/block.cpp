#include "contractlab/engine/parallel/block.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <stdexcept>
#include <utility>

#include "contractlab/engine/record.hpp"

namespace contractlab::detail {
namespace {

bool same_bits(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b);
}

void append(std::string& bytes, std::span<const double> values) {
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
}

constexpr char kHasMeasures = 2;

using Measures = std::map<std::string, std::vector<double>>;

// Packs a block's columns in order, into bytes whose memory may be used again.
class ColumnWriter {
 public:
  ColumnWriter(std::string& bytes, std::size_t fixed_columns, const Measures& measures)
      : bytes_(bytes) {
    std::string names;
    for (const auto& [name, values] : measures) {
      if (std::ranges::all_of(values, [](double value) { return std::isnan(value); })) continue;
      names.append(name).push_back('\n');
      measured_.emplace_back(values);
    }
    bytes_.clear();
    if (!names.empty()) {
      const auto size = static_cast<std::uint32_t>(names.size());
      bytes_.push_back(kHasMeasures);
      bytes_.append(reinterpret_cast<const char*>(&size), sizeof size).append(names);
    }
    next_flag_ = bytes_.size();
    bytes_.append(fixed_columns + measured_.size(), 0);
  }

  void add(Column values) {
    const bool varies =
        !std::ranges::all_of(values, [&](double value) { return same_bits(value, values[0]); });
    bytes_[next_flag_++] = varies ? 1 : 0;
    append(bytes_, varies ? values : values.first(1));
  }

  // After the fixed columns.
  void finish(std::span<const double> first_trajectory) {
    for (const Column values : measured_) add(values);
    append(bytes_, first_trajectory);
  }

 private:
  std::string& bytes_;
  std::vector<Column> measured_;
  std::size_t next_flag_ = 0;
};

// In each column, those that differ between the first row and any other.
std::vector<std::uint64_t> changed_bits(std::span<const double> rows, std::size_t columns) {
  std::vector<std::uint64_t> changes(columns);
  for (std::size_t row = columns; row < rows.size(); row += columns) {
    for (std::size_t column = 0; column < columns; ++column) {
      changes[column] |= std::bit_cast<std::uint64_t>(rows[row + column]) ^
                         std::bit_cast<std::uint64_t>(rows[column]);
    }
  }
  return changes;
}

constexpr double kNotMeasured = std::numeric_limits<double>::quiet_NaN();

void extend(std::vector<double>& values, Column column, const BlockPiece& piece) {
  if (column.size() == 1) return values.resize(values.size() + piece.count, column.front());
  const Column taken = column.subspan(piece.skipped, piece.count);
  values.insert(values.end(), taken.begin(), taken.end());
}

BlockReader::Source source_of(std::span<const std::byte> bytes) {
  return [bytes](std::size_t offset, std::span<std::byte> into) {
    std::ranges::copy(bytes.subspan(offset, into.size()), into.begin());
  };
}

}  // namespace

std::size_t record_columns(const Study& study, Task task) {
  return study.point(task).first.parts_of_regret() * study.checkpoints +
         study.market(task).offers() + (study.is_family(task) ? kInstanceFacts : 0);
}

Count largest_block(const Study& study, Task task) {
  constexpr std::size_t kMostValues = std::size_t{1} << 18U;
  return static_cast<Count>(kMostValues / record_columns(study, task));
}

void BlockPacker::begin(BlockRange range) {
  range_ = range;
  added_ = 0;
  rows_.clear();
  measures_.clear();
  first_trajectory_.clear();
}

void BlockPacker::add(std::span<const double> row, std::span<const NamedMeasure> measures,
                      std::span<const double> first_trajectory, std::span<const double> facts) {
  if (added_ == 0) {
    rows_.reserve((row.size() + facts.size()) * static_cast<std::size_t>(range_.count));
    if (range_.first == 0) {
      first_trajectory_.assign(first_trajectory.begin(), first_trajectory.end());
    }
  }
  rows_.insert(rows_.end(), row.begin(), row.end());
  rows_.insert(rows_.end(), facts.begin(), facts.end());
  for (const NamedMeasure& measure : measures) {
    if (std::isnan(measure.value)) continue;
    measures_.try_emplace(measure.name, added_, kNotMeasured)
        .first->second.push_back(measure.value);
  }
  ++added_;
  for (auto& [name, values] : measures_) values.resize(added_, kNotMeasured);
}

Block BlockPacker::finish() const {
  Block block = {{range_.task, range_.first, static_cast<Count>(added_)}, {}, {}};
  if (added_ == 0) return block;
  const std::size_t columns = rows_.size() / added_;
  const std::vector<std::uint64_t> changes = changed_bits(rows_, columns);
  const auto varying = columns - static_cast<std::size_t>(std::ranges::count(changes, 0));
  constexpr std::size_t kUsualHead = 512;
  block.bytes.reserve(kUsualHead + columns +
                      sizeof(double) * ((varying + measures_.size()) * added_ + columns +
                                        first_trajectory_.size()));
  ColumnWriter writer(block.bytes, columns, measures_);
  std::vector<double> values(added_);
  for (std::size_t column = 0; column < columns; ++column) {
    const std::size_t count = changes[column] == 0 ? 1 : added_;
    for (std::size_t i = 0; i < count; ++i) values[i] = rows_[i * columns + column];
    writer.add(std::span(values).first(count));
  }
  writer.finish(first_trajectory_);
  return block;
}

BlockReader::BlockReader(Source source, std::size_t bytes, Count count, std::size_t columns)
    : source_(std::move(source)), bytes_(bytes), count_(count), columns_(columns) {}

BlockReader::BlockReader(std::string_view bytes, Count count, std::size_t columns)
    : BlockReader(source_of(std::as_bytes(std::span(bytes))), bytes.size(), count, columns) {}

BlockReader::Layout BlockReader::read_layout(const Source& source) const {
  constexpr std::size_t kUsualNames = 256;  // bytes, so that one read nearly always does
  std::string head;
  const auto text_at = [&](std::size_t offset, std::size_t size) {
    if (offset + size > bytes_) throw std::runtime_error("a saved block is too short");
    if (offset + size > head.size()) {
      head.resize(std::min(bytes_, offset + size + columns_ + kUsualNames));
      source(0, std::as_writable_bytes(std::span(head)));
    }
    return std::string_view(head).substr(offset, size);
  };

  Layout layout;
  std::size_t offset = 0;
  if (text_at(0, 1).front() == kHasMeasures) {
    std::uint32_t size = 0;
    std::memcpy(&size, text_at(1, sizeof size).data(), sizeof size);
    for (std::string_view names = text_at(1 + sizeof size, size); !names.empty();) {
      layout.measure_names.emplace_back(names.substr(0, names.find('\n')));
      names.remove_prefix(std::min(names.size(), layout.measure_names.back().size() + 1));
    }
    offset = 1 + sizeof size + size;
  }
  layout.varies = text_at(offset, columns_ + layout.measure_names.size());
  const auto constant = static_cast<std::size_t>(std::ranges::count(layout.varies, 0));
  layout.values_begin = offset + layout.varies.size();
  const std::size_t values = constant + (layout.varies.size() - constant) * count_;
  if (layout.values_begin + sizeof(double) * values > bytes_) {
    throw std::runtime_error("a saved block is too short");
  }
  return layout;
}

BlockColumns BlockReader::read(std::vector<double>& buffer) const {
  buffer.resize(std::max(buffer.size(), bytes_ / sizeof(double) + 1));
  const std::span<std::byte> bytes = std::as_writable_bytes(std::span(buffer)).first(bytes_);
  source_(0, bytes);
  const Layout layout = read_layout(source_of(bytes));
  const std::span<std::byte> values = bytes.subspan(layout.values_begin);
  std::memmove(bytes.data(), values.data(), values.size());  // which aligns them
  std::span<const double> rest = std::span(buffer).first(values.size() / sizeof(double));
  BlockColumns found;
  found.fixed.reserve(columns_);
  for (std::size_t i = 0; i < layout.varies.size(); ++i) {
    const Column column = rest.first(layout.varies[i] == 0 ? 1 : count_);
    rest = rest.subspan(column.size());
    if (i < columns_) {
      found.fixed.push_back(column);
    } else {
      found.measures.emplace(layout.measure_names[i - columns_], column);
    }
  }
  found.first_trajectory = rest;
  return found;
}

const std::string& BlockJoiner::join(BlockRange range, std::span<const BlockPiece> pieces) {
  buffers_.resize(pieces.size());
  std::vector<BlockColumns> columns(pieces.size());
  Measures measures;
  std::size_t joined = 0;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    columns[i] = pieces[i].block.read(buffers_[i]);
    for (const auto& [name, column] : columns[i].measures) {
      extend(measures.try_emplace(name, joined, kNotMeasured).first->second, column, pieces[i]);
    }
    joined += pieces[i].count;
    for (auto& [name, values] : measures) values.resize(joined, kNotMeasured);
  }

  bytes_.reserve(sizeof(double) * joined * columns.front().fixed.size());
  ColumnWriter writer(bytes_, columns.front().fixed.size(), measures);
  std::vector<double> values;
  for (std::size_t column = 0; column < columns.front().fixed.size(); ++column) {
    const Column first = columns.front().fixed[column];
    const bool is_constant = std::ranges::all_of(columns, [&](const BlockColumns& piece) {
      return piece.fixed[column].size() == 1 && same_bits(piece.fixed[column][0], first[0]);
    });
    values.clear();
    for (std::size_t i = 0; i < pieces.size() && !is_constant; ++i) {
      extend(values, columns[i].fixed[column], pieces[i]);
    }
    writer.add(is_constant ? first : values);
  }
  writer.finish(range.first == 0 ? columns.front().first_trajectory : Column());
  return bytes_;
}

}  // namespace contractlab::detail
