#include "contractlab/results/service/trace.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/engine/environment/environment.hpp"
#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/engine/restart/restarts.hpp"
#include "contractlab/models/samples/text_file.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/hdf5/file_header.hpp"

namespace contractlab::detail {
namespace {

const char* phase_name(Phase phase) { return phase == Phase::kExplore ? "explore" : "exploit"; }

// Keeps a row for each batch. Once there are too many, it joins neighbours so that the rows lie
// evenly in ln t, which keeps the early ones apart.
struct TraceRows final : OfferLog {
  static constexpr std::size_t kMostRows = 10'000;
  std::vector<TraceRow> rows;
  double share = 0;  // a row takes more batches until it has this share of the buyers so far

  void add(const OfferSpan& span) override {
    append(span, 1);
    while (rows.size() > kMostRows) {
      share = std::max(2 * share, 1.0 / kMostRows);
      for (const TraceRow& row : std::exchange(rows, {})) {
        append({row.contracts, row.phase, row.time, row.regret}, row.batches);
      }
    }
  }

  void append(const OfferSpan& span, Count batches) {
    const Count before = rows.empty() ? 0 : rows.back().time;
    const bool has_room = !rows.empty() && static_cast<double>(rows.back().buyers) <
                                               share * static_cast<double>(before);
    TraceRow& row = has_room ? rows.back() : rows.emplace_back();
    row.time = span.until;
    row.buyers += span.until - before;
    row.batches += batches;
    row.phase = span.phase;
    row.contracts.assign(span.contracts.begin(), span.contracts.end());
    row.regret = span.regret;
  }
};

std::vector<double> read_types(const std::filesystem::path& path, Count needed) {
  std::istringstream lines(decode_text(read_bytes(path), path.string()));
  std::vector<double> types;
  Count number = 0;
  for (std::string line; static_cast<Count>(types.size()) < needed && std::getline(lines, line);) {
    const std::string place = fmt::format("{}:{}", path.string(), ++number);
    line.erase(line.find_last_not_of(" \t") + 1);
    line.erase(0, line.find_first_not_of(" \t"));
    if (line.empty()) continue;
    std::string pointed = line;  // a type is at most 1, so a comma can only be a decimal mark
    std::ranges::replace(pointed, ',', '.');
    const double type = parse_number(place, pointed);
    if (type < 0 || type > 1) {
      throw InputError(fmt::format("{}: a type must be in [0, 1], not {}", place, quote(line)));
    }
    types.push_back(type);
  }
  if (static_cast<Count>(types.size()) < needed) {
    throw InputError(fmt::format("{}: has {} types, but the horizon needs {}", path.string(),
                                 types.size(), needed));
  }
  return types;
}

Task choose_task(const Study& study, const std::string& name, const TraceRequest& request) {
  std::vector<std::string> names;
  for (const Series& series : study.series) names.push_back(series.name);
  const bool is_implied = request.series.empty() && names.size() == 1;
  const auto found = is_implied ? names.begin() : std::ranges::find(names, request.series);
  if (found == names.end()) {
    throw InputError(fmt::format("--algorithm: {} has no series {} at this horizon; {}", name,
                                 quote(request.series), suggest(request.series, names)));
  }
  return {static_cast<std::size_t>(found - names.begin()), 0};
}

std::optional<double> stored_regret(const std::filesystem::path& result, const Study& study,
                                    Task task, Count trajectory) {
  std::optional<double> regret;
  read_file(result, [&](const h5::File& file, const FileHeader& header) {
    const bool has_it = header.source.seed == study.seed && !header.shard &&
                        trajectory < header.source.trajectories &&
                        file.group("series").has(study.series[task.series].name);
    if (!has_it) return;
    const h5::Group series = file.group("series").group(study.series[task.series].name);
    const auto horizons = series.read<Count>("horizon");
    const std::size_t row = std::ranges::find(horizons, study.horizon(task)) - horizons.begin();
    if (row == horizons.size()) return;
    const auto column = static_cast<std::size_t>(trajectory);
    regret = series.dataset("final_regret").read<double>({row, column}, {1, 1}).at(0);
  });
  return regret;
}

}  // namespace

TracedTask choose_to_trace(StudyInput input, const TraceRequest& request, const Kinds& kinds) {
  input.only_horizon = request.horizon;
  if (request.seed) input.source.seed = request.seed;
  Study study = read_study(input, kinds, request.on_note, request.on_warning);
  const Task task = choose_task(study, input.name, request);
  return {std::move(input), std::move(study), task};
}

void trace_buyers(const TracedTask& traced, const TraceRequest& request, const Notes& print) {
  const auto& [input, study, task] = traced;
  const Count horizon = study.horizon(task);
  const auto types =
      request.types.empty() ? std::vector<double>() : read_types(request.types, horizon);
  const Epochs epochs(study.setup(task, request.trajectory));
  Count time = 0;
  double regret = 0;
  std::vector<double> offered;
  for (Count epoch = 0, sold = 0; epoch < epochs.count(); ++epoch) {
    const TaskSetup setup = epochs.setup(epoch);
    const auto truth = std::make_shared<const Truth>(setup);
    const auto visit = [&, buyers_before = time,
                        regret_before = regret](const Environment::Visit& buyer) {
      time = buyers_before + buyer.time;
      regret = regret_before + total_of(buyer.regret);
      offered.assign(buyer.offered.begin(), buyer.offered.end());
      for (double& contract : offered) {
        if (truth->outline.grid > 0) contract = std::round(contract * truth->outline.grid);
      }
      print(fmt::format("{}{},{},{},{},{},{}\n",
                        time == 1 ? "t,phase,offered,accepted,revenue,regret\n" : "", time,
                        phase_name(buyer.phase), fmt::join(offered, " "),
                        buyer.accepted ? offered[*buyer.accepted] : 0, buyer.revenue, regret));
    };
    Environment environment(truth, Arrival::kOneByOne);
    environment.watch_buyers(visit, types);
    environment.host([&] {
      sold = environment.play({request.trajectory, epoch, sold}, Stop(), nullptr)->units_sold;
    });
  }
}

std::string rows_as_csv(const std::vector<TraceRow>& rows) {
  std::string text = "t,buyers,batches,phase,contracts,regret\n";
  for (const TraceRow& row : rows) {
    text += fmt::format("{},{},{},{},{},{}\n", row.time, row.buyers, row.batches,
                        phase_name(row.phase), fmt::join(row.contracts, " "), row.regret);
  }
  return text;
}

ScoredTrace trace_scored(const TracedTask& traced, const TraceRequest& request, const Stop& stop) {
  const Study& study = traced.study;
  const StudyInput& input = traced.input;
  const Task task = traced.task;
  const TaskSetup setup = study.setup(task, request.trajectory);
  TraceRows log;
  double regret = 0;
  try {
    const auto simulator = study.engine(task).prepare(setup)();
    simulator->host([&] {
      const Record* record = simulator->play(request.trajectory, stop, nullptr, &log);
      if (record != nullptr) regret = total_of(record->final_parts());
    });
  } catch (...) {
    rethrow_with_place(study, task, request.trajectory);
  }
  if (stop.requested()) throw Interrupted();

  const bool is_results = !input.folder;

  const auto stored =
      is_results ? stored_regret(input.name, study, task, request.trajectory) : std::nullopt;
  if (stored && *stored != regret) {
    tell(request.on_warning,
         fmt::format("{}: this trajectory loses {}, and the stored one lost {}, because {}",
                     input.name, regret, *stored,
                     input.source.was_drawn_otherwise
                         ? "that was drawn with other random streams or another maths library"
                         : "the seller, or something that it reads, has changed"));
  }
  ScoredTrace scored = {std::move(log.rows), setup.all_periods()};
  scored.rows.back().regret = regret;  // under `restart`, the rows add it up in another order
  return scored;
}

}  // namespace contractlab::detail
