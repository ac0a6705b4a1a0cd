#include "contractlab/models/samples/bin_warnings.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/distributions/unbinned.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/samples/choose_bins.hpp"
#include "contractlab/models/samples/price_points.hpp"
#include "contractlab/models/settings/human.hpp"

namespace contractlab::detail {
namespace {

constexpr std::size_t kMostOfATopic = 5;

// Above this, the paper's tuning explores for fewer phases than its grid has cells, even at a
// horizon of 1e9.
constexpr double kSharpDensity = 40;

// In shares of all buyers.
constexpr double kMostShareError = 0.07;

bool misstates(double binned, double unbinned) {
  return std::abs(binned - unbinned) > kBinningError * std::abs(unbinned);
}

}  // namespace

BinWarnings::BinWarnings(Notes notes, Notes warnings)
    : notes_(std::move(notes)), warnings_(std::move(warnings)) {}

void BinWarnings::check(const Market& market, const std::vector<Source>& sources) {
  for (const Source& source : sources) {
    if (source.chosen_bins == 0) continue;
    say(Topic::kChoice,
        fmt::format("{}: chose {} unequal bins, as equal ones (bins = 32) do not fit", source.place,
                    source.chosen_bins));
  }
  if (sources.empty() || !warnings_) return;
  std::set<std::string> names;
  for (const Source& source : sources) names.insert(source.place);
  const std::string places = fmt::format("{}", fmt::join(names, " and "));

  const auto differs = [&](const Source& source) { return source.range != sources[0].range; };
  if (std::ranges::any_of(sources, differs)) {
    say(Topic::kRanges, places +
                            ": the parts have different ranges, so equal values in them are "
                            "different types; give them all one range");
  }
  if (!std::ranges::all_of(sources, &Source::is_vetted)) {
    check_revenue(market, places, std::ranges::all_of(sources, &Source::is_automatic));
  }
  if (market.max_density() > kSharpDensity && std::isfinite(market.max_density())) {
    say(Topic::kSharpness,
        fmt::format(
            "{}: sharp price points or outliers make f_max {}, so large that the default "
            "tuning of tlvo and tlfo explores too little to learn; give them a grid and an "
            "exploration, smooth the points with bins = 32, or narrow the range with clip = true",
            places, human_number(market.max_density(), 4)));
  }
}

void BinWarnings::check_revenue(const Market& market, const std::string& places, bool automatic) {
  const Unbinned unbinned = unbin(market.types());
  if (!unbinned.types || said_[Topic::kRevenue].size() > kMostOfATopic) return;
  const double on_bins = rough_optimum(market).value;
  const double on_rows =
      rough_optimum(market_for(market.buyer(), unbinned.types, market.offers())).value;
  if (!misstates(on_bins, on_rows)) return;
  const auto units = market.types().units();
  const double unit = units && market.buyer().is_priced() ? units->high : 1;
  say(Topic::kRevenue,
      fmt::format("{}: the bins put the best revenue of {} at {} a buyer, but on the unbinned "
                  "values it is {}; {}",
                  places, counted(market.offers(), "offer"), human_number(unit * on_bins, 4),
                  human_number(unit * on_rows, 4),
                  automatic ? "no bins that were tried come within 2%"
                            : "leave out 'bins' to have them chosen"));
}

void BinWarnings::check_shares(const Source& source, const Rows& rows, const StoredSamples& bins) {
  if (!warnings_ || said_[Topic::kShares].size() > kMostOfATopic) return;
  const ShareError worst = worst_share_error(rows, bins);
  if (worst.size() <= kMostShareError) return;
  say(Topic::kShares,
      fmt::format(
          "{}: a run spreads each bin's rows over the bin, and so has {:.0f}% of the buyers "
          "above {}, where the file has {:.0f}%; set more bins if that price matters",
          source.place, 100 * worst.on_bins,
          human_number(std::lerp(source.range.low, source.range.high, worst.type), 5),
          100 * worst.on_rows));
}

void BinWarnings::check_mean(const Source& source, const Rows& rows,
                             const std::vector<Count>& counts) {
  const double on_bins = 1 - make_histogram({counts.begin(), counts.end()})->shortfall(1);
  const double on_rows = 1 - rows.shortfall(1);
  if (!misstates(on_bins, on_rows)) return;
  const auto shown = [&](double x) {
    return human_number(std::lerp(source.range.low, source.range.high, x), 4);
  };
  say(Topic::kMean, fmt::format("{}: the bins put the mean at {}, but on the unbinned values it is "
                                "{}; set more bins, or narrow the range with clip = true",
                                source.place, shown(on_bins), shown(on_rows)));
}

void BinWarnings::say(Topic topic, const std::string& text) {
  std::set<std::string>& said = said_[topic];
  if (said.size() > kMostOfATopic || !said.insert(text).second) return;
  tell(topic == Topic::kChoice ? notes_ : warnings_,
       said.size() > kMostOfATopic ? text + " (any more such markets go unmentioned)" : text);
}

}  // namespace contractlab::detail
