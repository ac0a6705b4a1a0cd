#include "contractlab/tools/python/binding/policy_shop.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/engine/environment/measures.hpp"

namespace contractlab::python {

bool PolicyShop::sort_into_menu(std::span<const double> contracts) {
  if (!detail::can_make_menu(contracts)) return false;
  sorted_.assign(contracts.begin(), contracts.end());
  if (std::ranges::adjacent_find(sorted_, std::greater_equal()) != sorted_.end()) {
    std::ranges::sort(sorted_);
    sorted_.erase(std::unique(sorted_.begin(), sorted_.end()), sorted_.end());
  }
  return true;
}

const char* PolicyShop::advice_on_money(std::span<const double> contracts) const {
  const bool looks_like_money =
      shop_.max_price() && std::ranges::any_of(contracts, [](double x) { return x > 1; });
  return looks_like_money ? "; divide a price in money by shop.max_price" : "";
}

void PolicyShop::refuse(std::span<const double> contracts) const {
  throw std::invalid_argument(
      fmt::format("a menu needs one or more contracts in (0, 1], but buyer {} was offered [{}]{}",
                  served() + 1, fmt::join(contracts, ", "), advice_on_money(contracts)));
}

const Sales* PolicyShop::serve(std::span<const double> contracts, Count buyers, Phase phase) {
  if (!sort_into_menu(contracts) && is_open()) refuse(contracts);
  if (!std::ranges::equal(sorted_, menu_.contracts())) detail::MenuData::rewrite(menu_) = sorted_;
  const Sales* none = nullptr;
  return ask([&] { return &live_->serve(menu_, buyers, phase); }, none);
}

bool PolicyShop::serve(std::span<const double> contracts, Count buyers, Phase phase,
                       std::span<Count> counts) {
  std::ranges::fill(counts, 0);
  const Sales* sales = serve(contracts, buyers, phase);
  if (sales == nullptr) return false;
  if (std::ranges::equal(contracts, sorted_)) {
    std::ranges::copy(sales->counts, counts.begin());
    return true;
  }
  for (std::size_t i = 0; i < sorted_.size(); ++i) {
    counts[std::ranges::find(contracts, sorted_[i]) - contracts.begin()] = sales->counts[i];
  }
  return true;
}

Count PolicyShop::offer(std::span<const double> contracts) {
  const Sales* sales = serve(contracts, 1, Phase::kExploit);
  if (sales == nullptr) return kNoAnswer;
  const auto taken = std::ranges::find(sales->counts, 1);
  if (taken == sales->counts.end()) return -1;
  return std::ranges::find(contracts, sorted_[taken - sales->counts.begin()]) - contracts.begin();
}

void PolicyShop::record(std::string_view name, double value) {
  if (live_ != nullptr) live_->record(name, value);
}

void PolicyShop::propose_favourite(std::span<const double> contracts) {
  if (has_overrun_ || contracts.empty()) return;
  if (!sort_into_menu(contracts)) {
    throw std::invalid_argument(fmt::format(
        "what a policy returns is its favourite price or menu, which must be in (0, 1], but it "
        "returned [{}]{}; shop.record keeps any other number",
        fmt::join(contracts.first(std::min<std::size_t>(contracts.size(), detail::kMostOffers)),
                  ", "),
        advice_on_money(contracts)));
  }
  if (std::ssize(sorted_) <= shop_.offers()) live_->favour(sorted_);
}

void PolicyShop::favour(std::span<const double> contracts) {
  if (has_overrun_) return;
  if (!sort_into_menu(contracts) || std::ssize(sorted_) > shop_.offers()) {
    throw std::invalid_argument(
        fmt::format("a favourite needs 1 to {} contracts in (0, 1], not [{}]{}", shop_.offers(),
                    fmt::join(contracts, ", "), advice_on_money(contracts)));
  }
  live_->favour(sorted_);
}

void PolicyShop::close() {
  served_in_all_ = served();
  live_ = nullptr;
  has_overrun_ = true;
}

void PolicyShop::rethrow_failure() const {
  if (failure_) std::rethrow_exception(failure_);
}

void PolicyShop::finish(bool drew_random_numbers) {
  rethrow_failure();
  live_->add_measures({{{std::string(detail::kDrewRandomNumbers), drew_random_numbers ? 1. : 0.}}});
}

}  // namespace contractlab::python
