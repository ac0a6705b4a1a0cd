#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

#include "contractlab/models/parameters.hpp"

namespace contractlab::detail {

inline constexpr std::size_t kLongestFormula = 4999;  // which is muparser's limit too
inline constexpr std::size_t kMostNamedNumbers = 64;

// A user's expression in some variables, and in the numbers that its table names under `with`. Any
// thread may evaluate it, and waits for no other.
class Formula {
 public:
  // Refuses text that is no expression in these variables.
  Formula(Parameters table, std::string key, std::vector<std::string> variables);

  // At these values of its variables. The result may be infinite, or NaN.
  double operator()(std::initializer_list<double> values) const;

  // The same for formulas that have the same text and the same numbers.
  std::string identity() const;
  bool uses(const std::string& name) const;
  [[noreturn]] void fail(const std::string& cause) const { table_.fail(key_, cause); }

 private:
  struct Compiled;

  void read_named_numbers();
  Compiled& compiled() const;

  Parameters table_;
  std::string key_;
  std::string text_;
  std::vector<std::string> names_;  // the variables, and then the named numbers
  std::vector<double> numbers_;
  std::uint64_t digest_ = 0;  // of the text, the names and the functions
};

// A formula's value for a message, which calls a NaN by its name.
std::string shown_value(double value);

// Refuses a name under `with` that none of the table's formulas uses: it is likely misspelled.
void refuse_unused_names(const Parameters& table, const std::vector<const Formula*>& formulas);

}  // namespace contractlab::detail
