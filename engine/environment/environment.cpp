#include "contractlab/engine/environment/environment.hpp"

#include <algorithm>
#include <limits>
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

double best_value_on(const Market& market, int grid) {
  if (market.offers() > 1) return GridValues(market, grid).best();
  double best = -std::numeric_limits<double>::infinity();  // one offer needs no table of pairs
  for (int i = 1; i < grid; ++i) best = std::max(best, market.value(grid_contracts({i}, grid)));
  return best;
}

// Each region of a menu takes its share of the buyers whom the regions below it have left.
class SalesInTurn {
 public:
  double chance_of(Interval quantiles) {
    const double low = std::max(quantiles.low, reached_);
    const double high = std::max(quantiles.high, low);
    passed_over_ += low - reached_;
    reached_ = high;
    const double chance = high - low;
    return chance > 0 ? chance / (chance + (passed_over_ + std::max(0.0, 1 - high))) : 0;
  }

 private:
  double passed_over_ = 0;  // the chance of a type below here who buys nothing
  double reached_ = 0;
};

bool policy_has_drawn() {
  return has_drawn_since_asked(static_cast<std::uint64_t>(TaskStreams::Purpose::kPolicy));
}

}  // namespace

void warn_of_too_many_offers(const TaskSetup& setup) {
  if (!setup.is_users) return;
  tell(setup.warn.of_offers,
       fmt::format(
           "its menus exceed the market's {}, so its regret is no fair score, and tables mark it "
           "(exceeds_offers); keep each menu to shop.offers contracts",
           counted(setup.shop.offers(), "offer")));
}

Truth::Truth(TaskSetup given)
    : setup(std::move(given)),
      checkpoints(checkpoint_times(setup.horizon(), setup.checkpoints)),
      grid(setup.outline().grid),
      optimum(setup.market->optimum().value),
      best_on_grid(grid > 1 ? best_value_on(*setup.market, grid) : optimum) {}

PolicyFactory Truth::prepare_policies() const {
  const auto* informed = dynamic_cast<const InformedAlgorithm*>(setup.algorithm.get());
  if (informed == nullptr) return setup.algorithm->prepare(setup.shop);
  return informed->prepare_informed(setup.shop, setup.market->optimum().contracts);
}

Environment::Environment(std::shared_ptr<const Truth> truth)
    : truth_(std::move(truth)),
      market_(*truth_->setup.market),
      values_(market_),
      record_(truth_->setup.checkpoints, market_.offers()),
      regret_(truth_->checkpoints, record_) {}

RandomStream Environment::begin(Count trajectory, OfferLog* log) {
  using Purpose = TaskStreams::Purpose;
  const TaskStreams& streams = truth_->setup.streams;
  buyers_ = streams.open(trajectory, Purpose::kBuyers);
  bandwidth_ = streams.open(trajectory, Purpose::kBandwidth);
  batches_ = streams.open(trajectory, Purpose::kBatches);
  given_types_ = {};
  log_ = log;
  regret_ = {truth_->checkpoints, record_};
  regret_per_buyer_ = {};
  menu_.contracts.clear();
  posted_price_ = 0;
  most_offers_ = 0;
  menus_ = 0;
  has_shown_sales_ = false;
  acted_on_sales_ = false;
  policy_has_drawn();
  return streams.open(trajectory, Purpose::kPolicy);
}

void Environment::give_types(std::span<const double> types) {
  given_types_ = types;
  takes_dearer_ = std::ranges::count(atoms_of(market_.types()), Ties::kDearer, &Atom::ties) > 0;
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
  regret_per_buyer_ = regret_per_buyer(phase);
  const auto size = static_cast<int>(contracts.size());
  if (pays_by_size || size > market_.offers()) {
    regret_per_buyer_[kOfferCost] = market_.cost()(size) - market_.cost()(market_.offers());
  }
  // The built-in sellers begin with an exploration that is fixed in advance.
  acted_on_sales_ |= has_shown_sales_ && (truth_->setup.is_users || phase == Phase::kExploit);
}

