#include "contractlab/results/service/run.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/engine/mpi/job.hpp"
#include "contractlab/engine/parallel/family_checks.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/service/held_notes.hpp"
#include "contractlab/results/service/plan.hpp"
#include "contractlab/results/service/rank_check.hpp"
#include "contractlab/results/service/recover.hpp"
#include "contractlab/results/service/worst.hpp"

namespace contractlab::detail {
namespace {

constexpr double kSecondsWorthAWarning = 86400;

Origins origins_of_ranks(const Coordinator* coordinator, bool ignore_fingerprint) {
  Origins origins = {own_origin()};
  for (std::size_t i = 0; coordinator != nullptr && i < coordinator->greetings().size(); ++i) {
    const Identity theirs = Identity::decode(coordinator->greetings()[i]);
    if (const auto differs = first_difference(theirs, Identity(), ignore_fingerprint)) {
      throw InputError(fmt::format("rank {} cannot join rank 0: {}", i + 1, *differs));
    }
    origins.insert(theirs.origin);
  }
  return origins;
}

void announce(const RunRequest& request, const Study& study, const Dispatcher& dispatcher,
              int ranks) {
  const int threads = request.threads();
  const std::string where =
      request.play_remotely
          ? "on the workers"
          : fmt::format("on {}{} with {}", ranks > 1 ? fmt::format("{} ranks of ", ranks) : "",
                        counted(threads, "thread"), chosen_simd_target());
  tell(request.options.on_note,
       fmt::format("{} series, {} trajectories in all, {}", study.series.size(),
                   dispatcher.progress().total, where));
  const double seconds =
      dispatcher.guessed_seconds() / (std::min(threads, threads_alone()) * ranks);
  if (seconds > kSecondsWorthAWarning && !request.play_remotely) {
    tell(request.warnings(),
         fmt::format("this run would take roughly {}; --dry-run shows where the time goes",
                     human_duration(seconds)));
  }
  if (const auto advice = advise_engine(study)) tell(request.options.on_note, *advice);
}

// Reading thousands of series back would take a fifth as long as writing them.
Report summary_of(const Study& study, const std::filesystem::path& output, const Origins& pooled,
                  std::vector<SeriesReport> series) {
  FileReport file = {output.string(), output.filename().string(), study.seed, study.trajectories};
  if (study.has_family()) file.instances = study.instances();
  file.is_pooled = pooled.size() > 1;
  Report report = {.files = {file}, .range = {}, .series = std::move(series)};
  for (const StudyMarket& market : study.markets) report.markets.push_back(market.title());
  return report;
}

// With the trajectories as "120 98 101", from rank 0 on.
NamedTexts describe_ranks(const Coordinator& coordinator, Count in_all) {
  const std::vector<Count>& others = coordinator.trajectories();
  const Count own = in_all - std::accumulate(others.begin(), others.end(), Count{0});
  return {{"ranks", std::to_string(1 + coordinator.greetings().size())},
          {"trajectories_by_rank", fmt::format("{} {}", own, fmt::join(others, " "))}};
}

}  // namespace

Study load_study(StudyInput input, const RunRequest& request, const Kinds& kinds) {
  const RunOptions& options = request.options;
  if (options.lean && request.shard) {
    throw InputError("--lean: a shard must keep its trajectories; give --lean to merge instead");
  }
  if (request.candidates) input.source.search.reset();
  if (options.seed) input.source.seed = options.seed;
  if (options.trajectories) input.source.trajectories = options.trajectories;
  const Stopwatch since_start;
  const auto has_used = [&](double share_of_limit) {
    return request.stop().requested() ||
           since_start.seconds() > share_of_limit * request.time_limit.value_or(HUGE_VAL);
  };
  const Interruptible searching([&] { return has_used(1); });
  Study study = read_study(input, kinds, options.on_note, request.warnings());
  if (request.candidates) require_something_to_search(study, input.name);
  // Checking saves no work, so it must leave most of a time limit for playing.
  check_families(study, request.threads(), [&] { return has_used(0.1); });
  if (input.folder) {
    refuse_overwriting_input(options.output, input.name);
    for (const StoredSamples& data : study.samples) {
      refuse_overwriting_input(options.output, *input.folder / data.file);
    }
  }
  if (input.source.was_drawn_otherwise) {
    tell(request.warnings(), input.name +
                                 ": was made with other random streams or another maths library, "
                                 "so this run will agree with it in distribution, not bit for bit");
  }
  return study;
}

RunOutcome run(const StudyInput& input, const RunRequest& request, const Kinds& kinds,
               Coordinator* coordinator) try {
  const Stopwatch since_start;
  const RunOptions& options = request.options;
  const Stop& stop = request.stop();
  const int ranks =
      1 + (coordinator != nullptr ? static_cast<int>(coordinator->greetings().size()) : 0);

  const HeldNotes notes;
  RunRequest holding = request;
  holding.options.on_note = notes.hold(options.on_note);
  holding.on_warning = notes.hold(request.warnings());
  RunOutcome outcome = {load_study(input, holding, kinds)};
  const Study& study = outcome.study;
  const Origins drawing = origins_of_ranks(coordinator, options.ignore_fingerprint);
  Output output(options.output);
  Simulation simulation = {request, coordinator, since_start, outcome};
  std::optional<Journal> search_journal;
  if (request.candidates) {
    refuse_certain_overwriting(output, options);
    search_journal.emplace(output.beside(".search.journal"));
    Search saved = saved_markets(study, request);
    notes.release();
    auto worst = search_for_worst(study, std::move(saved), *search_journal, simulation);
    if (!worst) return outcome;
    outcome.study = std::move(*worst);
  }

  Journal& journal = output.journal();
  Store store(study, journal, shard_ranges(study, request.shard));
  const auto [origin, reused] = recover(output, store, holding, [&] { notes.release(); });
  journal.expect(drawing);
  const auto begin = [&](const Dispatcher& stage) { announce(request, study, stage, ranks); };
  if (!simulation.play(store, begin)) return outcome;

  outcome.simulation_seconds = since_start.seconds();
  Provenance provenance = {origin, journal.origins(), since_start};
  provenance.pooled.insert(reused.begin(), reused.end());
  if (ranks > 1) provenance.ranks = describe_ranks(*coordinator, outcome.newly_saved);
  try {
    const Stop never;
    Aggregated done = publish(output, store, request, provenance,
                              stop.reason() == Stop::kTimeLimit ? never : stop);
    if (search_journal) search_journal->remove();
    outcome.finished = true;
    for (std::size_t task = 0; task < done.seconds.size(); ++task) {
      outcome.profiles[task].aggregation_seconds += done.seconds[task];
    }
    if (!request.shard) {
      outcome.summary = summary_of(study, output.path(), provenance.pooled, std::move(done.series));
    }
  } catch (const Interrupted&) {
    outcome.stop_reason = stop.reason();
  }
  outcome.writing_seconds = since_start.seconds() - outcome.simulation_seconds;
  return outcome;
} catch (const Interrupted&) {  // while an optimum was being found, or a policy checked
  const Stop& stop = request.stop();
  return {.study = {}, .stop_reason = stop.requested() ? stop.reason() : Stop::kTimeLimit};
}

void run_as_other_rank(Network& network, const std::string& name, const RunRequest& request,
                       const Kinds& kinds) {
  Stop& stop = *request.options.stop;
  work_for_coordinator(
      network, Identity().encode(), stop, [&](const std::string& job, WorkSource& source) {
        const RankJob decoded = decode_job(job);
        const Study study = read_study(study_from_text(decoded.source, name), kinds);
        try {
          check_against_rank_0(decoded.check, study, stop);
        } catch (const Interrupted&) {
          return;
        }
        simulate_blocks(study, source, request.threads(), request.profile, stop);
      });
}

}  // namespace contractlab::detail
