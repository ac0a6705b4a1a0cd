#include "contractlab/engine/restart/restarts.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "contractlab/engine/environment/measures.hpp"

namespace contractlab::detail {
namespace {

// Passes an epoch's offers on as the trajectory's, and sees whether a restart changes the menu.
class EpochLog final : public OfferLog {
 public:
  explicit EpochLog(OfferLog* whole) : whole_(whole) {}

  void begin(Count buyers_before, Count buyers, double regret_before) {
    buyers_before_ = buyers_before;
    buyers_ = buyers;
    regret_before_ = regret_before;
    is_first_span_ = true;
    next_wanted_ = 1;
  }

  void add(const OfferSpan& span) override {
    if (std::exchange(is_first_span_, false) && buyers_before_ > 0) {
      menu_changes_ += std::ranges::equal(span.contracts, last_menu_) ? 0 : 1;
    }
    if (span.until == buyers_) last_menu_.assign(span.contracts.begin(), span.contracts.end());
    if (whole_ == nullptr) {
      next_wanted_ = buyers_;
    } else if (const Count until = buyers_before_ + span.until; whole_->wants(until)) {
      whole_->add({span.contracts, span.phase, until, regret_before_ + span.regret});
    }
  }

  Count menu_changes() const { return menu_changes_; }

 private:
  OfferLog* whole_;
  Count buyers_before_ = 0;
  Count buyers_ = 0;
  double regret_before_ = 0;
  bool is_first_span_ = true;
  std::vector<double> last_menu_;
  Count menu_changes_ = 0;
};

RegretParts added(RegretParts parts, const RegretParts& more) {
  for (std::size_t part = 0; part < parts.size(); ++part) parts[part] += more[part];
  return parts;
}

struct RestartedTask {
  RestartedTask(const Engine& its_engine, const TaskSetup& setup)
      : engine(its_engine),
        epochs(setup),
        first_epoch(engine.prepare_epoch(epochs.setup(0))),
        best_in_all(setup.stock ? setup.stock->bound().value : best_revenue(epochs.periods())) {}

  const Engine& engine;
  Epochs epochs;
  SimulatorFactory first_epoch;
  double best_in_all;
};

class RestartingSimulator final : public Simulator {
 public:
  explicit RestartingSimulator(std::shared_ptr<const RestartedTask> task)
      : task_(std::move(task)),
        first_(task_->first_epoch()),
        record_(task_->epochs.whole().checkpoints, task_->epochs.whole().shop.offers(),
                task_->epochs.whole().parts_of_regret()) {}

  const Record* play(TrajectoryId trajectory, const Stop& stop, Profile* profile,
                     OfferLog* log) override {
    const Epochs& epochs = task_->epochs;
    const Count horizon = epochs.whole().buyers;
    const Stock* stock = epochs.whole().stock.get();
    EpochLog epoch_log(log);
    EpochMeasures measures;
    RegretParts regret = {};
    Count sold = 0;
    std::size_t checkpoint = 0;
    record_.readings.clear();
    std::unique_ptr<Simulator> later;  // for the epochs before `next_setup`
    for (Count epoch = 0, next_setup = epochs.next_different(0); epoch < epochs.count(); ++epoch) {
      if (stop.requested()) return nullptr;
      if (epoch == next_setup) {
        later = task_->engine.prepare_epoch(epochs.setup(epoch))();
        next_setup = epochs.next_different(epoch);
      }
      const Count before = epochs.buyers_before(epoch);
      const Count until = std::min(horizon, epochs.buyers_before(epoch + 1));
      epoch_log.begin(before, until - before, total_of(regret));
      const Record* played =
          (later ? later : first_)
              ->play({trajectory.number, epoch, sold}, stop, profile, &epoch_log);
      if (played == nullptr) return nullptr;

      for (const auto& [at, value] : played->readings) {
        record_.readings[{at.first, checkpoint + at.second}] = value;
      }
      const std::vector<Count>& times = epochs.checkpoints();
      for (std::size_t own = 0; checkpoint < times.size() && times[checkpoint] <= until; ++own) {
        const RegretParts parts =
            times[checkpoint] < until ? played->parts_at(own) : played->final_parts();
        record_.set(checkpoint++, added(regret, parts));
      }
      regret = added(regret, played->final_parts());
      measures.add(*played);
      // An epoch that began with no stock had no seller.
      if (!stock || sold < stock->units()) record_.set_favourite(played->favourite());
      sold = played->units_sold;
    }
    measures.finish(task_->best_in_all, horizon, epoch_log.menu_changes(), record_);
    return &record_;
  }

  std::optional<double> seconds_per_buyer() const override { return first_->seconds_per_buyer(); }

  void host(const std::function<void()>& plays) override { first_->host(plays); }

 private:
  std::shared_ptr<const RestartedTask> task_;
  std::unique_ptr<Simulator> first_;
  Record record_;
};

}  // namespace

Epochs::Epochs(TaskSetup whole)
    : whole_(std::move(whole)),
      periods_(whole_.all_periods()),
      checkpoints_(whole_.checkpoint_times()) {
  whole_.periods.clear();
}

TaskSetup Epochs::setup(Count epoch) const {
  const Count before = buyers_before(epoch);
  const Count until = std::min(whole_.buyers, before + length());
  TaskSetup own = whole_;
  own.buyers = until - before;

  const std::size_t first = period_at(periods_, before + 1);
  const std::size_t last = period_at(periods_, until);
  own.market = periods_[first].market;
  for (std::size_t i = first; first < last && i <= last; ++i) {
    own.periods.push_back({std::min(periods_[i].until, until) - before, periods_[i].market});
  }

  for (auto time = std::ranges::upper_bound(checkpoints_, before); *time < until; ++time) {
    own.own_checkpoints.push_back(*time - before);
  }
  own.own_checkpoints.push_back(own.buyers);
  own.checkpoints = static_cast<int>(own.own_checkpoints.size());
  return own;
}

Count Epochs::next_different(Count epoch) const {
  const Count before = buyers_before(epoch);
  const Count event = std::min(periods_[period_at(periods_, before + 1)].until,
                               *std::ranges::upper_bound(checkpoints_, before));
  return std::max(epoch + 1, event / length());
}

SimulatorFactory prepare_restarts(const Engine& engine, const TaskSetup& setup) {
  return [shared = std::make_shared<const RestartedTask>(engine, setup)] {
    return std::make_unique<RestartingSimulator>(shared);
  };
}

}  // namespace contractlab::detail
