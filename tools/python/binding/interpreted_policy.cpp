// Policies that Python itself runs: plain functions, which call the shop, and generators, whose
// batches are served here.

#include <ctime>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <pybind11/stl.h>

#include "contractlab/algorithms/chance_flags.hpp"
#include "contractlab/tools/python/binding/pcg64.hpp"
#include "contractlab/tools/python/binding/policy_shop.hpp"
#include "contractlab/tools/python/binding/python_policy.hpp"
#include "contractlab/tools/python/binding/values.hpp"

namespace contractlab::python {
namespace {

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

// What is needed of contractlab.policies._playing.
struct Playing {
  explicit Playing(const py::module_& module)
      : make_sales(module.attr("Sales")),
        make_watched_sales(module.attr("WatchedSales")),
        batch_type(module.attr("Batch").ptr()),
        horizon_reached(module.attr("HorizonReached").ptr()),
        enter(module.attr("enter").ptr()),
        leave(module.attr("leave").ptr()),
        start(module.attr("start").ptr()),
        plain_batch(module.attr("plain_batch").ptr()),
        close(module.attr("close").ptr()),
        finish(module.attr("finish").ptr()),
        poll(module.attr("poll").ptr()) {}

  SalesMaker make_sales, make_watched_sales;
  py::handle batch_type, horizon_reached, enter, leave, start, plain_batch, close, finish, poll;
};

// Python's thread also shows the progress and the warnings, so a long trajectory lets it.
class InterpretedShop final : public PolicyShop {
 public:
  InterpretedShop(LiveShop& live, py::handle poll) : PolicyShop(live), poll_(poll) {}

  InterpretedShop& polled() {
    constexpr double kPollSeconds = 0.05;
    if (coarse_seconds() - polled_at_ > kPollSeconds) {
      call(poll_);
      polled_at_ = coarse_seconds();
    }
    return *this;
  }

 private:
  // A tenth of the time of the steady clock.
  static double coarse_seconds() {
    timespec now = {};
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
  }

  py::handle poll_;
  double polled_at_ = coarse_seconds();
};

template <typename Number>
py::bytes as_bytes(std::span<const Number> numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()};
}

class GeneratorLoop {
 public:
  GeneratorLoop(const Playing& playing, InterpretedShop& shop, py::object generator)
      : playing_(playing), shop_(shop), generator_(std::move(generator)) {}

  // Serves its batches, and gives what it returns, or None if the horizon comes first.
  py::object play(const LiveShop& live) {
    for (py::object answer = py::none();;) {
      PyObject* given = nullptr;
      const PySendResult result =
          surviving_exit([&] { return PyIter_Send(generator_.ptr(), answer.ptr(), &given); });
      if (result == PYGEN_ERROR) {
        if (PyErr_ExceptionMatches(playing_.horizon_reached.ptr()) == 0) {
          throw py::error_already_set();
        }
        PyErr_Clear();
        return py::none();
      }
      auto value = py::reinterpret_steal<py::object>(given);
      acted_on_sales_ |=
          shop_.served() != served_ || (!looks_.empty() && served_ < shop_.shop().horizon());
      if (result == PYGEN_RETURN) return value;
      const Sales* sales = live.is_open() ? serve(value) : nullptr;
      if (sales == nullptr) return call(playing_.close, generator_);
      served_ = shop_.served();
      answer = acted_on_sales_ ? playing_.make_sales(*sales) : watched(*sales);
    }
  }

  // Whether it looked at what buyers did, and then still had a menu to choose.
  bool acted_on_sales() const { return acted_on_sales_; }

 private:
  const Sales* serve(py::handle yielded) {
    if (!py::type::handle_of(yielded).is(playing_.batch_type) || !read_batch(yielded, batch_)) {
      read_batch(call(playing_.plain_batch, generator_, yielded), batch_);
    }
    return shop_.polled().serve(batch_.contracts, batch_.buyers,
                                batch_.explore ? Phase::kExplore : Phase::kExploit);
  }

  py::object watched(const Sales& sales) const {
    py::object made = playing_.make_watched_sales(sales);
    made.attr(looks_slot_) = looks_;
    return made;
  }

  const Playing& playing_;
  InterpretedShop& shop_;
  py::object generator_;
  PlainBatch batch_;
  Count served_ = 0;  // by the last batch; the generator may call the shop too
  py::list looks_;    // a WatchedSales adds to it
  py::object looks_slot_ = py::reinterpret_steal<py::object>(PyUnicode_InternFromString("_looks"));
  bool acted_on_sales_ = false;
};

class InterpretedAlgorithm final : public PythonAlgorithm {
 public:
  InterpretedAlgorithm(PolicyHandle policy, detail::Setting keys, const Playing& playing)
      : PythonAlgorithm(std::move(policy), std::move(keys)), playing_(playing) {}

  Loop prepare_loop(const Shop& /*shop*/) const override {
    return [this](LiveShop& live, RandomStream random) {
      policy_.in_python([&] { play(live, draw_seed(random)); });
    };
  }

