#include <optional>
#include <system_error>

#include <fmt/format.h>

#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/engine/parallel/launcher.hpp"
#include "contractlab/engine/search/candidate_search.hpp"
#include "contractlab/models/settings/spelling.hpp"
#include "contractlab/results/service/plan.hpp"
#include "contractlab/results/service/run.hpp"
#include "contractlab/tools/cli/commands.hpp"
#include "contractlab/tools/cli/signals.hpp"

namespace contractlab::detail {
namespace {

struct RunArguments {
  std::filesystem::path study;
  RunRequest request;
  std::string simd = "auto";
  std::vector<std::string> reuse;
  bool details = false;
  bool dry_run = false;
  bool no_mpi = false;
  bool quiet = false;
};

Shard parse_shard(const std::string& text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) {
    throw InputError("--shard: must be I/N, such as 0/4, not " + quote(text));
  }
  const Count count = parse_count("--shard I/N, N", text.substr(slash + 1), 1, kMostTrajectories);
  return {parse_count("--shard I/N, I", text.substr(0, slash), 0, count - 1), count};
}

RunOutcome run_guarded(const StudyInput& input, const RunRequest& request, const Kinds& kinds,
                       Coordinator* coordinator, Console& console) {
  const SignalGuard guard(*request.options.stop, console);
  try {
    return run(input, request, kinds, coordinator);
  } catch (const std::system_error& error) {
    throw std::runtime_error(fmt::format(
        "{}; the finished work is saved, so see to the disk and {}", error.what(), kHowToGoOn));
  }
}

// Says how far the run came, and returns its exit status.
int explain_stop(const RunOutcome& outcome, Console& console) {
  const bool timed_out = outcome.stop_reason == Stop::kTimeLimit;
  const bool is_stuck = timed_out && outcome.newly_saved == 0;
  console.note(fmt::format(
      "{} {}{}; {}", timed_out ? "reached the time limit" : "interrupted",
      outcome.progress.total > 0 ? fmt::format("with {} of {} trajectories saved",
                                               outcome.progress.done, outcome.progress.total)
                                 : "before any trajectory began",
      is_stuck ? ", and no progress: none finished in this run" : "",
      is_stuck ? "resume with a longer --time-limit (--dry-run shows where the time goes)"
               : kHowToGoOn));
  return timed_out ? kOutOfTime : kSignalled + outcome.stop_reason;
}

int carry_out(const RunArguments& given, const Kinds& kinds) {
  RunRequest request = given.request;
  if (request.options.output.empty() && !given.dry_run) {
    throw InputError("--output (-o) is required; see --help");
  }
  request.options.reuse.assign(given.reuse.begin(), given.reuse.end());
  ignore_closed_pipes();
  Console console;
  Stop stop;
  request.options.stop = &stop;
  request.on_warning = [&](const std::string& text) { console.note("warning: " + text); };
  if (!given.quiet) {
    request.options.on_note = [&](const std::string& text) { console.note(text); };
    request.options.on_progress = [&](const Progress& progress) { console.show(progress); };
  }
  choose_simd_target(given.simd);

  if (!given.no_mpi && leads_slurm_step() && !is_in_slurm_shell()) {  // MPI may abort, or wait
    tell(request.options.on_note,
         fmt::format("joining the {} tasks of this job step; --no-mpi runs alone",
                     launched_ranks()));
  }
  const std::unique_ptr<Network> network = given.no_mpi ? nullptr : join_network();
  int& threads = request.options.threads;
  if (threads == 0) threads = network ? network->threads() : threads_alone();
  if (network && network->rank() > 0) {
    const SignalGuard guard(stop, console);
    run_as_other_rank(*network, given.study.string(), request, kinds);
    return kSuccess;  // rank 0 speaks for the job
  }
  std::optional<Coordinator> coordinator;
  if (network) coordinator.emplace(*network);

  const StudyInput input = open_study(given.study);
  if (given.dry_run) {
    request.time_limit.reset();
    const int all_threads = threads * (network ? network->size() : 1);
    print_if_read(plan_run(load_study(input, request, kinds), request, all_threads));
    return kSuccess;
  }
  const RunOutcome outcome =
      run_guarded(input, request, kinds, coordinator ? &*coordinator : nullptr, console);
  console.clear();
  const std::string output = request.options.output.string();
  if (!outcome.finished) return explain_stop(outcome, console);
  if (outcome.summary) {
    print_if_read(given.details ? report_as_text(read_report(output))
                                : report_as_summary(*outcome.summary));
  }
  if (request.profile) print_if_read(profile_as_text(outcome, threads));
  if (!given.quiet) {
    console.note(request.shard
                     ? fmt::format("wrote shard {}/{} to {}; `contractlab merge` joins the shards",
                                   request.shard->index, request.shard->count, output)
                     : "wrote " + output);
  }
  return kSuccess;
}

void add_run_options(const Arguments& given, RunArguments& asked) {
  RunRequest& request = asked.request;
  given.value("study", "FILE", "A study file, or a result file to reproduce", asked.study);
  add_output_options(given, request.options);
  add_seed(given, request.options.seed);
  given.count("--trajectories", "Replaces the study's trajectories", 1, kMostTrajectories,
              request.options.trajectories);
  given.values("--reuse", "FILE", "Take what still applies from this result, shard or journal",
               asked.reuse);
  add_details(given, asked.details);
  given.value("--simd", "TARGET", "scalar, avx2, ...: `info` lists them (default: the best)",
              asked.simd);
  given.text("--shard", "I/N", "Run only share I of N, from 0, for `merge` to join",
             [&](const std::string& text) { request.shard = parse_shard(text); });
  given.text("--time-limit", "TIME",
             "Stop simulating after 90s, 10m, 2h, 1:30:00 or 1-12:00:00, with status 75",
             [&](const auto& text) { request.time_limit = parse_duration("--time-limit", text); });
  given.flag("--no-mpi", "Run alone, whatever mpirun or Slurm has left in the environment",
             asked.no_mpi);
  given.flag("--dry-run", "Show the plan, with estimates of time, memory and disk", asked.dry_run);
  given.flag("--profile", "Show where the time went", request.profile);
  given.flag("-q,--quiet", "Show no progress and no notes", asked.quiet);
}

}  // namespace

int run_command(const Arguments& given, const Kinds& kinds) {
  RunArguments asked;
  add_run_options(given, asked);
  given.parse(
      "Finished work is saved as the run goes; after any stop, the same command resumes.\n"
      "Under mpirun, the work is spread over the ranks.\n"
      "Example: contractlab run examples/quickstart.toml -o out.h5");
  return carry_out(asked, kinds);
}

int worst_command(const Arguments& given, const Kinds& kinds) {
  RunArguments asked;
  asked.request.candidates = kDefaultCandidates;
  add_run_options(given, asked);
  given.count("--candidates", "The markets that each search starts from (default: 96)",
              kFewestCandidates, kMostCandidates, asked.request.candidates);
  given.parse(
      "After any stop, the same command resumes.\n"
      "Example: contractlab worst examples/needles.toml -o worst.h5");
  return carry_out(asked, kinds);
}

}  // namespace contractlab::detail
