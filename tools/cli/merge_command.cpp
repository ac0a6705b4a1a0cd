#include "contractlab/engine/parallel/cores.hpp"
#include "contractlab/results/service/merge.hpp"
#include "contractlab/tools/cli/commands.hpp"
#include "contractlab/tools/cli/signals.hpp"

namespace contractlab::detail {

void add_merge(CommandLine& line, const Kinds& kinds) {
  struct Arguments {
    std::vector<std::string> shards;
    RunOptions options;
    bool details = false;
    bool quiet = false;
  };
  const auto given = std::make_shared<Arguments>();
  const Command command =
      line.add("merge", "Join the shards of a run into one result, and print its report",
               "Example: contractlab merge shard-*.h5 -o out.h5");
  command.values("shards", "SHARD.h5", "Every shard, in any order", given->shards);
  add_output_options(command, given->options);
  command.require("--output");
  add_details(command, given->details);
  command.flag("-q,--quiet", "Show no notes", given->quiet);
  command.runs([given, &kinds] {
    ignore_closed_pipes();
    given->options.on_note = print_warning;
    if (given->options.threads == 0) given->options.threads = threads_alone();
    merge({given->shards.begin(), given->shards.end()}, given->options, kinds);
    print_if_read(summary_or_details({given->options.output}, {}, given->details));
    if (!given->quiet) print_note("wrote " + given->options.output.string());
    return kSuccess;
  });
}

}  // namespace contractlab::detail
