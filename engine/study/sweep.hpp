#pragma once

#include <memory>
#include <string>
#include <vector>

#include "contractlab/engine/study/study.hpp"
#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {

// Whether it is short, and has no control character.
bool is_short_and_printable(const std::string& text);
inline constexpr std::size_t kLongestName = 200;

// Takes the key `label` out of a table, or gives nothing if there is none.
std::string take_label(const Parameters& keys);

// The values in a study's [sweep]. Each key belongs to one table: the market's or an algorithm's.
class Sweep {
 public:
  static constexpr int kMarket = -1;  // any other table is an index among the algorithms

  // `algorithms` are their names.
  Sweep(const Parameters& study, const std::vector<std::string>& algorithms);

  // The combinations of one table's values; without any, the table as it stands is the only one.
  std::size_t size(int table) const { return sizes_[table + 1]; }
  std::size_t series() const;

  struct Point {
    std::shared_ptr<Setting> table;
    std::vector<SweptValue> values = {};
    std::string label = {};      // "offers=3, buyer.a=2"
    std::string own_label = {};  // the market's key `label`
  };
  // The last key changes fastest. A market's table loses its labels, so that they decide nothing.
  Point at(int table, const Setting& unswept, std::size_t index) const;

 private:
  struct Axis {
    std::string key;
    std::shared_ptr<Setting> values;
    int table = kMarket;
    std::string path = {};  // within that table
  };

  // It takes the label out of the value.
  SweptValue describe(const Axis& axis, const std::shared_ptr<Setting>& value) const;
  void collect(const Setting& table, const std::string& prefix);
  void find_table(Axis& axis, const std::vector<std::string>& algorithms) const;
  [[noreturn]] void fail(const Axis& axis, const std::string& cause) const;

  Parameters study_;
  std::vector<Axis> axes_;
  std::vector<std::size_t> sizes_;
};

}  // namespace contractlab::detail
