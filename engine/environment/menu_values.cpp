#include "contractlab/engine/environment/menu_values.hpp"

#include <algorithm>

#include "contractlab/models/optimum/value_terms.hpp"

namespace contractlab::detail {

bool MenuValues::evaluate(std::span<const double> contracts, MenuValue& menu) {
  std::size_t kept = 0;  // one menu mostly begins as the last did
  const std::size_t shared = std::min(contracts.size(), menu.contracts.size());
  while (kept < shared && contracts[kept] == menu.contracts[kept]) ++kept;
  if (contracts.size() != menu.contracts.size()) {
    menu.contracts.resize(contracts.size());
    menu.items.resize(contracts.size());
  } else if (kept == shared) {
    return false;
  }

  for (std::size_t i = kept; i < contracts.size(); ++i) {
    MenuValue::Item nothing = {};
    MenuValue::Item& previous = i > 0 ? menu.items[i - 1] : nothing;
    const Link next = link(i > 0 ? contracts[i - 1] : 0, previous.revenue, contracts[i]);
    previous.quantiles.high = next.below_end;
    menu.contracts[i] = contracts[i];
    menu.items[i] = {{next.below_begin, 1}, next.revenue, previous.links + next.term};
  }
  MenuValue::Item& last = menu.items.back();
  const Link closing = close(contracts.back(), last.revenue);
  last.quantiles.high = closing.below_end;
  menu.value = last.links + closing.term;
  return true;
}

MenuValues::Link MenuValues::link(double from, double from_revenue, double to) {
  return links_.get({from, to}, [&] { return work_out_link(from, from_revenue, to); });
}

MenuValues::Link MenuValues::close(double last, double revenue) {
  return closings_.get({last}, [&] { return work_out_closing(last, revenue); });
}

void MenuValues::set_grid(int grid) {
  grid_ = grid;
  links_on_grid_.assign(grid, {});
  closings_on_grid_.assign(grid, kUnknown);
}

void MenuValues::add_closing_on_grid(int last) {
  const double x = static_cast<double>(last) / grid_;
  closings_on_grid_[last] = work_out_closing(x, market_->buyer().revenue(x));
}

void MenuValues::add_link_on_grid(int from, int to) {
  std::vector<Link>& row = links_on_grid_[from];
  row.resize(grid_ - from - 1, kUnknown);
  const double x = static_cast<double>(from) / grid_;
  row[to - from - 1] =
      work_out_link(x, from > 0 ? market_->buyer().revenue(x) : 0, static_cast<double>(to) / grid_);
}

MenuValues::Link MenuValues::work_out_link(double from, double from_revenue, double to) {
  const auto [end, begin] = market_->buyer().border(from, to);
  const double below_begin = cdf(begin);
  const double below_end = end == begin ? below_begin : cdf(end);
  const double revenue = market_->buyer().revenue(to);
  return {below_end, below_begin, revenue,
          ValueTerms::link(from_revenue, below_end, revenue, below_begin)};
}

MenuValues::Link MenuValues::work_out_closing(double last, double revenue) {
  const double end = market_->buyer().last_end(last);
  const double below_end = cdf(end);
  return {below_end, 1, 0, end < 1 ? ValueTerms::close(revenue, below_end) : 0};
}

double MenuValues::cdf(double type) {
  return cdf_.get({type}, [&] { return market_->types().cdf(type); });
}

}  // namespace contractlab::detail
