#include "contractlab/tools/python/binding/generator_policy.hpp"

#include <array>
#include <optional>
#include <set>
#include <unordered_map>
#include <utility>
#include <vector>

#include <boost/container_hash/hash.hpp>
#include <pybind11/stl.h>

#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/tools/python/binding/numpy_seed.hpp"
#include "contractlab/tools/python/binding/values.hpp"

namespace contractlab::python {
namespace {

using detail::Setting;

// It lands in the series' description, and no parameter can have this name.
constexpr const char* kDigestKey = "python-source";

// Fills the slots of a contractlab.Sales. Its __init__ would be a third of the engine's time.
class SalesMaker {
 public:
  explicit SalesMaker(py::handle type)
      : type_(reinterpret_cast<PyTypeObject*>(type.ptr())),
        buyers_(type.attr("buyers").ptr()),
        revenue_(type.attr("revenue").ptr()),
        counts_(type.attr("_counts").ptr()) {}

  py::object operator()(const Sales& sales) const {
    const py::tuple counts(sales.counts.size());
    for (std::size_t i = 0; i < sales.counts.size(); ++i) counts[i] = py::int_(sales.counts[i]);
    auto made = py::reinterpret_steal<py::object>(type_->tp_alloc(type_, 0));
    if (!made) throw py::error_already_set();
    const auto fill = [&](PyObject* slot, const py::object& value) {
      Py_TYPE(slot)->tp_descr_set(slot, made.ptr(), value.ptr());
    };
    fill(buyers_, py::int_(sales.buyers));
    fill(revenue_, py::float_(sales.revenue));
    fill(counts_, counts);
    return made;
  }

 private:
  PyTypeObject* type_;
  PyObject *buyers_, *revenue_, *counts_;
};

// All that one kind needs of Python. It owns none of it, so any thread may drop it.
struct PythonKind {
  std::shared_ptr<TaskQueue> tasks;
  py::handle policy, failures;
  SalesMaker make_sales, make_watched_sales;
  const std::uint64_t* looks_at_sales;
  py::handle batch_type, enter, start, plain_batch, has_drawn,
      close;  // of contractlab.policies._playing
};

// Most policies come back to a few menus, and finding one costs less than making it.
class Menus {
 public:
  explicit Menus(const Shop& shop) : shop_(shop) {}

  Menu of(const std::vector<double>& contracts) {
    if (const auto found = kept_.find(contracts); found != kept_.end()) return found->second;
    Menu menu = shop_.menu(contracts);
    if (kept_.size() < kMostKept) kept_.emplace(contracts, menu);
    return menu;
  }

 private:
  static constexpr std::size_t kMostKept = 4096;

  const Shop& shop_;
  std::unordered_map<std::vector<double>, Menu, boost::hash<std::vector<double>>> kept_;
};

class GeneratorPolicy final : public BatchPolicy {
 public:
  GeneratorPolicy(const PythonKind& kind, const Shop& shop, Menus& menus)
      : kind_(kind), shop_(shop), menus_(menus), left_(shop.horizon()) {}
  GeneratorPolicy(const GeneratorPolicy&) = delete;

  ~GeneratorPolicy() override {
    try {
      if (!generator_ && !started_) return;
      in_python([&] {
        started_ = {};
        if (generator_) close();
      });
    } catch (...) {  // the run has stopped already, and for another reason
      generator_.release();
      started_.release();
    }
  }

  void start(const Setting& keys, RandomStream random) {
    in_python([&] {
      seed_ = draw_seed(random);
      const py::bytes words(reinterpret_cast<const char*>(seed_.data()), sizeof seed_);
      started_ = call(kind_.start, kind_.policy, py::cast(shop_), words, from_setting(keys));
      generator_ = py::reinterpret_borrow<py::tuple>(started_)[0];
      resume(py::none());
    });
  }

  Batch next(Count /*served*/) override { return *batch_; }

  void observe(const Sales& sales) override {
    left_ -= sales.buyers;
    if (!generator_) return;
    in_python([&] {
      const std::uint64_t looks = *kind_.looks_at_sales;
      resume((acted_on_sales_ ? kind_.make_sales : kind_.make_watched_sales)(sales));
      acted_on_sales_ |= left_ > 0 && *kind_.looks_at_sales != looks;
    });
  }

  std::vector<NamedMeasure> own_measures() override {
    bool drew = false;
    in_python([&] {
      drew = call(kind_.has_drawn, std::exchange(started_, {}), py::int_(first_draw(seed_)))
                 .cast<bool>();
    });
    return {{std::string(detail::kDrewRandomNumbers), drew ? 1.0 : 0.0},
            {std::string(detail::kActedOnSales), acted_on_sales_ ? 1.0 : 0.0}};
  }

 private:
  template <typename Work>
  void in_python(Work work) {
    // Outside a hosted block, other policies' calls may come between any two of this one's.
    const bool is_hosted = kind_.tasks->is_on_owner();
    kind_.tasks->run([&] {
      try {
        if (!is_hosted) call(kind_.enter, kind_.policy);
        work();
      } catch (const py::error_already_set& error) {
        if (error.trace()) PyException_SetTraceback(error.value().ptr(), error.trace().ptr());
        auto failures = py::reinterpret_borrow<py::list>(kind_.failures);
        failures.append(error.value());
        throw PolicyError(Py_TYPE(error.value().ptr())->tp_name, failures.size() - 1);
      }
    });
  }

