#pragma once

// The world in which a seller plays: it owns the truth, draws the buyers, and writes what they are
// offered into the ledger. One object plays one trajectory after another, on one thread.

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "contractlab/algorithms/live_shop.hpp"
#include "contractlab/algorithms/price_run.hpp"
#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/environment/ledger.hpp"
#include "contractlab/engine/environment/memo.hpp"
#include "contractlab/engine/environment/menu_values.hpp"
#include "contractlab/engine/environment/row_draws.hpp"
#include "contractlab/engine/environment/sales_in_turn.hpp"
#include "contractlab/engine/environment/truth.hpp"
#include "contractlab/engine/environment/valuation_table.hpp"
#include "contractlab/engine/pace_watch.hpp"
#include "contractlab/models/features/linear_types.hpp"

namespace contractlab::detail {

// Says that a seller has offered more contracts than its market allows, unless it is meant to.
void warn_of_too_many_offers(const TaskSetup& setup);

// How the buyers of one call are drawn. One who comes alone is the same for every seller.
enum class Arrival { kOneByOne, kAtOnce };

class Environment final : public LiveShop, public Simulator {
 public:
  Environment(std::shared_ptr<const Truth> truth, Arrival arrival);

  using Simulator::play;
  const Record* play(TrajectoryId trajectory, const Stop& stop, Profile* profile,
                     OfferLog* log) override;
  std::optional<double> seconds_per_buyer() const override { return pace_.seconds_per_buyer(); }
  void host(const std::function<void()>& plays) override { truth_->setup.algorithm->host(plays); }

  // For a trace, where buyers come one by one. `visit` is called after each, and the types, if
  // there are any, replace the random ones. They must outlive this.
  struct Visit {
    Count time;
    std::span<const double> offered;
    Phase phase;
    std::optional<std::size_t> accepted;
    double revenue;
    RegretParts regret;  // so far
  };
  void watch_buyers(std::function<void(const Visit&)> visit, std::span<const double> types = {});

  // Of earlier epochs.
  Count earlier_buyers() const { return earlier_buyers_; }

  Count stock() override;
  void skip(Count buyers) override;
  using LiveShop::post;
  Count post(double price, Count buyers) override;
  const Sales& serve(const Menu& menu, Count buyers, Phase phase) override;
  std::span<const double> features() override;
  Arrivals arrive(Count buyers) override;
  using LiveShop::post_each;
  std::span<const Count> post_each(std::span<const double> prices, Phase phase) override;
  void favour(std::vector<double> contracts) override { favourite_ = std::move(contracts); }
  void record(std::string_view name, double value) override;
  std::span<const double> serve_trials(const Trials& trials) override;
  PriceRun* begin_run(std::span<const double> prices) override;
  void end_run(std::span<const double> prices) override;
  Count foresee(ComingBuyer* buyers, Count most) override;
  void post_foreseen(const ComingBuyer* buyers, Count count) override;
  bool is_stopped() const override { return stop_->requested(); }
  void during_long_calls(std::function<void()> poll) override { poll_ = std::move(poll); }
  void add_measures(std::span<const NamedMeasure> measures) override {
    measures_.insert(measures_.end(), measures.begin(), measures.end());
  }
  void keep_histogram(std::span<const Count> counts) override {
    record_.histogram.assign(counts.begin(), counts.end());
  }

 private:
  struct LatestBuyer final : Outcome {
    explicit LatestBuyer(Environment& its) : environment(its) {}
    std::optional<std::size_t> accepted() const override;
    double revenue() const override;

    Environment& environment;
  };

  struct PostedPrice {
    MenuValue::Item item;
    double revenue;  // from one buyer
    double value;    // with any shadow price taken off
    Coin sale;
  };

  // The first three are by position in the menu, and then by trial.
  struct OnTrial {
    std::vector<Coin> coins;
    std::vector<std::uint64_t> seeds;
    std::vector<double> prices;    // the revenue from one sale
    std::vector<double> revenues;  // by trial
  };

  const Market& market() const { return *truth_->periods[period_].market; }
  Count last_buyer() const { return truth_->setup.buyers; }
  std::span<const double> offered() const {
    return row_price_ > 0 ? std::span(&row_price_, 1) : menu_.contracts;
  }

  // The buyers who are left for a call that asks for so many. Refuses one that cannot be served.
  Count admit(Count buyers) const;

  RandomStream begin(TrajectoryId trajectory);
  void finish();
  void take_readings();

  // Moves on to the period of buyer t. The standing offer stood until then.
  void reach(Count t) {
    while (t > period_end_) enter_next_period();
  }
  void enter_next_period();
  void set_period(std::size_t period);

