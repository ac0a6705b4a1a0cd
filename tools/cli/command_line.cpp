#include "contractlab/tools/command_line.hpp"

#include <array>
#include <csignal>
#include <cstdio>
#include <stdexcept>

#include "contractlab/engine/parallel/openmp_binding.hpp"
#include "contractlab/models/settings/failure_text.hpp"
#include "contractlab/results/journal/posix_file.hpp"
#include "contractlab/tools/cli/commands.hpp"

namespace contractlab {

int run_command_line(int argc, const char* const* argv, const Kinds& kinds) {
  using namespace detail;
  constexpr auto kCommands = std::to_array<Command>({
      {"run", "Run a study and print its report", run_command},
      {"worst", "Search a family for each seller's worst market at each horizon, and run it",
       worst_command},
      {"report", "Print the exponents, regrets and ranks of results", report_command},
      {"plot", "Draw the figures of results", plot_command},
      {"solve", "Find the best bundle for the known distribution", solve_command},
      {"advise", "Find the price to keep, and those to try, from a log of sales", advise_command},
      {"trace", "Print one of the trajectories that run scores, as CSV", trace_command},
      {"merge", "Join the shards of a run into one result, and print its report", merge_command},
      {"info", "Show the version, SIMD targets, threads, MPI and the kinds that a study can name",
       info_command},
  });
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then reported like a full disk
  occupy_standard_descriptors();
  const OpenMpUnbinding unbound;
  try {
    const int status = execute(kCommands, {argv + std::min(argc, 1), argv + argc}, kinds);
    if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output");
    return status;
  } catch (const InputError& error) {
    print_note(error.what());
    return kBadInput;
  } catch (const std::exception& error) {
    print_note(failure_text(error));
    return kFailure;
  }
}

}  // namespace contractlab
