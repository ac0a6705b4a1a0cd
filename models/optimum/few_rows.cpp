#include "contractlab/models/optimum/few_rows.hpp"

#include <memory>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/buyers/adjusted_buyer.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/settings/human.hpp"

namespace contractlab::detail {
namespace {

Count rows_in(const Unbinned& unbinned) {
  Count rows = 0;
  for (const Unbinned::File& file : unbinned.files) rows += file.rows->size();
  return rows;
}

// A file that would have none left stays whole.
std::shared_ptr<const Rows> rows_up_to(const Rows& rows, double type) {
  std::vector<Count> counts = rows.counts();
  const Count kept = rows.count_up_to(type);
  for (Count passed = 0; Count & count : counts) {
    if (kept > 0 && (passed += count) > kept) count = 0;
  }
  return std::make_shared<Rows>(rows.values(), counts, rows.ties());
}

}  // namespace

std::string FewRows::text() const {
  const bool is_price = without.contracts.size() == 1;
  return fmt::format(
      "the answer rests on {} of {}; without {}, the best {} is {}, which earns {} a buyer",
      counted(rows, "row"), of_all, rows == 1 ? "it" : "them", is_price ? "price" : "menu",
      fmt::join(without.contracts, ","), human_number(without.revenue));
}

std::optional<FewRows> rests_on_few_rows(const Market& market) {
  constexpr Count kMostRows = 2;
  constexpr double kLeastShareOfRevenue = 0.1;
  constexpr double kTolerance = 2e-5;
  const Unbinned all = unbin(market.types());
  if (!all.types || !all.counts_buyers() || !market.buyer().is_priced()) return {};
  const auto buyer = selling_at_top({std::shared_ptr<void>(), &market.buyer()}, *all.types);
  Unbinned kept = all;
  Optimum best = is_binned(market.types())
                     ? find_optimum(Market(market.offers(), buyer, all.types), kTolerance)
                     : market.optimum();
  // Without one outlier, the answer may rest on the next.
  for (;;) {
    const double lowest = buyer->regions(best.contracts).back().low;
    const double share = 1 - kept.types->cdf(lowest);
    if (best.value <= 0 ||
        share * buyer->revenue(best.contracts.back()) < kLeastShareOfRevenue * best.value) {
      break;
    }
    Unbinned fewer =
        unbin(market.types(), [&](const Rows& rows) { return rows_up_to(rows, lowest); });
    if (rows_in(fewer) >= rows_in(kept) || rows_in(fewer) < rows_in(all) - kMostRows) break;
    kept = std::move(fewer);
    best = find_optimum(Market(market.offers(), buyer, kept.types), kTolerance);
  }
  if (rows_in(kept) == rows_in(all)) return {};
  return FewRows{rows_in(all) - rows_in(kept), rows_in(all),
                 round_menu(Market(market.offers(), buyer, kept.types),
                            units_of(market).value_or(Interval{0, 1}), best, kept.files)};
}

}  // namespace contractlab::detail