  void change_offer(const Offer& offer) override;
  // The contracts are as a Menu has them.
  void offer_contracts(std::span<const double> contracts, Phase phase, bool pays_by_size = false);
  Count post_in_general(double price, Count buyers);
  Coin change_price(double price);  // returns that of a sale
  void replace_price(double price, const PostedPrice& posted);
  Count sales_to_next(Interval buying);
  Count end_post(Count buyers, Count sold);
  Count post_in_bulk(std::span<const ComingBuyer> buyers);
  void charge();
  void end_offer();
  void settle(Count until);
  void note_choice();
  void look_up() override;
  void end_batch();
  void draw_trials(Count buyers_each);

  // These are in choices.cpp. The buyers meet the standing offer.
  const Sales& sell(Count buyers, bool meets_each);
  void draw_at_once(Count buyers);
  std::optional<std::size_t> choice_of(Count t);
  std::optional<std::size_t> choice_of_type(double type) const;
  double revenue_from(Count t, std::optional<std::size_t> position);

  // These are in limited_stock.cpp.
  void offer_nothing();
  double value_of(double revenue, double share) const {
    return revenue - truth_->shadow_price * share;
  }
  double share_of_menu() const;  // of the buyers, who take any of its contracts
  double value_of_menu() const;
  void count_sales(Count until);
  void count_buyer(bool has_bought);
  void take_units(Count buyers, std::span<Count> sold);
  void sell_out(Count buyers, std::span<Count> sold);
  RegretParts regret_of(Count buyers) const;

  // These are in features.cpp. A buyer is known if the seller can tell her row before it prices.
  bool is_next_known() const { return known_until_ > served_; }
  double loss_in_row(std::size_t row, double price, double share) const {
    return row_optima_[row] - (price - unit_cost()) * share;
  }
  void offer_to_rows(double price, Phase phase);
  Count post_to_row(double price, Phase phase);
  void post_to_stretch(const RowDraws::Stretch& stretch, std::span<const double> prices);
  std::optional<std::size_t> choice_by_row(Count t, double quantile);
  void draw_in_order(Count until);
  void settle_known(Count until);

  std::shared_ptr<const Truth> truth_;
  Arrival arrival_;
  LatestBuyer latest_buyer_{*this};
  Record record_;
  Ledger ledger_;
  PaceWatch pace_;

  std::size_t period_ = 0;  // the members down to prices_ are of this one
  Count period_end_ = 0;
  const LinearTypes* linear_ = nullptr;  // if its buyers have features
  std::span<const double> row_optima_;
  MenuValues values_;
  std::optional<ValuationTable> valuations_;  // of the noise, if there are features
  Memo<1, PostedPrice, 9> prices_;            // sparse, so that a search seldom goes on

  RandomStream buyers_{{}};
  RandomStream bandwidth_{{}};
  RandomStream batches_{{}};
  Count earlier_buyers_ = 0;

  const Stop* stop_ = nullptr;
  OfferLog* log_ = nullptr;
  std::function<void()> poll_;
  std::function<void(const Visit&)> visit_;
  Count visited_ = 0;
  std::span<const double> given_types_;
  bool takes_dearer_ = false;  // a given type that is indifferent

  MenuValue menu_;
  double posted_price_ = 0;  // if the standing offer is post()'s
  OnTrial on_trial_;
  PriceRun run_;
  std::vector<double> run_values_;  // of its prices, in this period
  std::vector<Count> drawn_;        // its sales in one period
  Sales sales_;

  bool has_limit_;
  Count units_left_ = 0;  // once the first `counted_` buyers have bought
  Count counted_ = 0;
  bool is_sold_out_ = false;
  std::vector<double> menu_before_skip_;

  std::optional<RowDraws> rows_;
  Count known_until_ = 0;
  Count waiting_ = 0;        // for post_each()
  Count arrived_alike_ = 0;  // in a market without features
  // The standing offer, if only known buyers have met it. menu_ is then empty.
  double row_price_ = 0;
  std::vector<Count> sold_by_kind_;

  std::vector<double> favourite_;
  std::vector<NamedMeasure> measures_;  // the seller's own
  std::size_t recorded_ = 0;            // the first of those, which came from record()
  std::size_t reading_ = 0;             // the first checkpoint at which its latest values hold
  std::size_t most_offers_ = 0;
  Count menus_ = 0;  // that have stood in turn
  bool has_shown_sales_ = false;
  bool acted_on_sales_ = false;
};

}  // namespace contractlab::detail
