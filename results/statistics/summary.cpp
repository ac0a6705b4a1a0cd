#include "contractlab/results/statistics/summary.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include <hwy/contrib/sort/vqsort.h>

#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/results/statistics/curve_table.hpp"

namespace contractlab::detail {
namespace {

// Sums the differences from the first value in the trajectories' order. A constant column then adds
// exactly nothing, and may be skipped wherever the blocks happen to be cut.
class RunningMean {
 public:
  void add(Column column, std::size_t count) {
    if (count_ == 0) first_ = column[0];
    count_ += count;
    double sum = sum_;
    if (column.size() == count) {
      for (const double value : column) sum += value - first_;
    } else if (column[0] != first_) {
      for (std::size_t i = 0; i < count; ++i) sum += column[0] - first_;
    }
    sum_ = sum;
  }
  double mean() const { return first_ + sum_ / static_cast<double>(count_); }

 private:
  double first_ = 0;
  double sum_ = 0;
  std::size_t count_ = 0;
};

// In the order of total_of(). Starting from 0 also turns -0 into 0, whose place in a sort is open.
void add_up(std::span<const Column> parts, std::size_t first, std::span<double> totals) {
  double shared = 0;
  for (; !parts.empty() && parts[0].size() == 1; parts = parts.subspan(1)) shared += parts[0][0];
  std::ranges::fill(totals, shared);
  for (const Column part : parts) {
    for (std::size_t i = 0; i < totals.size(); ++i) totals[i] += value_at(part, first + i);
  }
}

// Takes the regrets of all units, one checkpoint after another. One value may stand for all.
class CurveStatistics {
 public:
  CurveStatistics(Summary& summary, std::size_t units)
      : summary_(summary), units_(static_cast<double>(units)) {}

  void add(std::span<double> regrets) {
    centred_.assign(regrets.begin(), regrets.end());
    summary_.mean.push_back(centre(centred_));
    const double scatter = dot(centred_, centred_);
    summary_.standard_error.push_back(units_ > 1 ? std::sqrt(scatter / (units_ - 1) / units_)
                                                 : kMissing);
    summary_.evidence.push_back(weigh_evidence(summary_.mean.back(), centred_));

    if (scatter > 0) {
      if (varying_++ > 0) {
        const double correlation =
            dot(centred_, previous_) / std::sqrt(scatter * previous_scatter_);
        length_ += std::acos(std::clamp(correlation, -1.0, 1.0));
      }
      previous_.swap(centred_);
      previous_scatter_ = scatter;
      constexpr std::size_t kFewestForSimd = 64;  // that sort begins with a system call
      regrets.size() < kFewestForSimd ? std::sort(regrets.begin(), regrets.end())
                                      : sort_(regrets.data(), regrets.size(), hwy::SortAscending());
    }
    for (const double level : kQuantileLevels) {
      summary_.quantiles.push_back(quantile_of_sorted(regrets, level));
    }
  }

  void finish() {
    const double degrees_of_freedom = units_ - 1;
    summary_.interval_multiplier = interval_multiplier(degrees_of_freedom);
    summary_.band_multiplier = band_multiplier(degrees_of_freedom, length_, varying_);
  }

 private:
  Summary& summary_;
  double units_;
  hwy::Sorter sort_;
  std::vector<double> centred_;
  std::vector<double> previous_;
  double previous_scatter_ = 0;
  double length_ = 0;
  int varying_ = 0;
};

class FavouriteTally {
 public:
  // Only the first `voters` trajectories count towards the commonest.
  FavouriteTally(Summary& summary, std::size_t voters) : summary_(summary), voters_(voters) {}

  void add(std::span<const Column> columns, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
      menu_.clear();
      for (const Column column : columns) {
        if (!std::isnan(value_at(column, i))) menu_.push_back(value_at(column, i));
      }
      const auto [known, is_new] = indices_.try_emplace(menu_, summary_.menus.size());
      if (is_new) {
        summary_.menus.push_back(menu_);
        votes_.push_back(0);
      }
      if (summary_.favourite.size() < voters_) ++votes_[known->second];
      summary_.favourite.push_back(known->second);
    }
  }

  void finish() {
    const auto commonest = std::ranges::max_element(votes_);
    summary_.commonest_menu = commonest - votes_.begin();
    summary_.commonest_share = static_cast<double>(*commonest) / static_cast<double>(voters_);
  }

 private:
  Summary& summary_;
  std::size_t voters_;
  std::map<std::vector<double>, std::uint32_t> indices_;
  std::vector<std::size_t> votes_;
  std::vector<double> menu_;
};

void add_curves(std::span<const Column> parts, std::size_t each, std::size_t count,
                CurveTable& table) {
  for (std::size_t first = 0; first < count;) {
    const std::size_t rows = std::min(table.room(), count - first);
    for (std::size_t checkpoint = 0; checkpoint < parts.size() / each; ++checkpoint) {
      add_up(parts.subspan(each * checkpoint, each), first, table.slots(checkpoint, rows));
    }
    table.advance(rows);
    first += rows;
  }
}

}  // namespace

Summary summarise(const std::vector<BlockReader>& blocks, const RecordLayout& layout,
                  const std::filesystem::path& scratch) {
  std::size_t trajectories = 0;
  for (const BlockReader& block : blocks) trajectories += block.count();
  const std::size_t repeats = layout.repeats.value_or(1);
  const std::size_t offers = layout.offers;
  Summary summary;
  summary.favourite.reserve(trajectories);
  summary.first = FirstTrajectory::unpack(blocks.front().first_trajectory());

  CurveTable table(trajectories, layout.checkpoints, scratch);
  std::vector<RunningMean> parts(layout.parts * layout.checkpoints);
  FavouriteTally menus(summary, layout.repeats.value_or(trajectories));
  std::vector<double> buffer;
  std::size_t passed = 0;
  for (const BlockReader& block : blocks) {
    const BlockColumns all = block.read(buffer);
    const std::span<const Column> columns = all.fixed;
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i].add(columns[i], block.count());
    add_curves(columns.first(parts.size()), layout.parts, block.count(), table);
    menus.add(columns.subspan(parts.size(), offers), block.count());
    const std::span<const Column> facts = columns.subspan(parts.size() + offers);
    for (std::size_t fact = 0; fact < facts.size(); ++fact) {
      for (std::size_t i = 0; i < block.count(); ++i) {
        if ((passed + i) % repeats == 0) summary.facts[fact].push_back(value_at(facts[fact], i));
      }
    }
    for (const auto& [name, column] : all.measures) {
      std::vector<double>& values = summary.measures[name];
      const bool is_reading = !measure_of_reading(name).empty();
      values.resize(is_reading ? passed + block.count() : trajectories, kMissing);
      for (std::size_t i = 0; i < block.count(); ++i) values[passed + i] = value_at(column, i);
    }
    passed += block.count();
  }
  menus.finish();
  for (const RunningMean& part : parts) summary.parts.push_back(part.mean());

  CurveStatistics curves(summary, trajectories / repeats);
  for (int checkpoint = 0; checkpoint < layout.checkpoints; ++checkpoint) {
    table.read(checkpoint, buffer);
    if (checkpoint + 1 == layout.checkpoints) {
      summary.final_regret = buffer;
      summary.final_regret.resize(trajectories, buffer.front());
    }
    if (buffer.size() > 1) average_repeats(buffer, repeats);
    curves.add(buffer);
  }
  curves.finish();
  return summary;
}

}  // namespace contractlab::detail
