#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

// The first four are the parts of pricing, and only a market with a limited stock has the others.
enum Part : std::size_t {
  kExploration,
  kOfferCost,
  kDiscretisation,
  kEstimation,
  kSoldOut,
  kLeftOver
};
inline constexpr std::size_t kParts = 4;
inline constexpr std::size_t kPartsWithStock = 6;
inline constexpr std::array<const char*, kPartsWithStock> kPartNames = {
    "exploration", "offer_cost", "discretisation", "estimation", "sold_out", "left_over"};
using RegretParts = std::array<double, kPartsWithStock>;

// Every total is summed in this order.
inline double total_of(const RegretParts& parts) {
  return parts[0] + parts[1] + parts[2] + parts[3] + parts[4] + parts[5];
}

// What one trajectory leaves behind. Its fixed columns are the parts of regret at each
// checkpoint, then its favourite menu, filled up with NaN. Its measures are columns with names,
// which everything downstream carries without knowing them.
class Record {
 public:
  Record(int checkpoints, int offers, std::size_t parts = kParts)
      : parts_(parts), first_contract_(parts * checkpoints), columns_(first_contract_ + offers) {}

  std::size_t parts() const { return parts_; }
  std::span<const double> columns() const { return columns_; }
  double& at(std::size_t checkpoint, Part part) { return columns_[parts_ * checkpoint + part]; }
  RegretParts parts_at(std::size_t checkpoint) const {
    RegretParts parts = {};
    std::copy_n(&columns_[parts_ * checkpoint], parts_, parts.begin());
    return parts;
  }
  RegretParts final_parts() const { return parts_at(first_contract_ / parts_ - 1); }
  void set(std::size_t checkpoint, const RegretParts& parts) {
    // One by one, since a wider copy would wait for the parts to reach memory.
    double* const row = &at(checkpoint, kExploration);
    for (std::size_t part = 0; part < kPartsWithStock; ++part) {
      if (part < parts_) row[part] = parts[part];
    }
  }

  std::span<const double> favourite() const { return columns().subspan(first_contract_); }
  // A menu that is larger than the market allows is left blank.
  void set_favourite(std::span<const double> contracts) {
    const auto slots = std::span(columns_).subspan(first_contract_);
    std::ranges::fill(slots, std::numeric_limits<double>::quiet_NaN());
    if (contracts.size() <= slots.size()) std::ranges::copy(contracts, slots.begin());
  }

  // NaN stands for a measure that this trajectory does not have.
  std::span<const NamedMeasure> measures() const { return measures_; }
  void measure(std::string_view name, double value) {
    const auto known = std::ranges::find(measures_, name, &NamedMeasure::name);
    if (known == measures_.end()) return measures_.push_back({std::string(name), value});
    known->value = value;
  }
  void clear_measures() {
    for (NamedMeasure& each : measures_) each.value = std::numeric_limits<double>::quiet_NaN();
  }

  // What a seller's own measures stood at, by name and checkpoint. Where it recorded nothing, the
  // earlier value holds.
  std::map<std::pair<std::string, std::size_t>, double> readings;

  // The final count in each cell, for the algorithms that keep one.
  std::vector<double> histogram;

  Count units_sold = 0;  // of a limited stock, in this epoch and those before it

 private:
  std::size_t parts_;
  std::size_t first_contract_;
  std::vector<double> columns_;
  std::vector<NamedMeasure> measures_;
};

}  // namespace contractlab::detail
