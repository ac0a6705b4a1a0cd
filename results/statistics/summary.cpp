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

void summarise_curves(const CurveTable& table, const RecordLayout& layout, Summary& summary) {
  const std::size_t trajectories = summary.favourite.size();
  const std::size_t repeats = layout.repeats.value_or(1);
  const double units = static_cast<double>(trajectories) / static_cast<double>(repeats);
  const hwy::Sorter sort;
  std::vector<double> regrets;  // of all units at one checkpoint, for which one value may stand
  std::vector<double> centred;
  std::vector<double> previous;  // these two are of the last checkpoint that varied
  double previous_scatter = 0;
  double length = 0;
  int varying = 0;
  for (int checkpoint = 0; checkpoint < layout.checkpoints; ++checkpoint) {
    table.read(checkpoint, regrets);
    if (checkpoint + 1 == layout.checkpoints) {
      summary.final_regret = regrets;
      summary.final_regret.resize(trajectories, regrets.front());
    }
    if (regrets.size() > 1 && repeats > 1) regrets = unit_means(regrets, repeats);
    centred = regrets;
    summary.mean.push_back(centre(centred));
    const double scatter = dot(centred, centred);
    summary.standard_error.push_back(units > 1 ? std::sqrt(scatter / (units - 1) / units)
                                               : kMissing);
    summary.evidence.push_back(weigh_evidence(summary.mean.back(), centred));
    if (scatter > 0) {
      if (varying++ > 0) {
        const double correlation = dot(centred, previous) / std::sqrt(scatter * previous_scatter);
        length += std::acos(std::clamp(correlation, -1.0, 1.0));
      }
      previous.swap(centred);
      previous_scatter = scatter;
      constexpr std::size_t kFewestForSimd = 64;  // that sort begins with a system call
      regrets.size() < kFewestForSimd ? std::sort(regrets.begin(), regrets.end())
                                      : sort(regrets.data(), regrets.size(), hwy::SortAscending());
    }
    for (const double level : kQuantileLevels) {
      summary.quantiles.push_back(quantile_of_sorted(regrets, level));
    }
  }
  summary.interval_multiplier = interval_multiplier(units - 1);
  summary.band_multiplier = band_multiplier(units - 1, length, varying);
}

using MenuIndices = std::map<std::vector<double>, std::uint32_t>;

void add_favourites(std::span<const Column> columns, std::size_t count, MenuIndices& indices,
                    Summary& summary) {
  std::vector<double> menu;
  for (std::size_t i = 0; i < count; ++i) {
    menu.clear();
    for (const Column column : columns) {
      if (!std::isnan(value_at(column, i))) menu.push_back(value_at(column, i));
    }
    const auto [known, is_new] = indices.try_emplace(menu, summary.menus.size());
    if (is_new) summary.menus.push_back(menu);
    summary.favourite.push_back(known->second);
  }
}

// Among the first `voters` trajectories.
void find_commonest(std::size_t voters, Summary& summary) {
  std::vector<double> votes(summary.menus.size());
  for (const std::uint32_t menu : std::span(summary.favourite).first(voters)) ++votes[menu];
  summary.commonest_menu = std::ranges::max_element(votes) - votes.begin();
  summary.commonest_share = votes[summary.commonest_menu] / static_cast<double>(voters);
}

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

  CurveTable table(trajectories, layout.checkpoints, scratch);
  std::vector<RunningMean> parts(layout.parts * layout.checkpoints);
  MenuIndices menus;
  std::vector<double> buffer;
  std::size_t passed = 0;
  for (const BlockReader& block : blocks) {
    const BlockColumns all = block.read(buffer);
    if (passed == 0) summary.first = FirstTrajectory::unpack(all.first_trajectory);
    const std::span<const Column> columns = all.fixed;
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i].add(columns[i], block.count());
    add_curves(columns.first(parts.size()), layout.parts, block.count(), table);
    add_favourites(columns.subspan(parts.size(), offers), block.count(), menus, summary);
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
  find_commonest(layout.repeats.value_or(trajectories), summary);
  for (const RunningMean& part : parts) summary.parts.push_back(part.mean());

  summarise_curves(table, layout, summary);
  return summary;
}

}  // namespace contractlab::detail
