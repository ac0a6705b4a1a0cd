#include "contractlab/models/distributions/cdf_table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

namespace contractlab::detail {
namespace {

constexpr std::size_t kDegree = kNodes - 1;
constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

using NodeMatrix = std::array<AtNodes, kNodes>;

// Row k turns the values at the nodes into the coefficient of the Chebyshev polynomial T_k.
constexpr NodeMatrix kToChebyshev = [] {
  NodeMatrix rows = {};
  for (std::size_t k = 0; k < kNodes; ++k) {
    for (std::size_t j = 0; j < kNodes; ++j) {
      const std::size_t turn = k * (kDegree - j) % (2 * kDegree);
      const double cosine = -kNodePlaces[turn <= kDegree ? turn : 2 * kDegree - turn];
      rows[k][j] = cosine * (j % kDegree == 0 ? 1 : 2) / (k % kDegree == 0 ? 2 : 1) / kDegree;
    }
  }
  return rows;
}();

// Row k holds the coefficients of T_k.
constexpr NodeMatrix kChebyshevPowers = [] {
  NodeMatrix rows = {{{1}, {0, 1}}};
  for (std::size_t k = 2; k < kNodes; ++k) {
    for (std::size_t power = 0; power < kNodes; ++power) {
      rows[k][power] = (power > 0 ? 2 * rows[k - 1][power - 1] : 0) - rows[k - 2][power];
    }
  }
  return rows;
}();

// Row j is the polynomial that is 1 at node j, and 0 at the others.
constexpr NodeMatrix kCardinalPowers = [] {
  NodeMatrix rows = {};
  for (std::size_t j = 0; j < kNodes; ++j) {
    for (std::size_t power = 0; power < kNodes; ++power) {
      for (std::size_t k = 0; k < kNodes; ++k) {
        rows[j][power] += kToChebyshev[k][j] * kChebyshevPowers[k][power];
      }
    }
  }
  return rows;
}();

// About how far the polynomial through these values is from the curve.
double misfit(const AtNodes& values) {
  double last = 0;
  double last_but_one = 0;
  for (std::size_t j = 1; j < kNodes; ++j) {
    last += kToChebyshev[kDegree][j] * (values[j] - values[0]);
    last_but_one += kToChebyshev[kDegree - 1][j] * (values[j] - values[0]);
  }
  return std::abs(last) + std::abs(last_but_one);
}

AtNodes nodes_between(double low, double high) {
  AtNodes prices;
  for (std::size_t j = 0; j < kNodes; ++j) {
    prices[j] = low + (high - low) * ((1 + kNodePlaces[j]) / 2);
  }
  prices.back() = high;
  return prices;
}

bool is_level(const AtNodes& values) { return values.front() == values.back(); }

// Halves the pieces that do not fit, all at once, until every one does.
class Tabulator {
 public:
  Tabulator(const Curve& curve, double top) : curve_(curve), top_(top) {}

  CdfTable tabulate() && {
    constexpr int kLeastPieces = 64;  // so that a curve that rises only briefly is caught
    for (int i = 0; i < kLeastPieces; ++i) {
      open(top_ * i / kLeastPieces, top_ * (i + 1) / kLeastPieces);
    }
    while (!open_.empty()) judge_open_pieces();
    std::ranges::sort(parts_, {}, &Part::low);
    CdfTable table;
    for (const Part& part : parts_) append(part, table);
    table.edges.back() = top_;
    return table;
  }

 private:
  struct OpenPiece {
    double low;
    double high;
    bool holds_atom;
  };

  struct Part {
    double low;
    double end;                     // of the piece, or the atom's type
    std::optional<AtNodes> values;  // none for an atom
  };

  void open(double low, double high) {
    if (high < 1e-18 * top_) return;  // the types down here become an atom at 0
    open_.push_back({low, high, false});
  }

  void judge_open_pieces() {
    const std::vector<OpenPiece> pieces = std::exchange(open_, {});
    // Nearly all of them hold a step or a rise, and so need a piece of their own.
    if (pieces.size() + rising_ > kMostTablePieces) refuse_size();
    std::vector<AtNodes> given;
    given.reserve(pieces.size());
    for (const OpenPiece& piece : pieces) given.push_back(nodes_between(piece.low, piece.high));
    curve_.read(given);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const AtNodes prices = nodes_between(pieces[i].low, pieces[i].high);
      const AtNodes values = as_cdf(prices, given[i]);
      pieces[i].holds_atom ? close_in_on_atom(prices, values) : judge(prices, values);
    }
  }

