#include "contractlab/tools/command_line.hpp"

#include <csignal>
#include <cstdio>
#include <stdexcept>

#include "contractlab/engine/parallel/openmp_binding.hpp"
#include "contractlab/models/settings/failure_text.hpp"
#include "contractlab/results/journal/posix_file.hpp"
#include "contractlab/tools/cli/commands.hpp"
#include "contractlab/tools/service.hpp"

namespace contractlab {

int run_command_line(int argc, const char* const* argv, const Kinds& kinds) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then reported like a full disk
  detail::occupy_standard_descriptors();
  const detail::OpenMpUnbinding unbound;
  try {
    detail::CommandLine line(
        "Monte Carlo studies of online contract selection", version(),
        "Start with: contractlab run study.toml -o out.h5\n"
        "Exit status: 0 success, 2 bad usage or input, 1 other failure, 75 time limit, 128 + "
        "signal.");
    add_run(line, kinds);
    add_worst(line, kinds);
    add_report(line);
    add_plot(line);
    add_solve(line, kinds);
    add_advise(line);
    add_trace(line, kinds);
    add_merge(line, kinds);
    add_info(line, kinds);
    const int status = line.execute(argc, argv);
    if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output");
    return status;
  } catch (const InputError& error) {
    detail::print_note(error.what());
    return detail::kBadInput;
  } catch (const std::exception& error) {
    detail::print_note(detail::failure_text(error));
    return detail::kFailure;
  }
}

}  // namespace contractlab