void Environment::change_price(double price, Count served) {
  const PostedPrice posted = prices_.get({price}, [&]() -> PostedPrice {
    MenuValue menu;
    values_.evaluate({&price, 1}, menu);
    return {menu.items[0], menu.value, Coin(SalesInTurn().chance_of(menu.items[0].quantiles))};
  });
  if (posted_price_ == 0) {
    put_on_offer({&price, 1}, Phase::kExploit, served);
  } else {
    end_offer(served);
    ++menus_;
    menu_.contracts[0] = price;
    menu_.items[0] = posted.item;
    menu_.value = posted.value;
    regret_per_buyer_[kEstimation] = truth_->best_on_grid - posted.value;
    acted_on_sales_ = true;
  }
  posted_price_ = price;
  sale_ = posted.sale;
  has_shown_sales_ = true;
}

RegretParts Environment::regret_per_buyer(Phase phase) const {
  RegretParts parts = {};
  if (phase == Phase::kExplore) {
    parts[kExploration] = truth_->optimum - menu_.value;
  } else {
    parts[kDiscretisation] = truth_->optimum - truth_->best_on_grid;
    parts[kEstimation] = truth_->best_on_grid - menu_.value;
  }
  return parts;
}

// A random buyer is her quantile, compared with the CDF at the regions' ends.
std::optional<std::size_t> Environment::choice_of(Count t) {
  // A user's policy that keeps its menu after this has made a choice too.
  has_shown_sales_ = true;
  acted_on_sales_ |= truth_->setup.is_users && t < shop().horizon();
  if (!given_types_.empty()) return choice_of_type(given_types_[t - 1]);
  const double quantile = buyers_.uniform_at(t - 1);
  const auto item = std::ranges::upper_bound(
      menu_.items, quantile, {}, [](const MenuValue::Item& one) { return one.quantiles.high; });
  if (item == menu_.items.end() || quantile < item->quantiles.low) return {};
  return item - menu_.items.begin();
}

std::optional<std::size_t> Environment::choice_of_type(double type) const {
  type = takes_dearer_ ? std::min(1.0, type + kSameBoundary) : type - kSameBoundary;
  const std::vector<Interval> regions = market_.buyer().regions(offered());
  const auto region = std::ranges::lower_bound(regions, type, {}, &Interval::high);
  if (region == regions.end() || type <= region->low) return {};
  return region - regions.begin();
}

double Environment::revenue_from(Count t) {
  const auto position = choice_of(t);
  if (!position) return 0;
  return market_.buyer().realised_revenue(menu_.contracts[*position], bandwidth_.uniform_at(t - 1));
}

void Environment::draw_sales(Sales& sales) {
  has_shown_sales_ = true;
  sales.counts.resize(menu_.items.size());
  sales.revenue = 0;
  Count left = sales.buyers;
  SalesInTurn turns;
  for (std::size_t i = 0; i < menu_.items.size(); ++i) {
    const Coin sale(turns.chance_of(menu_.items[i].quantiles));
    sales.counts[i] = left == 1 ? sale.toss(batches_) : sale.heads(left, batches_);
    sales.revenue += static_cast<double>(sales.counts[i]) * menu_.items[i].revenue;
    left -= sales.counts[i];
  }
}

Record& Environment::finish(std::vector<double> favourite,
                            std::span<const NamedMeasure> own_measures) {
  end_offer(shop().horizon());
  if (!favourite.empty()) values_.evaluate(shop().menu(std::move(favourite)).contracts(), menu_);
  record_.set_favourite(menu_.contracts);
  take_measures({shop().horizon(), truth_->optimum, menu_.value, most_offers_, menus_ - 1},
                record_);
  record_.measure(kDrewRandomNumbers, policy_has_drawn() ? 1 : 0);
  record_.measure(kActedOnSales, acted_on_sales_ ? 1 : 0);
  add_own_measures(own_measures, record_);
  if (std::cmp_greater(most_offers_, market_.offers())) warn_of_too_many_offers(truth_->setup);
  return record_;
}

}  // namespace contractlab::detail
