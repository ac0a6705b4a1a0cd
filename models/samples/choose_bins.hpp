#pragma once

#include <memory>
#include <vector>

#include "contractlab/models/distributions/rows.hpp"
#include "contractlab/models/market.hpp"

namespace contractlab::detail {

// By how much bins may misstate the best revenue on the rows.
inline constexpr double kBinningError = 0.02;
inline constexpr double kNarrowestBin = 1e-13;

struct BinChoice {
  std::vector<double> edges = {};  // none if the equal bins serve
  bool is_close = false;           // within kBinningError
};

// The best revenue of a market, as precisely as a comparison with kBinningError needs.
Optimum rough_optimum(const Market& market);

// Keeps the `equal` bins if they state the best revenue well, and otherwise halves bins until they
// do, so that price points are no sharper than they need be. The best menu of a mixture may lie
// anywhere in one of its parts, so a part's bins must be close everywhere.
BinChoice choose_bins(const std::shared_ptr<const Rows>& rows, const std::vector<Count>& equal,
                      const Buyer& buyer, int offers, bool is_part);

}  // namespace contractlab::detail
