#include "contractlab/engine/environment/environment.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/algorithms/clairvoyant/clairvoyant.hpp"
#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/optimum/grid_values.hpp"
#include "contractlab/models/settings/human.hpp"

namespace contractlab::detail {
namespace {

// Of the menus that a seller with this outline can offer.
double best_value_within(const Market& market, const Algorithm::Outline& outline) {
  const int grid = outline.grid;
  if (grid == 0 && outline.prices.empty()) return market.optimum().value;
  if (grid > 0 && market.offers() > 1) return GridValues(market, grid).best();
  double best = -std::numeric_limits<double>::infinity();  // one offer needs no table of pairs
  for (int i = 1; i < grid; ++i) best = std::max(best, market.value(grid_contracts({i}, grid)));
  for (const double price : outline.prices) best = std::max(best, market.value({&price, 1}));
  return best;
}

const InformedAlgorithm* as_informed(const TaskSetup& setup) {
  return dynamic_cast<const InformedAlgorithm*>(setup.algorithm.get());
}

bool policy_has_drawn() {
  return has_drawn_since_asked(static_cast<std::uint64_t>(TaskStreams::Purpose::kPolicy));
}

}  // namespace

void warn_of_too_many_offers(const TaskSetup& setup) {
  if (!setup.is_users) return;
  setup.warn.of_offers(fmt::format(
      "its menus exceed the market's {}, so its regret is no fair score, and tables mark it "
      "(exceeds_offers); keep each menu to shop.offers contracts",
      counted(setup.shop.offers(), "offer")));
}

Truth::Truth(TaskSetup given)
    : setup(std::move(given)),
      checkpoints(setup.checkpoint_times()),
      outline(setup.outline()),
      periods(setup.all_periods()),
      best_in_all(best_revenue(periods)) {
  best_on_grid.reserve(periods.size());
  for (const auto& [until, market] : periods) {
    best_on_grid.push_back(best_value_within(*market, outline));
  }
}

PolicyFactory Truth::prepare_policies() const {
  const InformedAlgorithm* informed = as_informed(setup);
  if (informed == nullptr) return setup.algorithm->prepare(setup.shop);
  std::map<Count, Menu> best_menus;
  for (const auto& [until, market] : periods) {
    best_menus.emplace(until, setup.shop.menu(market->optimum().contracts));
  }
  return informed->prepare_informed(std::move(best_menus));
}

Environment::Environment(std::shared_ptr<const Truth> truth)
    : truth_(std::move(truth)),
      values_(market()),
      record_(truth_->setup.checkpoints, shop().offers()),
      regret_(truth_->checkpoints, record_) {}

Count Environment::end_of_final_offer(Count t) const {
  if (as_informed(truth_->setup) == nullptr) return horizon();
  return truth_->periods[period_at(truth_->periods, t)].until;
}

void Environment::set_period(std::size_t period) {
  if (std::exchange(period_, period) != period) {
    values_ = MenuValues(market());
    prices_ = {};
  }
  period_end_ = truth_->periods[period].until;
  optimum_ = market().optimum().value;
  best_on_grid_ = truth_->best_on_grid[period];
  posted_price_ = 0;
}

void Environment::enter_next_period() {
  regret_.add_until(period_end_, regret_per_buyer_);
  set_period(period_ + 1);
  if (!given_types_.empty()) give_types(given_types_);
  values_.evaluate(std::exchange(menu_.contracts, {}), menu_);
  set_regret_per_buyer();
}

RandomStream Environment::begin(TrajectoryId trajectory, OfferLog* log) {
  using Purpose = TaskStreams::Purpose;
  const TaskStreams& streams = truth_->setup.streams;
  buyers_ = streams.open(trajectory.number, Purpose::kBuyers);
  bandwidth_ = streams.open(trajectory.number, Purpose::kBandwidth);
  earlier_buyers_ = trajectory.epoch * shop().horizon();
  batches_ = streams.open(trajectory, Purpose::kBatches);
  given_types_ = {};
  log_ = log;
  regret_ = {truth_->checkpoints, record_};
  regret_per_buyer_ = {};
  menu_.contracts.clear();
  set_period(0);
  most_offers_ = 0;
  menus_ = 0;
  has_shown_sales_ = false;
  acted_on_sales_ = false;
  policy_has_drawn();
  return streams.open(trajectory, Purpose::kPolicy);
}

void Environment::give_types(std::span<const double> types) {
  given_types_ = types;
  takes_dearer_ = std::ranges::count(atoms_of(market().types()), Ties::kDearer, &Atom::ties) > 0;
}

void Environment::put_on_offer(const Offer& offer, Count served) {
  MenuData::check(offer.menu, shop(), served);
  put_on_offer(offer.menu.contracts(), offer.phase, served, offer.pays_by_size);
}

void Environment::put_on_offer(std::span<const double> contracts, Phase phase, Count served,
                               bool pays_by_size) {
  end_offer(served);
  if (values_.evaluate(contracts, menu_)) {
    most_offers_ = std::max(most_offers_, contracts.size());
    ++menus_;
  }
  posted_price_ = 0;
  phase_ = phase;
  regret_per_buyer_[kOfferCost] = 0;
  set_regret_per_buyer();
  const auto size = static_cast<int>(contracts.size());
  if (pays_by_size || size > shop().offers()) {
    regret_per_buyer_[kOfferCost] =
        shop().offer_cost()(size) - shop().offer_cost()(shop().offers());
  }
  // The built-in sellers begin with an exploration that is fixed in advance.
  acted_on_sales_ |= has_shown_sales_ && (truth_->setup.is_users || phase == Phase::kExploit);
}

void Environment::change_price(double price, Count served) {
  const PostedPrice posted = prices_.get({price}, [&]() -> PostedPrice {
    MenuValue menu;
    values_.evaluate({&price, 1}, menu);
    return {menu.items[0], menu.value, SalesInTurn().coin_of(menu.items[0].quantiles)};
  });
  if (posted_price_ == 0) {
    put_on_offer({&price, 1}, Phase::kExploit, served);
  } else {
    end_offer(served);
    ++menus_;
    menu_.contracts[0] = price;
    menu_.items[0] = posted.item;
    menu_.value = posted.value;
    regret_per_buyer_[kEstimation] = best_on_grid_ - posted.value;
    acted_on_sales_ = true;
  }
  posted_price_ = price;
  sale_ = posted.sale;
  has_shown_sales_ = true;
}

Count Environment::post_across_change(double price, Count buyers, Count served) {
  put_on_offer({&price, 1}, Phase::kExploit, served);
  Sales sales = {buyers, {}};
  draw_sales(sales);
  return sales.counts[0];
}

// All but the offer cost, which no change of types moves.
void Environment::set_regret_per_buyer() {
  const bool explores = phase_ == Phase::kExplore;
  regret_per_buyer_[kExploration] = explores ? optimum_ - menu_.value : 0;
  regret_per_buyer_[kDiscretisation] = explores ? 0 : optimum_ - best_on_grid_;
  regret_per_buyer_[kEstimation] = explores ? 0 : best_on_grid_ - menu_.value;
}

// A random buyer is her quantile, compared with the CDF at the regions' ends.
std::optional<std::size_t> Environment::choice_of(Count t) {
  // A user's policy that keeps its menu after this has made a choice too.
  has_shown_sales_ = true;
  acted_on_sales_ |= truth_->setup.is_users && t < horizon();
  reach(t);
  if (!given_types_.empty()) return choice_of_type(given_types_[earlier_buyers_ + t - 1]);
  const double quantile = buyers_.uniform_at(earlier_buyers_ + t - 1);
  const auto item = std::ranges::upper_bound(
      menu_.items, quantile, {}, [](const MenuValue::Item& one) { return one.quantiles.high; });
  if (item == menu_.items.end() || quantile < item->quantiles.low) return {};
  return item - menu_.items.begin();
}

std::optional<std::size_t> Environment::choice_of_type(double type) const {
  type = takes_dearer_ ? std::min(1.0, type + kSameBoundary) : type - kSameBoundary;
  const std::vector<Interval> regions = market().buyer().regions(offered());
  const auto region = std::ranges::lower_bound(regions, type, {}, &Interval::high);
  if (region == regions.end() || type <= region->low) return {};
  return region - regions.begin();
}

double Environment::revenue_from(Count t) {
  const auto position = choice_of(t);
  if (!position) return 0;
  return market().buyer().realised_revenue(menu_.contracts[*position],
                                           bandwidth_.uniform_at(earlier_buyers_ + t - 1));
}

// A batch that spans a change is drawn in pieces.
void Environment::draw_sales(Sales& sales) {
  has_shown_sales_ = true;
  sales.counts.assign(menu_.items.size(), 0);
  const Count last = regret_.buyers() + sales.buyers;
  for (Count served = regret_.buyers(); served < last; served = period_end_) {
    reach(served + 1);
    add_sales(std::min(last, period_end_) - served, sales);
  }
  sales.revenue = 0;
  for (std::size_t i = 0; i < menu_.items.size(); ++i) {
    sales.revenue += static_cast<double>(sales.counts[i]) * menu_.items[i].revenue;
  }
}

void Environment::add_sales(Count buyers, Sales& sales) {
  coins_.resize(menu_.items.size(), Coin(0));
  SalesInTurn turns;
  for (std::size_t i = 0; i < coins_.size(); ++i) {
    coins_[i] = turns.coin_of(menu_.items[i].quantiles);
  }
  sampler_.draw(coins_, buyers, batches_,
                [&](std::size_t i, Count sold) { sales.counts[i] += sold; });
}

Record& Environment::finish(std::vector<double> favourite,
                            std::span<const NamedMeasure> own_measures) {
  end_offer(horizon());
  if (!favourite.empty()) values_.evaluate(shop().menu(std::move(favourite)).contracts(), menu_);
  record_.set_favourite(menu_.contracts);
  take_measures({truth_->best_in_all, horizon(), optimum_ - menu_.value, most_offers_, menus_ - 1},
                record_);
  record_.measure(kDrewRandomNumbers, policy_has_drawn() ? 1 : 0);
  record_.measure(kActedOnSales, acted_on_sales_ ? 1 : 0);
  add_own_measures(own_measures, record_);
  if (std::cmp_greater(most_offers_, market().offers())) warn_of_too_many_offers(truth_->setup);
  return record_;
}

}  // namespace contractlab::detail
