#pragma once

#include <exception>
#include <span>
#include <string_view>
#include <vector>

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::python {

// What stands behind the `shop` of a policy in one trajectory, whether it is interpreted or
// compiled. A policy's mistake throws std::invalid_argument.
//
// A call for buyers after the last has come, or after a stop, gets no answer. The policy has then
// overrun, and is to be ended.
class PolicyShop {
 public:
  static constexpr Count kNoAnswer = -2;

  explicit PolicyShop(LiveShop& live) : shop_(live), live_(&live), menu_(live.menu({1})) {}

  const Shop& shop() const { return shop_; }
  Count served() const { return live_ != nullptr ? live_->served() : served_in_all_; }
  bool has_overrun() const { return has_overrun_; }

  Count post(double price, Count buyers) {
    if (!(price > 0 && price <= 1) && is_open()) refuse({&price, 1});
    return ask([&] { return live_->post(price, buyers); }, kNoAnswer);
  }
  // The contracts may come in any order, and repeat. The counts are by the increasing, distinct
  // ones. It is null for no answer.
  const Sales* serve(std::span<const double> contracts, Count buyers, Phase phase);
  // The same, with counts in the order given, where the first of equal contracts takes all.
  bool serve(std::span<const double> contracts, Count buyers, Phase phase, std::span<Count> counts);
  // The position of the contract that one buyer takes, or -1.
  Count offer(std::span<const double> contracts);

  Count stock() const { return live_ != nullptr ? live_->stock() : 0; }
  Count skip(Count buyers) {
    return ask([&] { return live_->skip(buyers), Count{0}; }, kNoAnswer);
  }

  // These are as in a LiveShop, and are empty for no answer.
  std::span<const double> features() {
    return live_ != nullptr ? live_->features() : std::span<const double>();
  }
  Arrivals arrive(Count buyers) {
    return ask([&] { return live_->arrive(buyers); }, Arrivals());
  }
  std::span<const Count> post_each(std::span<const double> prices, Phase phase) {
    return ask([&] { return live_->post_each(prices, phase); }, std::span<const Count>());
  }

  // A later value replaces an earlier one.
  void record(std::string_view name, double value);
  // The numbers that the policy has returned. A menu that is too large for the market does not
  // count.
  void propose_favourite(std::span<const double> contracts);

  // The same from shop.favour, which refuses a menu that is too large.
  void favour(std::span<const double> contracts);

  // The policy may keep its shop, but the buyers are gone after this.
  void close();
  // Throws what the engine has thrown, which the policy must not be able to catch.
  void rethrow_failure() const;
  void finish(bool drew_random_numbers);

 private:
  template <typename Ask, typename Answer>
  Answer ask(Ask for_buyers, Answer none) {
    if (is_open()) {
      try {
        return for_buyers();
      } catch (const std::invalid_argument&) {
        throw;
      } catch (...) {
        failure_ = std::current_exception();
      }
    }
    has_overrun_ = true;
    return none;
  }
  // Once it is not, a call only ends the policy, whose price for no stock need make no sense.
  bool is_open() const { return !has_overrun_ && live_->is_open(); }
  bool sort_into_menu(std::span<const double> contracts);
  const char* advice_on_money(std::span<const double> contracts) const;
  [[noreturn]] void refuse(std::span<const double> contracts) const;

  Shop shop_;
  LiveShop* live_;
  Count served_in_all_ = 0;
  bool has_overrun_ = false;
  std::exception_ptr failure_;
  Menu menu_;
  std::vector<double> sorted_;
};

}  // namespace contractlab::python
