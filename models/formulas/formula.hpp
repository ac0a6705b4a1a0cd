#pragma once

#include <algorithm>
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
  struct Compiled;

 public:
  // Refuses text that is no expression in these variables.
  Formula(Parameters table, std::string key, std::vector<std::string> variables);

  // For many calls in a row, with no other formula's between them.
  class Calls {
   public:
    // At these values of its variables. The result may be infinite, or NaN.
    double operator()(std::initializer_list<double> values) const {
      std::ranges::copy(values, variables_);
      return evaluate();
    }

   private:
    friend class Formula;
    Calls(const Compiled& compiled, double* variables)
        : compiled_(&compiled), variables_(variables) {}
    double evaluate() const;

    const Compiled* compiled_;
    double* variables_;
  };
  Calls calls() const;
  double operator()(std::initializer_list<double> values) const { return calls()(values); }

  // The same for formulas that have the same text and the same numbers.
  std::string identity() const;
  bool uses(const std::string& name) const;
  [[noreturn]] void fail(const std::string& cause) const { table_.fail(key_, cause); }

 private:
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