  void host(const std::function<void()>& trajectories) const override {
    policy_.in_python([&] {
      const py::object saved = call(playing_.enter, policy_.object);
      try {
        trajectories();
      } catch (const std::exception&) {
        call(playing_.leave, saved);
        throw;
      }
      call(playing_.leave, saved);
    });
  }

  const char* advice_on_pace() const override {
    return ", make it a plain function under @contractlab.compiled";
  }

 private:
  void play(LiveShop& live, const SeedWords& seed) const {
    const auto shop = std::make_shared<InterpretedShop>(live, playing_.poll);
    const std::unique_ptr<PolicyShop, void (*)(PolicyShop*)> closing(
        shop.get(), [](PolicyShop* it) { it->close(); });
    live.during_long_calls([&] { shop->polled(); });
    const py::bytes words(reinterpret_cast<const char*>(seed.data()), sizeof seed);
    const py::tuple started = call(playing_.start, policy_.object, py::cast(shop), words,
                                   py::int_(global_seed(seed)), from_setting(keys_));
    py::object returned = started[1];
    std::vector<NamedMeasure> hidden;
    if (const py::object generator = started[0]; !generator.is_none()) {
      GeneratorLoop loop(playing_, *shop, generator);
      returned = loop.play(live);
      hidden.push_back({std::string(detail::kActedOnSales), loop.acted_on_sales() ? 1.0 : 0.0});
    }
    shop->rethrow_failure();
    if (live.is_stopped()) return;

    const py::int_ first_draw(Pcg64(seed).next_uint64());
    const auto [drew, opened_files] = call(playing_.finish, started, returned, first_draw)
                                          .cast<std::pair<bool, std::vector<std::string>>>();
    shop->finish(drew);
    for (const std::string& name : opened_files) hidden.push_back({name, 1});
    live.add_measures(hidden);
  }

  Playing playing_;
};

}  // namespace

AlgorithmMaker interpreted_algorithms(const PolicyHandle& policy) {
  return [policy, playing = Playing(py::module_::import("contractlab.policies._playing"))](
             detail::Setting keys) {
    return std::make_shared<InterpretedAlgorithm>(policy, std::move(keys), playing);
  };
}

void bind_interpreted_shop(const py::module_& module) {
  using Self = InterpretedShop;
  using Numbers = const std::vector<double>&;
  py::class_<Self, std::shared_ptr<Self>>(module, "Shop")
      .def("facts",
           [](const Self& self) {
             const Shop& shop = self.shop();
             return std::tuple(shop.horizon(), shop.offers(), shop.max_price().value_or(1),
                               shop.unit_cost(), shop.f_max(), shop.has_atoms(), shop.dimension());
           })
      .def("served", [](const Self& self) { return self.served(); })
      .def("post",
           [](Self& self, double price, Count buyers) { return self.polled().post(price, buyers); })
      .def("offer", [](Self& self, Numbers contracts) { return self.polled().offer(contracts); })
      .def("serve",
           [](Self& self, Numbers contracts, Count buyers, bool explore) {
             std::vector<Count> counts(contracts.size());
             const Phase phase = explore ? Phase::kExplore : Phase::kExploit;
             if (!self.polled().serve(contracts, buyers, phase, counts)) counts.clear();
             return counts;
           })
      .def("stock", [](const Self& self) { return self.stock(); })
      .def("skip", [](Self& self, Count buyers) { return self.polled().skip(buyers); })
      .def("features", [](Self& self) { return as_bytes(self.features()); })
      .def("arrive",
           [](Self& self, Count buyers) {
             const Arrivals arrivals = self.polled().arrive(buyers);
             return std::pair(as_bytes(arrivals.features), as_bytes(arrivals.buyers));
           })
      .def("post_each",
           [](Self& self, const py::buffer& prices, bool explore) {
             const py::buffer_info given = prices.request();
             return as_bytes(self.polled().post_each(
                 {static_cast<const double*>(given.ptr), static_cast<std::size_t>(given.size)},
                 explore ? Phase::kExplore : Phase::kExploit));
           })
      .def("record",
           [](Self& self, std::string_view name, double value) { self.record(name, value); })
      .def("propose_favourite", [](Self& self, Numbers menu) { self.propose_favourite(menu); })
      .def("favour", [](Self& self, Numbers menu) { self.favour(menu); })
      .def("revenue", [](const Self& self, double x) { return self.shop().buyer().revenue(x); })
      .def("regions",
           [](const Self& self, Numbers contracts) {
             std::vector<std::pair<double, double>> ends;
             for (const Interval region : self.shop().buyer().regions(contracts)) {
               ends.emplace_back(region.low, region.high);
             }
             return ends;
           })
      .def("best_menu", [](const Self& self, Numbers types, Numbers cdf) {
        const Menu best = self.shop().best_menu(types, cdf);
        return std::vector<double>(best.contracts().begin(), best.contracts().end());
      });
}

}  // namespace contractlab::python
