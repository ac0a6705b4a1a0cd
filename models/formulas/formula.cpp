#include "contractlab/models/formulas/formula.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include "contractlab/models/checksum.hpp"
#include "contractlab/models/settings/setting.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

constexpr const char* kWith = "with";

// muparser would assign to a variable and go on with the new value, and would read a <= p < b as
// (a <= p) < b.
void refuse_misread_comparisons(const Formula& formula, std::string_view text, bool allows_chains) {
  std::vector<bool> has_compared = {false};  // in each open bracket, since its last && or the like
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view pair = text.substr(i, 2);
    const bool is_pair = pair == "==" || pair == "<=" || pair == ">=" || pair == "!=";
    if (is_pair || text[i] == '<' || text[i] == '>') {
      if (has_compared.back() && !allows_chains) {
        formula.fail(
            fmt::format("the comparison at character {} is chained to the one before it; "
                        "write a <= p < b as a <= p && p < b",
                        i + 1));
      }
      has_compared.back() = true;
      i += is_pair ? 1 : 0;
    } else if (text[i] == '=') {
      formula.fail(fmt::format(
          "the '=' at character {} is an assignment; to compare, write '==', '<=', '>=' or '!='",
          i + 1));
    } else if (text[i] == '(') {
      has_compared.push_back(false);
    } else if (text[i] == ')' && has_compared.size() > 1) {
      has_compared.pop_back();
    } else if (std::string_view("&|?:,").find(text[i]) != std::string_view::npos) {
      has_compared.back() = false;
    }
  }
}

// muparser's own min and max pass over a NaN in some places.
template <typename Beats>
double extreme_or_nan(const double* values, int count) {
  double extreme = values[0];
  for (const double value : std::span(values, count)) {
    if (std::isnan(value) || Beats()(value, extreme)) extreme = value;
  }
  return extreme;
}

void add_functions(mu::Parser& parser) {
  parser.DefineFun(
      "erf", +[](double x) { return std::erf(x); });
  parser.DefineFun(
      "erfc", +[](double x) { return std::erfc(x); });
  parser.DefineFun(
      "floor", +[](double x) { return std::floor(x); });
  parser.DefineFun(
      "ceil", +[](double x) { return std::ceil(x); });
  parser.DefineFun(
      "pow", +[](double x, double y) { return std::pow(x, y); });
}

bool is_taken_by_parser(const std::string& name) {
  static const mu::Parser plain = [] {
    mu::Parser parser;
    add_functions(parser);
    return parser;
  }();
  return plain.GetFunDef().contains(name) || plain.GetConst().contains(name);
}

std::string advice_on(const mu::Parser::exception_type& error, const std::string& text) {
  if (text.find("**") != std::string::npos) return "; write a power with ^";
  if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && is_identifier(error.GetToken())) {
    return fmt::format("; to name a number, write with = {{ {} = ... }}", error.GetToken());
  }
  return "";
}

}  // namespace

// muparser evaluates in place, so each thread has its own. The instances of a family share one,
// since their named numbers are its variables.
struct Formula::Compiled {
  explicit Compiled(const Formula& formula)
      : digest(formula.digest_), values(formula.names_.size()) {
    add_functions(parser);
    if (!formula.table_.has_old_defaults()) {
      parser.DefineFun("min", extreme_or_nan<std::less<>>);
      parser.DefineFun("max", extreme_or_nan<std::greater<>>);
    }
    for (std::size_t i = 0; i < values.size(); ++i) parser.DefineVar(formula.names_[i], &values[i]);
    parser.SetExpr(formula.text_);
    parser.Eval();
    for (const auto& [name, place] : parser.GetUsedVar()) used.push_back(name);
    parser.Eval();  // GetUsedVar() forgets the number of results
  }

  std::uint64_t digest;
  std::vector<double> values;
  std::vector<std::string> used;
  mu::Parser parser;
};

Formula::Formula(Parameters table, std::string key, std::vector<std::string> variables)
    : table_(std::move(table)),
      key_(std::move(key)),
      text_(table_.text(key_)),
      names_(std::move(variables)) {
  if (text_.size() > kLongestFormula) {
    fail(fmt::format("has {} characters, and the limit is {}", text_.size(), kLongestFormula));
  }
  refuse_misread_comparisons(*this, text_, table_.has_old_defaults());
  const std::string in_variables = fmt::format("{}", fmt::join(names_, " and "));
  if (table_.has(kWith)) read_named_numbers();
  digest_ = checksum(fmt::format("{}: {}", fmt::join(names_, " "), text_),
                     table_.has_old_defaults() ? 1 : 0);
  try {
    if (compiled().parser.GetNumResults() != 1) {
      fail("must be one expression; write decimals with a point");
    }
  } catch (const mu::Parser::exception_type& error) {
    fail(fmt::format("is not an expression in {}: {}{}", in_variables, quote(error.GetMsg()),
                     advice_on(error, text_)));
  }
}

void Formula::read_named_numbers() {
  const Parameters with = table_.table(kWith);
  if (with.setting().keys.size() > kMostNamedNumbers) {
    with.fail("", fmt::format("names more than {} numbers, which is the limit", kMostNamedNumbers));
  }
  for (const auto& [name, value] : with.setting().keys) {
    if (!is_identifier(name)) {
      with.fail(name, "a name is a letter and then up to 63 letters, digits or underscores");
    }
    if (std::ranges::count(names_, name) > 0 || is_taken_by_parser(name)) {
      with.fail(name, fmt::format("is a variable or a function of '{}'; use another name", key_));
    }
    names_.push_back(name);
    numbers_.push_back(with.number(name));
  }
}

Formula::Compiled& Formula::compiled() const {
  constexpr std::size_t kMostKept = 16;
  thread_local std::vector<std::unique_ptr<Compiled>> kept;  // the newest first
  for (const auto& known : kept) {
    if (known->digest == digest_) return *known;
  }
  kept.insert(kept.begin(), std::make_unique<Compiled>(*this));
  if (kept.size() > kMostKept) kept.pop_back();
  return *kept.front();
}

Formula::Calls Formula::calls() const {
  Compiled& own = compiled();
  double* slot = own.values.data() + names_.size() - numbers_.size();
  for (const double number : numbers_) *slot++ = number;
  return {own, own.values.data()};
}

double Formula::Calls::evaluate() const { return compiled_->parser.Eval(); }

std::string Formula::identity() const {
  return fmt::format("{} {}", digest_, fmt::join(numbers_, " "));
}

bool Formula::uses(const std::string& name) const {
  return std::ranges::count(compiled().used, name) > 0;
}

std::string shown_value(double value) {
  return std::isnan(value) ? "not a number (NaN)" : fmt::format("{:.6g}", value);
}

void refuse_unused_names(const Parameters& table, const std::vector<const Formula*>& formulas) {
  if (!table.has(kWith)) return;
  const Parameters with = table.table(kWith);
  for (const auto& entry : with.setting().keys) {
    const auto uses_it = [&](const Formula* formula) { return formula->uses(entry.first); };
    if (std::ranges::none_of(formulas, uses_it)) with.fail(entry.first, "is used by no formula");
  }
}

}  // namespace contractlab::detail
