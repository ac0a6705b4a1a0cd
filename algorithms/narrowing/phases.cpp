#include "contractlab/algorithms/narrowing/phases.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace contractlab::detail::narrowing {
namespace {

// Before any reading, menus are picked as if the types were uniform, and all survive.
Estimates first_estimates(const MenuSpace& space) {
  const std::vector<double> curve =
      space.has_windows() ? std::vector{0.5, 0.5} : std::vector{1.0, 0.0};
  return {{curve, curve}, {}, std::numeric_limits<double>::max()};
}

}  // namespace

Phases::Phases(const Shop& shop, const Tuning& tuning)
    : shop_(shop),
      tuning_(tuning),
      readings_(tuning.schedule().size(0), tuning.steepest_pooling()),
      survivors_(MenuSpace(shop), Lattice::whole(readings_.size(), shop.offers()),
                 first_estimates(MenuSpace(shop))) {
  plan_visits();
}

std::optional<Batch> Phases::next() {
  while (!has_ended_) {
    const Count buyers = visit_ ? next_buyers() : 0;
    if (buyers > 0) return Batch{visit_->menu, buyers, Phase::kExplore};
    visit_.reset();
    if (visited_ < cells_to_read_.size()) {
      begin_visit(cells_to_read_[visited_++]);
    } else {
      begin_next_phase();
    }
  }
  return {};
}

void Phases::observe(const Sales& sales) {
  readings_.add(survivors_.space, visit_->menu.contracts(), sales);
  visit_->buyers += sales.buyers;
  visit_->revenue += sales.revenue;
  Takings& half = visit_->expected_loss <= median_loss_ ? better_half_ : worse_half_;
  half.buyers += static_cast<double>(sales.buyers);
  half.revenue += sales.revenue;
}

PhaseSummary Phases::summary() const {
  const double ratio = worse_half_.buyers / std::max(1.0, better_half_.buyers);
  return {.phase = phase_,
          .loss = ratio * better_half_.revenue - worse_half_.revenue,
          .loss_noise =
              survivors_.space.revenue_span() / 2 * std::sqrt(worse_half_.buyers * (1 + ratio))};
}

// A phase that only reads some cells again keeps the survivors of the one before.
void Phases::begin_next_phase() {
  has_ended_ = tuning_.is_last(summary());
  ++phase_;
  if (has_ended_) return judge(survivors_.points);
  const int size = tuning_.schedule().size(phase_);
  if (size > readings_.size()) {
    judge(survivors_.points.halved());
    const Readings coarse = std::exchange(readings_, Readings(size, tuning_.steepest_pooling()));
    if (tuning_.keeps_readings()) {
      for (const Reading& reading : coarse.taken()) readings_.add(reading);
    }
  }
  plan_visits();
}

void Phases::judge(Lattice candidates) {
  if (const auto links = tuning_.most_links()) {
    candidates.thin_hubs(*links, survivors_.paths.best_coordinates());
  }
  survivors_ = {survivors_.space, candidates,
                tuning_.estimates(phase_, candidates.size, readings_)};
}

void Phases::plan_visits() {
  cells_to_read_ = survivors_.cells;
  std::erase_if(cells_to_read_, [&](std::size_t cell) {
    return !tuning_.reads(phase_, readings_, static_cast<int>(cell));
  });
  visited_ = 0;
  better_half_ = worse_half_ = {};
  if (cells_to_read_.empty()) return;

  std::vector<double> losses(cells_to_read_.size());
  std::ranges::transform(cells_to_read_, losses.begin(),
                         [&](std::size_t cell) { return survivors_.expected_loss(cell); });
  const auto middle = losses.begin() + std::ssize(losses) / 2;
  std::ranges::nth_element(losses, middle);
  median_loss_ = *middle;
}

void Phases::begin_visit(std::size_t cell) {
  const double place = static_cast<double>(cell) / readings_.size();
  const double share = survivors_.estimates.cautious.value({1, place});
  const Count needed = tuning_.readings_needed(phase_, share) - readings_[cell].buyers;
  if (needed <= 0) return;
  visit_ = {shop_.menu(survivors_.paths.menu_through(cell)), needed,
            survivors_.expected_loss(cell)};
}

// A cell just past a crowd of buyers may live, although its menu loses much. So where there is a
// budget, a batch is only as large as the loss that may still be true allows.
Count Phases::next_buyers() const {
  const Count left = visit_->needed - visit_->buyers;
  const double budget = tuning_.loss_budget(phase_);
  const auto met = static_cast<double>(visit_->buyers);
  double loss = visit_->expected_loss;
  if (met > 0) {
    const double noise = survivors_.space.revenue_span() / (2 * std::sqrt(met));
    const double shortfall = survivors_.paths.best_value() - visit_->revenue / met;
    if ((shortfall - 2 * noise) * met > budget / 2) return 0;
    loss = std::max(0.0, shortfall) + noise;
  }
  if (loss * static_cast<double>(left) <= budget) return left;
  return std::min(left, static_cast<Count>(std::max(met, std::ceil(budget / loss))));
}

}  // namespace contractlab::detail::narrowing
