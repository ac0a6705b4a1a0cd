#pragma once

// The shop while its buyers come. A seller is a loop that calls it, as in a paper's pseudocode:
//
//   void halve_until_sold(LiveShop& shop, RandomStream) {
//     for (double price = 1; shop.is_open();) {
//       if (shop.post(price, 100) == 0) price /= 2;
//     }
//   }
//
// The horizon cuts a call short, and a shop that has closed serves nobody. If the loop returns
// early, its last menu stands. A mistake throws std::invalid_argument.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "contractlab/algorithms/shop.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab {

namespace detail {
struct ComingBuyer;
class PriceRun;
struct Profile;
struct Trials;
}  // namespace detail

// Which part of regret a buyer's loss goes to.
enum class Phase : std::uint8_t { kExplore, kExploit };

struct Offer {
  const Menu& menu;  // must outlive the call that returns it
  Phase phase = Phase::kExploit;
  // The offer cost is that of the market's m contracts, or of more if the menu has more. This asks
  // to pay for the menu's own size even where that is smaller.
  bool pays_by_size = false;
  // The policy will offer this until the horizon, and needs no more calls.
  bool is_final = false;
};

// What one buyer did. She is drawn when first asked about, so a step that looks away is cheap.
class Outcome {
 public:
  // The position in the menu of the contract that she accepted.
  virtual std::optional<std::size_t> accepted() const = 0;
  virtual double revenue() const = 0;

 protected:
  ~Outcome() = default;
};

// What the buyers of one batch did.
struct Sales {
  Count buyers = 0;           // who came, whether or not they bought
  std::vector<Count> counts;  // who took each contract, in the menu's order
  double revenue = 0;         // the sum of count * Buyer::revenue(contract)
};

// A number about one trajectory. Reports give its mean and interval at each horizon.
struct NamedMeasure {
  std::string name;  // a letter, then up to 63 letters, digits or underscores
  double value;      // finite, or NaN where this trajectory has none
};

// Buyers who have come and wait for their prices, by kind. Only kinds that came are listed.
struct Arrivals {
  std::span<const double> features;  // Shop::dimension() numbers for each kind
  std::span<const Count> buyers;
};

class LiveShop : public Shop {
 public:
  LiveShop(const LiveShop&) = delete;

  // How many buyers have come so far.
  Count served() const { return served_; }
  bool is_open() const { return served_ < closes_at_; }

  // The units left, or the buyers left where there is no limit. The shop closes with the last unit.
  virtual Count stock() = 0;

  // Lets the next buyers pass with no offer.
  virtual void skip(Count buyers) = 0;

  // Offers one contract to the next buyers, and returns how many bought.
  virtual Count post(double price, Count buyers) = 0;
  Count post(double price) { return post(price, 1); }

  // Offers a menu to the next buyers. The answer stands until the next call.
  virtual const Sales& serve(const Menu& menu, Count buyers, Phase phase) = 0;

  // Offers a menu to the next buyer, and returns the position of the contract that she took.
  std::optional<std::size_t> offer(const Menu& menu) {
    const std::vector<Count>& counts = serve(menu, 1, Phase::kExploit).counts;
    const std::size_t taken = std::ranges::find(counts, 1) - counts.begin();
    return taken < counts.size() ? std::optional(taken) : std::nullopt;
  }

  // Those of the next buyer, whom the next post() or offer() serves. They last for the trajectory.
  virtual std::span<const double> features() = 0;

  // The next buyers come, and only post_each() can serve them. These two cost no more for many
  // buyers than for as many as the market has rows. The answer stands until the next arrive().
  virtual Arrivals arrive(Count buyers) = 0;

  // Takes a price for each kind that has arrived, and returns each kind's sales.
  virtual std::span<const Count> post_each(std::span<const double> prices, Phase phase) = 0;
  std::span<const Count> post_each(std::span<const double> prices) {
    return post_each(prices, Phase::kExploit);
  }

  // Sets the contracts that the seller believes best so far. Without any, its last menu counts.
  virtual void favour(std::vector<double> contracts) = 0;

  // Sets a measure of this trajectory. A later value replaces an earlier one.
  virtual void record(std::string_view name, double value) = 0;

  // The rest is for contractlab's own adapters and sellers.

  // This offer stands for the buyers to come. Only a change is passed on, which keeps both the cost
  // and the rounding of regret low.
  void put_on_offer(const Offer& offer) {
    if (!standing_ || detail::MenuData::of(offer.menu) != detail::MenuData::of(*standing_) ||
        offer.phase != phase_ || offer.pays_by_size != pays_by_size_) {
      change_offer(offer);
    }
  }

  // Lets buyers meet the standing offer. None is drawn until latest() is asked about her, or a
  // limited stock must count her. Even the step engine counts more than so many by one draw.
  static constexpr Count kMostOneByOne = 1'000'000;
  void let_come(Count buyers) {
    served_ += std::min(buyers, closes_at_ - served_);
    if (served_ >= next_look_) look_up();
  }
  const Outcome& latest() const { return *latest_; }

  // Serves the first few of these trials, or none, and returns what each earned.
  virtual std::span<const double> serve_trials(const detail::Trials& trials) = 0;

  // Null if the next buyer cannot be met so. The prices are the same in every call.
  virtual detail::PriceRun* begin_run(std::span<const double> prices) = 0;
  virtual void end_run(std::span<const double> prices) = 0;
  // Describes the first few of the next `most` buyers, or none, and returns how many.
  virtual Count foresee(detail::ComingBuyer* buyers, Count most) = 0;
  // The bits of post() for each of the next such buyers, who have been given their prices.
  virtual void post_foreseen(const detail::ComingBuyer* buyers, Count count) = 0;

  // Whether the run has been stopped, so that this trajectory will not count.
  virtual bool is_stopped() const = 0;

  // A call that serves many buyers one by one makes this call now and then.
  virtual void during_long_calls(std::function<void()> poll) = 0;

  // Unlike record(), it takes hidden measures, and a name that comes twice is an error in the end.
  virtual void add_measures(std::span<const NamedMeasure> measures) = 0;
  virtual void keep_histogram(std::span<const Count> counts) = 0;
  detail::Profile* profile() const { return profile_; }

 protected:
  LiveShop(const Shop& shop, const Outcome* latest) : Shop(shop), latest_(latest) {}
  ~LiveShop() = default;

  virtual void change_offer(const Offer& offer) = 0;
  virtual void look_up() = 0;

  Count served_ = 0;
  Count closes_at_ = 0;
  Count next_look_ = 0;           // the number served at which look_up() is due
  std::optional<Menu> standing_;  // held, so that no other menu can take its address
  Phase phase_ = Phase::kExploit;
  bool pays_by_size_ = false;
  detail::Profile* profile_ = nullptr;

 private:
  const Outcome* latest_;
};

// One seller for one trajectory, with that trajectory's own random stream. It is called from
// several threads at once.
using Loop = std::function<void(LiveShop&, RandomStream)>;

}  // namespace contractlab
