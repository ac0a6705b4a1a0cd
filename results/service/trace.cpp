#include "contractlab/results/service/trace.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <sstream>

#include <fmt/format.h>

#include "contractlab/engine/step/play.hpp"
#include "contractlab/models/samples/text_file.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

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

}  // namespace

void trace(StudyInput input, const TraceRequest& request, const Kinds& kinds,
           const std::function<void(const TraceStep&)>& visit) {
  input.only_horizon = request.horizon;
  if (request.seed) input.source.seed = request.seed;
  const Study study = read_study(input, kinds, request.on_note, request.on_note);
  const Task task = choose_task(study, input.name, request);
  const Count horizon = study.horizon(task);
  const auto types =
      request.types.empty() ? std::vector<double>() : read_types(request.types, horizon);

  const auto truth = std::make_shared<const Truth>(study.setup(task, request.trajectory));
  const PolicyFactory start_policy = truth->prepare_policies();
  Environment environment(truth);
  const auto policy = start_policy(environment.begin(request.trajectory));
  environment.give_types(types);
  Play play(environment);
  TraceStep step;
  while (play.time() < horizon) {
    play.step(*policy);
    step.time = play.time();
    step.phase = play.phase();
    step.offered.assign(play.offered().begin(), play.offered().end());
    for (double& contract : step.offered) {
      if (truth->grid > 0) contract = std::round(contract * truth->grid);
    }
    const auto accepted = play.accepted();
    step.accepted = accepted ? step.offered[*accepted] : 0;
    step.revenue = play.revenue();
    step.regret = total_of(play.regret());
    visit(step);
  }
}

}  // namespace contractlab::detail
