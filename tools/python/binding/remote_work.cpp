// A run's blocks as bytes, which contractlab.running takes to an executor's workers and back.

#include <string>
#include <utility>

#include <pybind11/stl.h>

#include "contractlab/engine/parallel/wire.hpp"
#include "contractlab/results/service/remote_worker.hpp"
#include "contractlab/results/service/versions.hpp"
#include "contractlab/tools/python/binding/job.hpp"

namespace contractlab::python {
namespace {

namespace wire = detail::wire;

// The run's side. It is valid only during the call that it is given to.
struct RunsWork {
  const std::string& job;
  detail::WorkSource& source;
  const Stop& stop;
};

// A worker's side. It plays on the thread that made it.
struct BlockPlayer : Policies {
  BlockPlayer(py::list policies, const std::string& job)
      : Policies{std::move(policies)}, worker(job, all_kinds()) {}

  // The blocks, the unfinished ranges, the warnings and the plays.
  py::tuple play(std::string ranges) {
    detail::RemoteWorker::Answer answer;
    {
      const WithoutGil released;
      answer = worker.play(wire::decode_ranges(std::move(ranges)));
    }
    failure = answer.failure;
    py::list blocks;
    for (detail::Block& block : answer.blocks) {
      blocks.append(py::bytes(wire::encode(std::move(block))));
    }
    return py::make_tuple(blocks, py::bytes(wire::encode(answer.unfinished)), answer.warnings,
                          answer.plays);
  }

  void raise_failure() const {
    if (failure) std::rethrow_exception(failure);
  }

  detail::RemoteWorker worker;
  std::exception_ptr failure;  // of the last call of play()
};

detail::NamedTexts build_facts() {
  detail::NamedTexts facts = detail::build_versions();
  facts.emplace_back("stream version", std::to_string(detail::own_origin().stream_version));
  facts.emplace_back("maths fingerprint", detail::own_origin().maths_fingerprint);
  return facts;
}

}  // namespace

decltype(detail::RunRequest::play_remotely) playing_through(const PolicyHandle& distribute) {
  return [distribute](const std::string& job, detail::WorkSource& source, const Stop& stop) {
    distribute.in_python([&] { call(distribute.object, py::cast(RunsWork{job, source, stop})); });
  };
}

void bind_remote_work(const py::module_& module) {
  py::class_<RunsWork>(module, "Work")
      .def("job", [](const RunsWork& work) { return py::bytes(work.job); })
      .def("take", [](RunsWork& work) { return py::bytes(wire::encode(work.source.take())); })
      .def("give",
           [](RunsWork& work, std::string block) {
             work.source.give(wire::decode_block(std::move(block)));
           })
      .def("is_stopped", [](const RunsWork& work) { return work.stop.requested(); });
  py::class_<BlockPlayer>(module, "BlockPlayer")
      .def(py::init<py::list, std::string>())
      .def("play", &BlockPlayer::play)
      .def("raise_failure", &BlockPlayer::raise_failure)
      .def("stop", [](BlockPlayer& player) { player.worker.stop(); })
      .def_readonly("failures", &BlockPlayer::failures);
  module.attr("build_facts") = py::cpp_function(build_facts);
}

}  // namespace contractlab::python
