#include "contractlab/tools/python/binding/live_shop.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/engine/environment/measures.hpp"

namespace contractlab::python {

bool LiveShop::sort_into_menu(std::span<const double> contracts) {
  if (!detail::can_make_menu(contracts)) return false;
  menu_.assign(contracts.begin(), contracts.end());
  if (std::ranges::adjacent_find(menu_, std::greater_equal()) != menu_.end()) {
    std::ranges::sort(menu_);
    menu_.erase(std::unique(menu_.begin(), menu_.end()), menu_.end());
  }
  return true;
}

const char* LiveShop::advice_on_money(std::span<const double> contracts) const {
  const bool looks_like_money =
      shop_.max_price() && std::ranges::any_of(contracts, [](double x) { return x > 1; });
  return looks_like_money ? "; divide a price in money by shop.max_price" : "";
}

void LiveShop::refuse(std::span<const double> contracts) const {
  throw std::invalid_argument(
      fmt::format("a menu needs one or more contracts in (0, 1], but buyer {} was offered [{}]{}",
                  served() + 1, fmt::join(contracts, ", "), advice_on_money(contracts)));
}

const Sales* LiveShop::serve(std::span<const double> contracts, Count buyers, Phase phase) {
  if (!sort_into_menu(contracts)) refuse(contracts);
  const Sales* none = nullptr;
  return ask([&] { return &arrivals_->serve(menu_, buyers, phase); }, none);
}

bool LiveShop::serve(std::span<const double> contracts, Count buyers, Phase phase,
                     std::span<Count> counts) {
  std::ranges::fill(counts, 0);
  const Sales* sales = serve(contracts, buyers, phase);
  if (sales == nullptr) return false;
  if (std::ranges::equal(contracts, menu_)) {
    std::ranges::copy(sales->counts, counts.begin());
    return true;
  }
  for (std::size_t i = 0; i < menu_.size(); ++i) {
    counts[std::ranges::find(contracts, menu_[i]) - contracts.begin()] = sales->counts[i];
  }
  return true;
}

Count LiveShop::offer(std::span<const double> contracts) {
  const Sales* sales = serve(contracts, 1, Phase::kExploit);
  if (sales == nullptr) return kNoAnswer;
  const auto taken = std::ranges::find(sales->counts, 1);
  if (taken == sales->counts.end()) return -1;
  return std::ranges::find(contracts, menu_[taken - sales->counts.begin()]) - contracts.begin();
}

void LiveShop::record(std::string_view name, double value) {
  detail::check_own_measure(name, value);
  const auto known = std::ranges::find(end_.measures, name, &NamedMeasure::name);
  if (known != end_.measures.end()) {
    known->value = value;
  } else if (end_.measures.size() < detail::kMostMeasures) {
    end_.measures.push_back({std::string(name), value});
  } else {
    throw std::invalid_argument(
        fmt::format("a trajectory has room for {} measures", detail::kMostMeasures));
  }
}

void LiveShop::propose_favourite(std::span<const double> contracts) {
  if (has_overrun_ || contracts.empty()) return;
  if (!sort_into_menu(contracts)) {
    throw std::invalid_argument(fmt::format(
        "what a policy returns is its favourite price or menu, which must be in (0, 1], but it "
        "returned [{}]{}; shop.record keeps any other number",
        fmt::join(contracts.first(std::min<std::size_t>(contracts.size(), detail::kMostOffers)),
                  ", "),
        advice_on_money(contracts)));
  }
  if (std::ssize(menu_) <= shop_.offers()) end_.favourite = menu_;
}

void LiveShop::close() {
  served_in_all_ = served();
  arrivals_ = nullptr;
  has_overrun_ = true;
}

void LiveShop::rethrow_failure() const {
  if (failure_) std::rethrow_exception(failure_);
}

detail::LoopEnd LiveShop::finish(bool drew_random_numbers) {
  rethrow_failure();
  end_.measures.push_back({std::string(detail::kDrewRandomNumbers), drew_random_numbers ? 1. : 0.});
  return std::move(end_);
}

}  // namespace contractlab::python
