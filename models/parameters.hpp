#pragma once

// How a kind reads its keys from a study, so that a mistake is refused with its place.

#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "contractlab/models/limits.hpp"

namespace contractlab {
namespace detail {
struct Setting;
}

// The finite numbers that a key accepts.
struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool excludes_low = false;

  static Range above(double low, double high = std::numeric_limits<double>::infinity()) {
    return {low, high, true};
  }
};

// A table (or a list) of the study file. Every read checks the value, and a bad one throws an
// InputError that names the file, the line and the key. A key without a fallback is required.
// Read what you need while your kind is being made: reading is not thread-safe.
class Parameters {
 public:
  Parameters(std::shared_ptr<detail::Setting> setting, std::string file, std::string path = "");

  bool has(const std::string& key) const;
  bool has_table(const std::string& key) const;

  double number(const std::string& key, Range range = {},
                std::optional<double> fallback = {}) const;
  Count integer(const std::string& key, Count low, Count high,
                std::optional<Count> fallback = {}) const;
  bool flag(const std::string& key, bool fallback) const;
  std::string text(const std::string& key, const std::optional<std::string>& fallback = {}) const;
  // One of `choices`, which are lower case, written in any letter case.
  std::string choice(const std::string& key, const std::vector<std::string>& choices,
                     const std::optional<std::string>& fallback = {}) const;

  std::vector<double> numbers(const std::string& key, Range range = {}) const;
  std::vector<Count> integers(const std::string& key, Count low, Count high) const;
  Parameters table(const std::string& key) const;
  std::vector<Parameters> tables(const std::string& key) const;

  // Refuses any other key, with the nearest spelling.
  void allow_only(const std::vector<std::string>& keys) const;
  // Blames `key`, which may be dotted, or the whole table if it is empty.
  [[noreturn]] void fail(const std::string& key, const std::string& cause) const;

  // For contractlab's own readers.
  std::string place_of(const std::string& key) const;  // "file:line: path.key"
  Parameters with(std::shared_ptr<detail::Setting> other) const {
    return at(std::move(other), path_);
  }
  detail::Setting& setting() const { return *setting_; }
  detail::Setting& setting(const std::string& key) const;  // which it must have
  // The tables under its keys, whether they stand alone or in lists.
  std::vector<Parameters> inner_tables() const;
  // In lower case, or nothing. It is not checked.
  std::string written_kind() const;
  const std::string& file() const { return file_; }
  // That of the market which this table is part of. The tables inside it have the same.
  std::optional<double> max_price() const { return max_price_; }
  void set_max_price(std::optional<double> max_price) { max_price_ = max_price; }

  // That of a market which is read once for each horizon.
  std::optional<Count> horizon() const { return horizon_; }
  void set_horizon(Count horizon) { horizon_ = horizon; }

  // Whether this table is of a study that a file of format version 3 or earlier holds. Its text
  // then means what it meant when it was stored. The tables inside it have the same.
  bool has_old_defaults() const { return has_old_defaults_; }
  void set_old_defaults(bool are_old) { has_old_defaults_ = are_old; }

  // How closely a user's formulas are checked. A family's first instance and the ends of its ranges
  // are checked in full, and each later instance coarsely, once. The tables inside it have the
  // same.
  enum class Scrutiny { kFull, kCoarse, kNone };
  Scrutiny scrutiny() const { return scrutiny_; }
  void set_scrutiny(Scrutiny scrutiny) { scrutiny_ = scrutiny; }

 private:
  Parameters at(std::shared_ptr<detail::Setting> other, std::string path) const;
  Parameters child(const std::string& key) const;
  std::vector<Parameters> items(const std::string& key) const;
  void set_default(const std::string& key, detail::Setting value) const;
  double as_number(Range range) const;
  Count as_integer(Count low, Count high) const;

  std::shared_ptr<detail::Setting> setting_;
  std::string file_;
  std::string path_;
  std::optional<double> max_price_;
  std::optional<Count> horizon_;
  bool has_old_defaults_ = false;
  Scrutiny scrutiny_ = Scrutiny::kFull;
};

}  // namespace contractlab
