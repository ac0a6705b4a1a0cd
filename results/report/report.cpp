#include "contractlab/results/report/report.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>
#include <fnmatch.h>

#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/models/error.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/hdf5/file_header.hpp"
#include "contractlab/results/hdf5/market_writer.hpp"
#include "contractlab/results/hdf5/swept_values.hpp"

namespace contractlab::detail {
namespace {

namespace fs = std::filesystem;

// Past this many series in a market, the pairs would swamp the report, and each meets the first.
constexpr std::size_t kMostFullyCompared = 64;

bool selects(const std::string& pattern, const std::string& text) {
  return pattern == text || fnmatch(pattern.c_str(), text.c_str(), FNM_NOESCAPE) == 0;
}

// Remembers what it was asked, so as to refuse a pattern that selected nothing.
struct SeriesFilter {
  const std::vector<std::string>& patterns;
  std::set<std::string> unmatched = {patterns.begin(), patterns.end()};
  std::vector<std::string> names = {};

  bool passes(const std::string& name, const std::string& algorithm) {
    names.push_back(name);
    const auto matches = [&](const auto& one) {
      return selects(one, name) || selects(one, algorithm);
    };
    std::erase_if(unmatched, matches);
    return patterns.empty() || std::ranges::any_of(patterns, matches);
  }
};

// Series that can be ranked against each other.
struct ComparedMarket {
  std::string description;
  std::string label;
  std::vector<SeriesReport> peers = {};
};

// One for each market that has a selected series.
std::vector<ComparedMarket> read_markets(const h5::File& file, SeriesFilter& filter,
                                         FitRange range) {
  const h5::Group all = file.group("series");
  std::multimap<Count, SeriesReport> selected;  // by their places in the study
  for (const std::string& name : all.names()) {
    const h5::Group group = all.group(name);
    if (!filter.passes(name, group.get<std::string>("algorithm"))) continue;
    selected.emplace(group.get<Count>("index"), read_series(group, name, range));
  }
  std::vector<ComparedMarket> markets;
  std::vector<SweptValue> swept;  // of the last of those
  for (auto& [index, series] : selected) {
    const h5::Group market = file.group("markets").group(std::to_string(series.market));
    read_market_facts(market, series);
    if (markets.empty() || markets.back().peers.back().market != series.market) {
      markets.push_back({market.get<std::string>("description"), market.get<std::string>("label")});
      swept = read_swept(market);
    }
    series.swept.insert(series.swept.begin(), swept.begin(), swept.end());
    series.name_in_file = series.name;
    markets.back().peers.push_back(std::move(series));
  }
  for (const ComparedMarket& compared : markets) {
    if (shared_horizons(compared.peers).empty()) throw h5::Error("its series share no horizon");
  }
  return markets;
}

// It joins an earlier file's of the same market, if they have a horizon at which to compare.
void enter(ComparedMarket compared, std::size_t earlier, std::vector<ComparedMarket>& markets) {
  for (ComparedMarket& other : std::span(markets).first(earlier)) {
    if (other.description != compared.description) continue;
    std::vector<SeriesReport> all = other.peers;
    all.insert(all.end(), compared.peers.begin(), compared.peers.end());
    if (shared_horizons(all).empty()) continue;
    other.peers = std::move(all);
    return;
  }
  markets.push_back(std::move(compared));
}

std::vector<FileReport> distinct_files(const std::vector<fs::path>& paths) {
  std::vector<FileReport> files;
  std::multiset<std::string> names;
  for (const fs::path& path : paths) {
    if (std::ranges::find(files, path.string(), &FileReport::path) != files.end()) continue;
    files.push_back({path.string(), path.filename().string()});
    names.insert(files.back().label);
  }
  for (FileReport& file : files) {
    if (names.count(file.label) > 1) file.label = file.path;
    std::ranges::replace_if(
        file.label, [](unsigned char byte) { return byte < ' '; }, '?');
  }
  return files;
}

void describe_file(const FileHeader& header, FileReport& file) {
  if (header.shard) {
    throw InputError(
        fmt::format("{}: is shard {}/{}; join the shards with `contractlab merge` first", file.path,
                    header.shard->index, header.shard->count));
  }
  file.seed = header.source.seed.value();
  file.is_pooled = !header.pooled.empty();
  file.trajectories = header.source.trajectories.value();
  if (file.trajectories < 1) throw h5::Error("it has no trajectories");
}

void add_market(ComparedMarket& compared, const RegretReader& read, bool compares, Report& report) {
  const std::size_t first = report.series.size();
  for (SeriesReport& series : compared.peers) {
    series.market = report.markets.size();
    report.series.push_back(std::move(series));
  }
  report.markets.push_back(compared.label);
  if (!compares) return;
  const std::size_t past = report.series.size();
  const std::size_t yardsticks = past - first <= kMostFullyCompared ? past : first + 1;
  for (std::size_t below = first; below < yardsticks; ++below) {
    for (std::size_t above = below + 1; above < past; ++above) {
      report.comparisons.push_back(compare_series(report.series, above, below, read));
    }
  }
}

std::vector<double> read_units(const h5::Group& group, const SeriesReport& series, std::size_t row,
                               const std::string& measure) {
  if (measure.empty()) return read_unit_regrets(group, row);
  const std::vector<double> values = read_measure_values(group, row).at(measure);
  return unit_means(values, series.instances ? values.size() / *series.instances : 1);
}

// By regret, where the measure has no known best end.
Criterion criterion_of(const Selection& selection, const std::vector<ComparedMarket>& markets) {
  if (selection.measure.empty()) return {};
  std::set<std::string> known;
  for (const ComparedMarket& market : markets) {
    for (const SeriesReport& series : market.peers) {
      known.insert(series.measure_names.begin(), series.measure_names.end());
    }
  }
  if (!known.contains(selection.measure)) {
    throw InputError(fmt::format("--measure: no series has {}; {}", quote(selection.measure),
                                 known.empty()
                                     ? "trajectories from before release 0.3 have no measures"
                                     : suggest(selection.measure, {known.begin(), known.end()})));
  }
  const auto highest =
      selection.highest_is_best ? selection.highest_is_best : highest_is_best(selection.measure);
  return highest ? Criterion{selection.measure, *highest} : Criterion();
}

void make_names_distinct(Report& report) {
  std::multiset<std::string> names;
  for (const SeriesReport& series : report.series) names.insert(series.name);
  for (SeriesReport& series : report.series) {
    if (names.count(series.name) > 1) series.name += " [" + report.files[series.file].label + "]";
  }
}

}  // namespace

std::vector<std::span<const SeriesReport>> Report::by_market() const {
  std::vector<std::span<const SeriesReport>> all;
  all.reserve(markets.size());
  for (std::size_t market = 0; market < markets.size(); ++market) {
    all.emplace_back(std::ranges::lower_bound(series, market, {}, &SeriesReport::market),
                     std::ranges::upper_bound(series, market, {}, &SeriesReport::market));
  }
  return all;
}

std::string Report::short_name(const SeriesReport& one) const {
  return (one.seller_label.empty() ? one.algorithm : one.seller_label) +
         (one.label.empty() ? "" : " (" + one.label + ")") +
         (files.size() > 1 ? " [" + files[one.file].label + "]" : "");
}

bool Report::is_all_in_money() const {
  return std::ranges::all_of(series, [](const SeriesReport& one) { return one.money.has_value(); });
}

Amount regret_amount(const SeriesReport& series, const SeriesReport::Row& row) {
  return {series.shown(row.regret.mean), series.shown(row.interval.high - row.regret.mean)};
}

Amount measure_amount(const SeriesReport& series, const SeriesReport::Row& row,
                      std::string_view measure) {
  const MeasureSummary* found = series.measure_at(row, measure);
  if (found == nullptr) return {};
  const double unit = measure == kSimpleRegret ? series.shown(1) : 1;
  return {unit * found->mean, unit * (found->interval.high - found->mean)};
}

std::string in_words(std::string key) {
  if (key == kShareOfBest) return "share of the best revenue";
  std::ranges::replace_if(
      key, [](char letter) { return letter == '_' || letter == '.'; }, ' ');
  return key;
}

Report read_report(const std::vector<fs::path>& paths, const Selection& selection) {
  if (selection.range.from > selection.range.to) throw InputError("--from is above --to");
  Report report = {distinct_files(paths), selection.range};
  SeriesFilter filter = {selection.series};
  std::vector<h5::Group> groups;  // each file's /series
  std::vector<ComparedMarket> markets;
  for (FileReport& described : report.files) {
    read_file(described.path, [&](const h5::File& file, const FileHeader& header) {
      describe_file(header, described);
      const std::size_t earlier = markets.size();
      for (ComparedMarket& compared : read_markets(file, filter, selection.range)) {
        for (SeriesReport& series : compared.peers) {
          series.file = groups.size();
          if (series.is_family()) described.instances = series.instances;
        }
        enter(std::move(compared), earlier, markets);
      }
      groups.push_back(file.group("series"));
    });
  }
  if (const auto pattern = filter.unmatched.begin(); pattern != filter.unmatched.end()) {
    throw InputError(fmt::format("--series: {} matches no series; {}", quote(*pattern),
                                 suggest(*pattern, filter.names)));
  }
  const auto reader_of = [&](const std::string& measure) -> RegretReader {
    return [&, measure](const SeriesReport& series, std::size_t row) {
      return blaming_file(report.files[series.file].path, [&] {
        return read_units(groups[series.file].group(series.name_in_file), series, row, measure);
      });
    };
  };
  const Criterion criterion = criterion_of(selection, markets);
  report.measure = selection.measure;
  report.has_best = criterion.measure == selection.measure;
  for (ComparedMarket& compared : markets) {
    rank_series(compared.peers, reader_of(criterion.measure), report.range, criterion);
    if (selection.marks_best_rows && report.has_best) {
      mark_best_rows(compared.peers, reader_of(criterion.measure), report.range, criterion);
    }
    add_market(compared, reader_of(""), selection.compares, report);
  }
  make_names_distinct(report);
  return report;
}

}  // namespace contractlab::detail
