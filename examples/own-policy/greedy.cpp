// A seller who offers one price: mostly the one that has earned most, and now and then any.
#include <algorithm>
#include <vector>

#include "contractlab/tools/command_line.hpp"

namespace cl = contractlab;

class Greedy final : public cl::Policy {
 public:
  Greedy(const cl::Shop& shop, cl::RandomStream random, cl::Count prices, double epsilon)
      : random_(random), epsilon_(epsilon) {
    for (int i = 1; i <= prices; ++i) arms_.push_back({shop.menu({1.0 * i / prices})});
  }

  cl::Offer offer(cl::Count /*t*/) override {
    if (random_.uniform() < epsilon_) {
      chosen_ = &arms_[random_() % arms_.size()];
      return {chosen_->menu, cl::Phase::kExplore};
    }
    chosen_ = &*std::ranges::max_element(arms_, {}, &Arm::mean);
    return {chosen_->menu};
  }

  void observe(const cl::Outcome& outcome) override {
    chosen_->mean += (outcome.revenue() - chosen_->mean) / ++chosen_->offers;
  }

 private:
  struct Arm {
    cl::Menu menu;
    double mean = 0;
    double offers = 0;
  };

  cl::RandomStream random_;
  double epsilon_;
  std::vector<Arm> arms_;
  Arm* chosen_ = nullptr;
};

// NOLINTNEXTLINE(bugprone-exception-escape): add() throws only if the name is taken
int main(int argc, char** argv) {
  const auto read = [](const cl::Parameters& keys) {
    const cl::Count prices = keys.integer("prices", 1, 1000, 10);
    return cl::algorithm_of<Greedy>(prices, keys.number("epsilon", {0, 1}, 0.05));
  };
  cl::Kinds kinds = cl::builtin_kinds();
  kinds.algorithms.add({"greedy", "epsilon-greedy over prices", {"prices", "epsilon"}, read});
  return cl::run_command_line(argc, argv, kinds);
}
