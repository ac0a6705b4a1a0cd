#include "contractlab/tools/python/binding/remote_work.hpp"

#include <memory>
#include <optional>
#include <string>
#include <utility>

#include <pybind11/stl.h>

#include "contractlab/engine/parallel/wire.hpp"
#include "contractlab/results/service/remote_worker.hpp"
#include "contractlab/results/service/versions.hpp"
#include "contractlab/tools/python/binding/errors.hpp"
#include "contractlab/tools/python/binding/policy_kind.hpp"
#include "contractlab/tools/python/binding/values.hpp"

namespace contractlab::python {
namespace {

namespace wire = detail::wire;

// The run's side. It is valid only during the call that it is given to.
struct RunsWork {
  const std::string& job;
  detail::WorkSource& source;
  const Stop& stop;

  void give(std::string block) const {
    try {
      source.give(wire::decode_block(std::move(block)));
    } catch (...) {
      raise_in_python(std::current_exception());
    }
  }
};

// A worker's side. It plays on the thread that made it.
class BlockPlayer {
 public:
  BlockPlayer(py::list policies, const std::string& job) : policies_(std::move(policies)) {
    try {
      worker_.emplace(job, kinds_with(policies_, failures_, std::make_shared<TaskQueue>()));
    } catch (...) {
      raise_in_python(std::current_exception());
    }
  }

  // The blocks, the unfinished ranges, the warnings and the plays.
  py::tuple play(std::string ranges) {
    detail::RemoteWorker::Answer answer;
    {
      const WithoutGil released;
      answer = worker_->play(wire::decode_ranges(std::move(ranges)));
    }
    failure_ = answer.failure;
    py::list blocks;
    for (detail::Block& block : answer.blocks) {
      blocks.append(py::bytes(wire::encode(std::move(block))));
    }
    return py::make_tuple(blocks, py::bytes(wire::encode(answer.unfinished)), answer.warnings,
                          answer.plays);
  }

  // Of the last call of play().
  void raise_failure() const {
    if (failure_) raise_in_python(failure_);
  }
  void stop() { worker_->stop(); }
  const py::list& failures() const { return failures_; }

 private:
  py::list policies_;
  py::list failures_;
  std::optional<detail::RemoteWorker> worker_;
  std::exception_ptr failure_;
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
      .def("give", &RunsWork::give)
      .def("is_stopped", [](const RunsWork& work) { return work.stop.requested(); });
  py::class_<BlockPlayer>(module, "BlockPlayer")
      .def(py::init<py::list, std::string>())
      .def("play", &BlockPlayer::play)
      .def("raise_failure", &BlockPlayer::raise_failure)
      .def("stop", &BlockPlayer::stop)
      .def_property_readonly("failures", &BlockPlayer::failures);
  module.attr("build_facts") = py::cpp_function(build_facts);
}

}  // namespace contractlab::python
