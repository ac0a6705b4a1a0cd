#pragma once

#include <memory>
#include <string>
#include <vector>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/algorithms/power_of_horizon.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {

// A [market] table, and the numbers in it that are { scale, exponent }. At one horizon it is a
// table like any other, so no kind and no family knows of these rules.
class HorizonRules {
 public:
  // Refuses a rule that is badly written.
  HorizonRules(const Parameters& market, const Kinds& kinds);

  // What a stock can earn depends on the horizon, even if its size does not.
  bool is_empty() const { return rules_.empty() && !market_.has("stock"); }
  std::shared_ptr<Setting> table_at(Count horizon) const;

 private:
  struct Rule {
    std::vector<std::string> path;  // from the market's table
    PowerOfHorizon value;
  };

  void find(const Parameters& table, std::vector<std::string> path, bool is_users);
  void find_under(const Parameters& table, const std::string& key, std::vector<std::string> path,
                  bool is_users);

  Parameters market_;
  const Kinds& kinds_;
  std::vector<Rule> rules_;
};

}  // namespace contractlab::detail
