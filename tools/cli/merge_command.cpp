#include "contractlab/engine/parallel/cores.hpp"
#include "contractlab/results/service/merge.hpp"
#include "contractlab/tools/cli/commands.hpp"
#include "contractlab/tools/cli/signals.hpp"

namespace contractlab::detail {

int merge_command(const Arguments& given, const Kinds& kinds) {
  std::vector<std::string> shards;
  RunOptions options = {.threads = threads_alone(), .on_note = print_warning};
  bool details = false;
  bool quiet = false;
  given.values("shards", "SHARD.h5", "Every shard, in any order", shards);
  add_output_options(given, options);
  given.require("--output");
  add_details(given, details);
  given.flag("-q,--quiet", "Show no notes", quiet);
  given.parse("Example: contractlab merge shard-*.h5 -o out.h5");

  ignore_closed_pipes();
  merge({shards.begin(), shards.end()}, options, kinds);
  const Report report = read_report({options.output}, {.compares = details});
  print_if_read(details ? report_as_text(report) : report_as_summary(report));
  if (!quiet) print_note("wrote " + options.output.string());
  return kSuccess;
}

}  // namespace contractlab::detail