  void judge(const AtNodes& prices, const AtNodes& values) {
    const double low = prices.front();
    const double high = prices.back();
    const double rise = values.back() - values.front();
    // The nodes themselves are rounded, by this share of the piece.
    const double blur = kEpsilon * high / (high - low);
    if (blur > 1.0 / 256 && rise > curve_.tolerance) return close_in_on_atom(prices, values);
    if (rise <= curve_.tolerance || misfit(values) <= curve_.tolerance + 2 * blur * rise) {
      return add_piece(low, high, values);
    }
    if (std::ranges::adjacent_find(values) == values.end()) {
      open(low, prices[kDegree / 2]);
      return open(prices[kDegree / 2], high);
    }
    // A curve that is level somewhere is likely a staircase, whose steps this finds sooner.
    for (std::size_t j = 0; j < kDegree; ++j) {
      AtNodes level;
      level.fill(values[j]);
      values[j] == values[j + 1] ? add_piece(prices[j], prices[j + 1], level)
                                 : open(prices[j], prices[j + 1]);
    }
  }

  void add_piece(double low, double high, const AtNodes& values) {
    parts_.push_back({low, high, values});
    rising_ += is_level(values) ? 0 : 1;
  }

  // The step lies between two neighbouring numbers, and the rounder one is the atom.
  void close_in_on_atom(const AtNodes& prices, const AtNodes& values) {
    std::size_t step = 0;
    for (std::size_t j = 1; j < kDegree; ++j) {
      if (values[j + 1] - values[j] > values[step + 1] - values[step]) step = j;
    }
    const double low = prices[step];
    const double high = prices[step + 1];
    if (std::nextafter(low, high) != high) return open_.push_back({low, high, true});
    const bool is_low = fmt::formatted_size("{}", low) < fmt::formatted_size("{}", high);
    parts_.push_back({low, is_low ? low : high, {}});
  }

  static void append(const Part& part, CdfTable& table) {
    if (!part.values ||
        (!table.pieces.empty() && is_level(*part.values) && table.pieces.back() == *part.values)) {
      if (!table.pieces.empty()) table.edges.back() = part.end;
      return;
    }
    if (table.pieces.size() == kMostTablePieces) refuse_size();
    table.edges.push_back(part.end);
    table.pieces.push_back(*part.values);
  }

  [[noreturn]] static void refuse_size() {
    throw std::domain_error(fmt::format(
        "has too many steps or too much noise: it needs more than {} pieces, which is the limit",
        kMostTablePieces));
  }

  // The CDF, made to keep within [0, 1] and never to fall.
  AtNodes as_cdf(const AtNodes& prices, const AtNodes& given) const {
    const double slack = curve_.tolerance;
    AtNodes values;
    for (std::size_t j = 0; j < kNodes; ++j) {
      if (!(given[j] >= -slack && given[j] <= 1 + slack)) refuse_value(prices[j], given[j]);
      values[j] = std::clamp(curve_.is_demand ? 1 - given[j] : given[j], 0.0, 1.0);
      if (j == 0 || values[j] >= values[j - 1]) continue;
      if (values[j] < values[j - 1] - slack) {
        throw std::domain_error(fmt::format(
            "must not {0}, but {0}s by {1:.3g} from {2:.6g} at p = {3:.8g} to p = {4:.8g}",
            curve_.is_demand ? "rise" : "fall", values[j - 1] - values[j], given[j - 1],
            prices[j - 1], prices[j]));
      }
      values[j] = values[j - 1];
    }
    return values;
  }

  [[noreturn]] void refuse_value(double price, double value) const {
    if (std::isnan(value)) {
      throw std::domain_error(fmt::format("is not a number (NaN) at p = {:.8g}", price));
    }
    const char* advice = value < 0 ? "; max(0, ...) stops it at 0" : "; min(1, ...) stops it at 1";
    throw std::domain_error(fmt::format("must be in [0, 1], but is {:.12g} at p = {:.8g}{}", value,
                                        price, curve_.is_demand ? advice : ""));
  }

  const Curve& curve_;
  double top_;
  std::vector<OpenPiece> open_;
  std::vector<Part> parts_;
  std::size_t rising_ = 0;  // of those parts
};

}  // namespace

CdfTable tabulate_cdf(const Curve& curve, double top) { return Tabulator(curve, top).tabulate(); }

double value_from_other_nodes(const AtNodes& values, std::size_t node) {
  const AtNodes& last = kToChebyshev[kDegree];
  double sum = 0;
  for (std::size_t j = 0; j < kNodes; ++j) sum += j == node ? 0 : last[j] * values[j];
  return -sum / last[node];
}

AtNodes interpolating_polynomial(const AtNodes& values) {
  AtNodes powers = {};
  for (std::size_t j = 1; j < kNodes; ++j) {
    const double rise = values[j] - values[0];  // far smaller than the value, as is its rounding
    for (std::size_t power = 0; power < kNodes; ++power) {
      powers[power] += rise * kCardinalPowers[j][power];
    }
  }
  powers[0] += values[0];
  return powers;
}

}  // namespace contractlab::detail
