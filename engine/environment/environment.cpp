#include "contractlab/engine/environment/environment.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/models/distributions/atoms.hpp"
#include "contractlab/models/settings/human.hpp"

namespace contractlab::detail {
namespace {

// Few enough that even a slow policy notices a stop within a fraction of a second.
constexpr Count kBuyersBetweenLooks = 64;

bool policy_has_drawn() {
  return has_drawn_since_asked(static_cast<std::uint64_t>(TaskStreams::Purpose::kPolicy));
}

[[noreturn]] void refuse_call(Count buyers, Count served) {
  if (buyers >= 1) {
    throw std::invalid_argument("buyers have arrived, and only post_each can serve them");
  }
  throw std::invalid_argument(fmt::format(
      "a batch needs at least 1 buyer, but the one after {} buyers has {}", served, buyers));
}

}  // namespace

void warn_of_too_many_offers(const TaskSetup& setup) {
  if (!setup.is_users) return;
  setup.warn.of_offers(fmt::format(
      "its menus exceed the market's {}, so its regret is no fair score, and tables mark it "
      "(exceeds_offers); keep each menu to shop.offers contracts",
      counted(setup.shop.offers(), "offer")));
}

Environment::Environment(std::shared_ptr<const Truth> truth, Arrival arrival)
    : LiveShop(truth->setup.shop, &latest_buyer_),
      truth_(std::move(truth)),
      arrival_(arrival),
      record_(truth_->setup.checkpoints, offers(), truth_->setup.parts_of_regret()),
      ledger_(truth_->checkpoints, record_),
      pace_(truth_->setup, truth_->expected_batches),
      values_(market()),
      has_limit_(truth_->setup.stock != nullptr) {
  if (const LinearTypes* linear = as_linear(market())) rows_.emplace(linear->pool());
}

const Record* Environment::play(TrajectoryId trajectory, const Stop& stop, Profile* profile,
                                OfferLog* log) {
  if (stop.requested()) return nullptr;
  stop_ = &stop;
  profile_ = profile;
  log_ = log;
  const RandomStream random = begin(trajectory);
  if (is_open()) truth_->seller(*this, random);
  poll_ = {};
  if (stop.requested()) return nullptr;
  finish();
  return &record_;
}

RandomStream Environment::begin(TrajectoryId trajectory) {
  using Purpose = TaskStreams::Purpose;
  const TaskStreams& streams = truth_->setup.streams;
  buyers_ = streams.open(trajectory.number, Purpose::kBuyers);
  bandwidth_ = streams.open(trajectory.number, Purpose::kBandwidth);
  earlier_buyers_ = trajectory.epoch * horizon();
  batches_ = streams.open(trajectory, Purpose::kBatches);

  if (rows_) rows_->begin(streams, trajectory, earlier_buyers_);
  known_until_ = rows_ && rows_->pool().is_in_order() ? kLongestHorizon + 1 : 0;
  row_price_ = 0;

  served_ = visited_ = counted_ = next_look_ = waiting_ = 0;
  units_left_ =
      has_limit_ ? truth_->setup.stock->units() - trajectory.sold_before : 2 * kLongestHorizon;
  closes_at_ = units_left_ > 0 ? last_buyer() : 0;
  is_sold_out_ = false;
  menu_before_skip_.clear();
  pace_ = {truth_->setup, truth_->expected_batches};
  ledger_ = {truth_->checkpoints, record_};
  standing_.reset();
  menu_.contracts.clear();
  set_period(0);

  favourite_.clear();
  measures_.clear();
  record_.readings.clear();
  recorded_ = reading_ = 0;
  most_offers_ = 0;
  menus_ = 0;
  has_shown_sales_ = acted_on_sales_ = false;
  policy_has_drawn();
  return truth_->setup.is_users ? streams.open_for_user(trajectory)
                                : streams.open(trajectory, Purpose::kPolicy);
}

void Environment::finish() {
  if (is_open() && served_ == 0 && menus_ == 0) {
    throw std::invalid_argument("the seller returned before it served any buyer");
  }
  const auto last =
      offered().empty() ? menu_before_skip_ : std::vector(offered().begin(), offered().end());
  if (waiting_ > 0) {
    post_each(std::vector(rows_ ? rows_->buyers().size() : 1, last.empty() ? 1 : last.back()));
  }
  if (is_open()) {
    last.empty() ? offer_nothing() : offer_contracts(last, Phase::kExploit);
    let_come(last_buyer());
  }
  count_sales(served_);
  // A price that was made for one kind of buyer is no favourite for all.
  if (favourite_.empty() && row_price_ == 0) favourite_ = last;
  if (served_ < last_buyer()) {
    is_sold_out_ = true;
    offer_nothing();
    closes_at_ = last_buyer();
    let_come(last_buyer());
  }
  end_offer();
  if (has_limit_) {
    record_.set(truth_->checkpoints.size() - 1, regret_of(served_));
    record_.units_sold = truth_->setup.stock->units() - units_left_;
  }

  if (!favourite_.empty()) values_.evaluate(menu(favourite_).contracts(), menu_);
  record_.set_favourite(menu_.contracts);
  const double simple_regret =
      favourite_.empty() ? NAN : ledger_.benchmark().best - value_of_menu();
  take_measures({truth_->best_in_all, last_buyer(), simple_regret, most_offers_,
                 std::max<Count>(0, menus_ - 1)},
                record_);
  record_.measure(kDrewRandomNumbers, policy_has_drawn() ? 1 : 0);
  record_.measure(kActedOnSales, acted_on_sales_ ? 1 : 0);
  take_readings();
  add_own_measures(measures_, record_);
  if (std::cmp_greater(most_offers_, offers())) warn_of_too_many_offers(truth_->setup);
}

void Environment::watch_buyers(std::function<void(const Visit&)> visit,
                               std::span<const double> types) {
  visit_ = std::move(visit);
  given_types_ = types;
}

void Environment::record(std::string_view name, double value) {
  check_own_measure(name, value);
  if (served_ > truth_->checkpoints[reading_]) {
    take_readings();
    reading_ = std::ranges::lower_bound(truth_->checkpoints, served_) - truth_->checkpoints.begin();
  }
  const auto known = std::ranges::find(measures_, name, &NamedMeasure::name);
  if (known != measures_.end()) {
    known->value = value;
  } else if (measures_.size() < kMostMeasures) {
    measures_.insert(measures_.begin() + static_cast<std::ptrdiff_t>(recorded_++),
                     {std::string(name), value});
  } else {
    throw std::invalid_argument(
        fmt::format("a trajectory has room for {} measures", kMostMeasures));
  }
}

void Environment::take_readings() {
  for (std::size_t i = 0; i < std::min(recorded_, kMostFollowedMeasures); ++i) {
    record_.readings[{measures_[i].name, reading_}] = measures_[i].value;
  }
}

void Environment::set_period(std::size_t period) {
  if (std::exchange(period_, period) != period) {
    values_ = MenuValues(market());
    prices_ = {};
    valuations_.reset();
    run_values_.clear();
  }
  period_end_ = truth_->periods[period].until;
  ledger_.set_benchmark(truth_->benchmarks[period]);
  linear_ = rows_ ? as_linear(market()) : nullptr;
  if (linear_ != nullptr) row_optima_ = linear_->optima().values;
  posted_price_ = 0;
  takes_dearer_ = !given_types_.empty() &&
                  std::ranges::count(atoms_of(market().types()), Ties::kDearer, &Atom::ties) > 0;
}

void Environment::enter_next_period() {
  count_sales(period_end_);
  settle(period_end_);
  set_period(period_ + 1);
  if (!menu_.contracts.empty()) values_.evaluate(std::exchange(menu_.contracts, {}), menu_);
  charge();
}

void Environment::charge() {
  is_sold_out_ ? ledger_.charge_for_sold_out() : ledger_.charge(phase_, value_of_menu());
}

Count Environment::admit(Count buyers) const {
  if (buyers < 1 || waiting_ > 0) [[unlikely]] {
    refuse_call(buyers, served_);
  }
  return std::min(buyers, closes_at_ - served_);
}

const Sales& Environment::serve(const Menu& menu, Count buyers, Phase phase) {
  buyers = admit(buyers);
  MenuData::check(menu, *this, served_);
  if (buyers == 0) return sales_ = {0, std::vector<Count>(menu.contracts().size())};
  const bool is_one_by_one = arrival_ == Arrival::kOneByOne;
  is_one_by_one ? put_on_offer({menu, phase}) : offer_contracts(menu.contracts(), phase);
  // A built-in seller that serves batches has one of a single buyer only now and then.
  return sell(buyers, is_one_by_one || (buyers == 1 && truth_->setup.is_users));
}

void Environment::change_offer(const Offer& offer) {
  MenuData::check(offer.menu, *this, served_);
  Menu held = offer.menu;
  offer_contracts(held.contracts(), offer.phase, offer.pays_by_size);
  standing_ = std::move(held);
}

void Environment::offer_contracts(std::span<const double> contracts, Phase phase,
                                  bool pays_by_size) {
  end_offer();
  if (values_.evaluate(contracts, menu_)) {
    most_offers_ = std::max(most_offers_, contracts.size());
    menus_ += std::ranges::equal(contracts, std::span(&row_price_, 1)) ? 0 : 1;
  }
  row_price_ = 0;
  standing_.reset();
  posted_price_ = 0;
  phase_ = phase;
  pays_by_size_ = pays_by_size;
  const auto size = static_cast<int>(contracts.size());
  charge();
  ledger_.charge_for_offers(
      pays_by_size || size > offers() ? offer_cost()(size) - offer_cost()(offers()) : 0);
  note_choice();
}

// The built-in sellers begin with an exploration that is fixed in advance.
void Environment::note_choice() {
  acted_on_sales_ |= has_shown_sales_ && (truth_->setup.is_users || phase_ == Phase::kExploit);
}

void Environment::settle(Count until) {
  if (until == ledger_.buyers()) return;
  if (known_until_ > ledger_.buyers()) settle_known(std::min(until, known_until_));
  ledger_.add_until(until);
}

void Environment::end_offer() {
  if (has_limit_) count_sales(served_);
  reach(served_);
  settle(served_);
  if (log_ != nullptr && log_->wants(served_)) {
    log_->add({offered(), phase_, served_, total_of(regret_of(served_))});
  }
}

void Environment::look_up() {
  while (visit_ && visited_ < served_) {
    const Count t = ++visited_;
    count_sales(t);
    const std::optional<std::size_t> accepted = choice_of(t);
    if (t <= known_until_) settle(t);
    visit_({t, offered(), phase_, accepted, revenue_from(t, accepted), regret_of(t)});
  }
  count_sales(served_);
  if (poll_) poll_();
  if (stop_->requested()) closes_at_ = served_;
  next_look_ = served_ + (visit_ ? 1 : std::min(kBuyersBetweenLooks, units_left_));
}

void Environment::end_batch() {
  pace_.count_batch(served_);
  if (stop_->requested()) closes_at_ = served_;
}

}  // namespace contractlab::detail
