// contractlab._core. Its types are in _core.pyi.

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include <pybind11/stl.h>

#include "contractlab/engine/environment/opened_files.hpp"
#include "contractlab/engine/parallel/cores.hpp"
#include "contractlab/engine/parallel/openmp_binding.hpp"
#include "contractlab/engine/search/candidate_search.hpp"
#include "contractlab/engine/study/toml_text.hpp"
#include "contractlab/models/settings/failure_text.hpp"
#include "contractlab/results/report/report_formats.hpp"
#include "contractlab/results/sales/price_advice.hpp"
#include "contractlab/results/service/merge.hpp"
#include "contractlab/results/service/run.hpp"
#include "contractlab/results/service/solve.hpp"
#include "contractlab/results/service/trace.hpp"
#include "contractlab/results/store/saved_work.hpp"
#include "contractlab/tools/command_line.hpp"
#include "contractlab/tools/python/binding/job.hpp"
#include "contractlab/tools/python/binding/values.hpp"

namespace contractlab::python {
namespace {

using namespace detail;
using namespace py::literals;

void set_line(Setting& setting, int line) {
  setting.line = line;
  for (const auto& [key, value] : setting.keys) set_line(*value, line);
}

// A sweep names its series in the order of its lines. A dict's entries stand on none, so they get
// lines below zero, which no message shows, and a line each in the text that the result keeps.
StudyInput study_from_dict(const py::dict& study) {
  constexpr const char* kName = "study";
  StudyInput input = study_from_settings(*to_setting(study), kName);
  if (!study.contains("sweep") || !py::isinstance<py::dict>(study["sweep"])) return input;
  Setting rest = *input.settings;
  const std::shared_ptr<Setting> sweep = rest.keys.extract("sweep").mapped();
  input.source.text = write_toml(rest) + "[sweep]\n";
  int line = -static_cast<int>(sweep->keys.size());
  for (const py::handle key : study["sweep"]) {
    const auto& axis = *sweep->keys.find(key.cast<std::string>());
    set_line(*axis.second, line++);
    input.source.text += write_toml({.keys = {axis}});
  }
  return input;
}

// A file is opened later, on the job's thread.
std::function<StudyInput()> study_opener(const py::object& study) {
  if (py::isinstance<py::dict>(study)) return [input = study_from_dict(study)] { return input; };
  return [path = study.cast<std::string>()] { return open_study(path); };
}

// The caller keeps `distribute` alive.
void start_run(Job& job, const py::object& study, const std::string& output,
               std::optional<int> threads, std::optional<std::uint64_t> seed,
               std::optional<Count> trajectories, std::optional<std::pair<Count, Count>> shard,
               const std::vector<std::string>& reuse, bool lean, bool force, bool pools_maths,
               std::optional<Count> candidates, bool compresses, const py::object& distribute) {
  RunRequest request = {{output, threads.value_or(threads_alone()), seed, trajectories, force}};
  if (shard) request.shard = Shard{shard->first, shard->second};
  request.options.reuse.assign(reuse.begin(), reuse.end());
  request.options.lean = lean;
  request.candidates = candidates;
  request.compresses = compresses;
  if (!distribute.is_none()) {
    request.play_remotely = playing_through({job.tasks, distribute, job.failures});
  }
  job.start([open = study_opener(study), request, pools_maths](Context& context) mutable {
    request.options.ignore_fingerprint = pools_maths && has_only_own_streams(request.options.reuse);
    request.options.stop = &context.stop;
    request.options.on_note = context.note_taker(false);
    request.options.on_progress = context.progress_taker();
    request.on_warning = context.note_taker(true);
    return run(open(), request, context.kinds).finished ? 0 : 1;
  });
}

void start_merge(Job& job, const std::vector<std::string>& shards, const std::string& output,
                 std::optional<int> threads, bool lean, bool force, bool ignore_fingerprint) {
  RunOptions options = {.output = output,
                        .threads = threads.value_or(threads_alone()),
                        .force = force,
                        .ignore_fingerprint = ignore_fingerprint,
                        .lean = lean};
  job.start([shards, options](Context& context) mutable {
    options.on_note = context.note_taker(true);
    merge({shards.begin(), shards.end()}, options, context.kinds);
    return 0;
  });
}

void start_report(Job& job, const std::vector<std::string>& results,
                  const std::vector<std::string>& series, double from, double to,
                  const std::string& measure, std::optional<bool> highest_is_best) {
  const Selection selection = {series, {from, to}, true, measure, highest_is_best};
  job.start([results, selection](Context& /*context*/) {
    return report_as_json(read_report({results.begin(), results.end()}, selection));
  });
}

void start_solve(Job& job, const py::object& study, std::optional<Count> instance,
                 const std::vector<double>& menu, std::optional<Count> horizon) {
  job.start([open = study_opener(study), instance, menu, horizon](Context& context) {
    return solutions_as_json(solve(
        open(), {instance, context.note_taker(false), context.note_taker(true), menu, horizon},
        context.kinds));
  });
}

void start_advise(Job& job, const py::dict& log, const std::optional<std::string>& file,
                  double cost, std::optional<Count> visitors) {
  const Parameters keys(to_setting(log), "advise");
  if (file) keys.setting().keys["file"] = text_setting(*file, 0);
  job.start([keys, cost, visitors](Context& context) {
    return price_advice_as_json(
        advise(read_sales_log(keys, {}, context.note_taker(false)), cost, visitors));
  });
}

// The result has each period's best menu, by its last buyer, and the table.
void start_trace(Job& job, const py::object& study, const std::string& series,
                 std::optional<Count> horizon, std::optional<std::uint64_t> seed,
                 Count trajectory) {
  TraceRequest request = {series, horizon, seed, trajectory};
  job.start([open = study_opener(study), request](Context& context) mutable {
    request.on_note = context.note_taker(false);
    request.on_warning = context.note_taker(true);
    const ScoredTrace traced =
        trace_scored(choose_to_trace(open(), request, context.kinds), request, context.stop);
    Job::Trace found = {{}, rows_as_csv(traced.rows)};
    for (const auto& [until, market] : traced.periods) {
      found.first[until] = market->optimum().contracts;
    }
    return found;
  });
}

void start_main(Job& job, const std::vector<std::string>& arguments) {
  const auto work = [arguments](Context& context) {
    std::vector<const char*> pointers(arguments.size());
    std::ranges::transform(arguments, pointers.begin(), &std::string::c_str);
    return run_command_line(static_cast<int>(pointers.size()), pointers.data(), context.kinds);
  };
  job.start(work, /*takes_signals=*/true);
}

// Has exit() skip the destructors of static objects, which a job that is still running may be
// using. Handlers run last first, so this comes before them all. The journal is always whole.
void guard_exit() {
  on_exit(
      [](int status, void* /*unused*/) {
        std::fflush(nullptr);
        std::_Exit(status);
      },
      nullptr);
}

template <typename... Arguments>
void set_error(const char* module, const char* type, Arguments... arguments) {
  const py::object error = py::module_::import(module).attr(type)(arguments...);
  PyErr_SetObject(py::type::handle_of(error).ptr(), error.ptr());
}

// Turns a failure of the library into the Python exception that stands for it.
void translate(std::exception_ptr failure) {
  try {
    std::rethrow_exception(std::move(failure));
  } catch (const InputError& error) {
    set_error("contractlab", "InputError", from_message(error.what()));
  } catch (const std::system_error& error) {
    set_error("builtins", "OSError", error.code().value(), from_message(error.what()));
  } catch (const PolicyError& error) {
    set_error("contractlab._errors", "PolicyFailed", "", error.position());
  } catch (const std::bad_alloc& error) {
    set_error("builtins", "MemoryError", failure_text(error));
  } catch (const TrajectoryError& error) {
    try {
      std::rethrow_if_nested(error);
      throw;
    } catch (const PolicyError& cause) {
      set_error("contractlab._errors", "PolicyFailed", from_message(error.what()),
                cause.position());
    } catch (const std::bad_alloc&) {
      set_error("builtins", "MemoryError", from_message(error.what()));
    } catch (...) {  // `error` has its words, and the place too
      set_error("builtins", "RuntimeError", from_message(error.what()));
    }
  }
}

void bind_job(const py::module_& module) {
  py::class_<Job>(module, "Job")
      .def(py::init<py::list>())
      .def("start_run", start_run, "study"_a, "output"_a, "threads"_a, "seed"_a, "trajectories"_a,
           "shard"_a, "reuse"_a, "lean"_a, "force"_a, "pools_maths"_a, "candidates"_a,
           "compresses"_a, "distribute"_a)
      .def("start_merge", start_merge)
      .def("start_report", start_report)
      .def("start_solve", start_solve)
      .def("start_advise", start_advise)
      .def("start_trace", start_trace)
      .def("start_main", start_main)
      .def("run_tasks", &Job::run_tasks)
      .def("stop", &Job::stop)
      .def("has_ended", &Job::has_ended)
      .def("news", &Job::news)
      .def("result", &Job::result)
      .def_readonly("kinds", &Job::kinds)
      .def_readonly("failures", &Job::failures);
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  detail::OpenMpUnbinding().keep();  // loading this module is what bound the thread
  py::register_local_exception_translator(translate);
  bind_interpreted_shop(module);
  bind_compiled_shop(module);
  bind_remote_work(module);
  bind_job(module);
  module.def("tabulate", &tabulate);
  module.def("refuse_capped_prices", &refuse_capped_prices);
  module.def("opened_file_measure",
             [](const std::string& path) { return py::bytes(opened_file_measure(path)); });
  module.def("guard_exit", guard_exit);
  module.attr("MOST_TRAJECTORIES") = kMostTrajectories;
  module.attr("CANDIDATES") = std::tuple(kFewestCandidates, kDefaultCandidates, kMostCandidates);
  module.attr("DEEPEST_NESTING") = kDeepestNesting;
  module.attr("MOST_VISITORS") = kMostVisitors;
  module.attr("LONGEST_HORIZON") = kLongestHorizon;
}

}  // namespace contractlab::python
