#pragma once

// Sellers whose policy is a loop that calls for its buyers, as a paper's pseudocode does, where a
// Policy waits to be called. The batch and the step engine both play them.

#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/engine/stop.hpp"

namespace contractlab::detail {

// The buyers of one trajectory. The horizon cuts a call short, and none may follow the end.
class Arrivals {
 public:
  // The contracts are in (0, 1], increasing and distinct. The answer stands until the next call.
  virtual const Sales& serve(std::span<const double> contracts, Count buyers, Phase phase) = 0;
  // How many pay this price, which is exploited.
  virtual Count post(double price, Count buyers) = 0;

  // One call of the step engine may take long. It then makes this call now and then.
  void during_long_calls(std::function<void()> poll) { poll_ = std::move(poll); }

  Count served() const { return served_; }
  bool is_stopped() const { return stop_.requested(); }
  bool have_ended() const { return served_ == horizon_ || is_stopped(); }

 protected:
  Arrivals(Count horizon, const Stop& stop) : horizon_(horizon), stop_(stop) {}
  ~Arrivals() = default;

  Count horizon_;
  Count served_ = 0;
  const Stop& stop_;
  std::function<void()> poll_;
};

struct LoopEnd {
  std::vector<double> favourite;  // if empty, the last menu
  std::vector<NamedMeasure> measures;
};

// Plays one trajectory, with its own random stream. It serves at least one buyer, unless the run
// is stopped. If it returns before the horizon, its last menu stands.
using Loop = std::function<LoopEnd(RandomStream, Arrivals&)>;

class LoopAlgorithm : public Algorithm {
 public:
  // The shop outlives the loop.
  virtual Loop prepare_loop(const Shop& shop) const = 0;
  // These two are as in a BatchAlgorithm.
  virtual BatchAlgorithm::Effort effort(const Shop& shop) const = 0;
  virtual void host(const std::function<void()>& trajectories) const = 0;
  // What else would speed it up, for a list of remedies: ", compile it", or nothing.
  virtual const char* advice_on_pace() const = 0;
  // For the result file. It is empty where it cannot be found.
  virtual std::string source_code() const = 0;

  PolicyFactory prepare(const Shop& /*shop*/) const final {
    throw std::logic_error("a loop cannot be asked for its next offer");
  }
};

// Null for any other seller.
inline const LoopAlgorithm* as_loop(const Algorithm& algorithm) {
  return dynamic_cast<const LoopAlgorithm*>(&algorithm);
}

}  // namespace contractlab::detail