  // Runs the generator to its next batch.
  void resume(py::handle answer) {
    PyObject* given = nullptr;
    const PySendResult result =
        surviving_exit([&] { return PyIter_Send(generator_.ptr(), answer.ptr(), &given); });
    if (result == PYGEN_ERROR) throw py::error_already_set();
    const auto yielded = py::reinterpret_steal<py::object>(given);
    if (result == PYGEN_NEXT) return left_ > 0 ? accept(yielded) : close();
    generator_ = {};
    if (!batch_) {
      PyErr_SetString(PyExc_ValueError, "the policy returned before it yielded any Batch");
      throw py::error_already_set();
    }
    batch_ = {batch_->menu, shop_.horizon()};
  }

  void accept(py::handle yielded) {
    if (!py::type::handle_of(yielded).is(kind_.batch_type) || !read_batch(yielded, plain_)) {
      read_batch(call(kind_.plain_batch, generator_, yielded), plain_);
    }
    batch_ = {menus_.of(plain_.contracts), plain_.buyers,
              plain_.explore ? Phase::kExplore : Phase::kExploit};
  }

  void close() { call(kind_.close, std::exchange(generator_, {})); }

  const PythonKind& kind_;
  const Shop& shop_;
  Menus& menus_;
  Count left_;
  py::object generator_;  // null once it has ended
  SeedWords seed_ = {};
  py::object started_;  // what start() returned, until the measures are taken
  bool acted_on_sales_ = false;
  PlainBatch plain_;
  std::optional<Batch> batch_;
};

class GeneratorAlgorithm final : public BatchAlgorithm {
 public:
  GeneratorAlgorithm(PythonKind kind, Setting keys)
      : kind_(std::move(kind)), keys_(std::move(keys)) {}

  Effort effort(const Shop& /*shop*/) const override { return {200, 5e-6}; }

  BatchPolicyFactory prepare_batches(const Shop& shop) const override {
    return [this, &shop, menus = std::make_shared<Menus>(shop)](RandomStream random) {
      auto policy = std::make_unique<GeneratorPolicy>(kind_, shop, *menus);
      policy->start(keys_, random);
      return policy;
    };
  }

  void host(const std::function<void()>& trajectories) const override {
    kind_.tasks->run(trajectories);
  }

 private:
  PythonKind kind_;
  Setting keys_;
};

// A series' description has its numbers as doubles, and must tell any two apart.
bool has_inexact_integer(const Setting& value) {
  constexpr Count kExact = Count{1} << 53U;
  bool found = value.integer && (*value.integer > kExact || *value.integer < -kExact);
  for (const auto& item : value.items) found = found || has_inexact_integer(*item);
  for (const auto& [key, item] : value.keys) found = found || has_inexact_integer(*item);
  return found;
}

struct Signature {
  std::set<std::string> reserved;  // the table's keys that are not the policy's
  std::vector<std::string> required;
  std::shared_ptr<const Setting> defaults;

  // Defaults are written into the table, so that leaving one out and spelling it out are one study.
  Setting read(const Parameters& table) const {
    for (const std::string& key : required) {
      if (!table.has(key)) table.fail(key, "is required but missing");
    }
    table.setting().keys.merge(detail::deep_copy(*defaults)->keys);
    Setting given;
    for (const auto& [key, value] : table.setting().keys) {
      if (key == kDigestKey || reserved.contains(key)) continue;
      given.keys[key] = detail::deep_copy(*value);
      if (has_inexact_integer(*value)) {
        table.fail(key, "a policy takes whole numbers up to 2^53; write a larger one as text");
      }
    }
    return given;
  }
};

}  // namespace

Algorithms::Kind generator_kind(py::handle policy, py::handle failures,
                                std::shared_ptr<TaskQueue> tasks) {
  const py::module_ module = py::module_::import("contractlab.policies._playing");
  const py::module_ package = py::module_::import("contractlab");
  const auto in_module = [&](const char* name) -> py::handle { return module.attr(name).ptr(); };
  const PythonKind kind = {
      std::move(tasks),
      policy,
      failures,
      SalesMaker(package.attr("Sales")),
      SalesMaker(in_module("WatchedSales")),
      static_cast<const std::uint64_t*>(
          py::reinterpret_borrow<py::buffer>(in_module("looks_at_sales")).request().ptr),
      package.attr("Batch").ptr(),
      in_module("enter"),
      in_module("start"),
      in_module("plain_batch"),
      in_module("has_drawn"),
      in_module("close")};
  const Signature signature = {policy.attr("reserved").cast<std::set<std::string>>(),
                               policy.attr("required").cast<std::vector<std::string>>(),
                               to_setting(policy.attr("defaults"))};
  const std::shared_ptr<const Setting> digest = to_setting(policy.attr("digest"));
  return {policy.attr("name").cast<std::string>(), policy.attr("summary").cast<std::string>(),
          policy.attr("keys").cast<std::vector<std::string>>(),
          [kind, signature, digest](const Parameters& table) {
            Setting keys = signature.read(table);
            table.setting().keys[kDigestKey] = detail::deep_copy(*digest);
            return std::make_shared<GeneratorAlgorithm>(kind, std::move(keys));
          },
          policy.attr("takes_any_key").cast<bool>()};
}

}  // namespace contractlab::python
