// Policies that Numba has compiled. They run on the library's own threads, without the GIL, and
// call the functions below. contractlab/policies/_numba/shop.py is the other side of those.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <mutex>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <pybind11/stl.h>

#include "contractlab/tools/python/binding/pcg64.hpp"
#include "contractlab/tools/python/binding/policy_shop.hpp"
#include "contractlab/tools/python/binding/post_queue.hpp"
#include "contractlab/tools/python/binding/python_policy.hpp"
#include "contractlab/tools/python/binding/values.hpp"

namespace contractlab::python {
namespace {

// The answer to a mistake, upon which the compiled side raises. No exception may pass through it.
constexpr Count kRefused = -3;

struct CompiledShop {
  PostQueue queue;  // first, so that it has the shop's address
  PolicyShop policy;
  LiveShop& live;
  std::string refusal = {};
  Count calls_after_overrun = 0;
  Arrivals arrivals = {};

  template <typename Work>
  Count guarded(Work work) noexcept {
    try {
      queue.catch_up(live);
      return work();
    } catch (const std::exception& mistake) {
      refusal = mistake.what();
      return kRefused;
    }
  }

  // A policy that has overrun is told that nobody bought, and leaves at the top of its next loop.
  // An exception would leak its arrays, so only a loop that has no such way out gets one.
  Count or_nobody(Count answer, Count nobody) noexcept {
    constexpr Count kMostCallsAfterOverrun = 1000;
    if (answer != PolicyShop::kNoAnswer) return answer;
    return ++calls_after_overrun > kMostCallsAfterOverrun ? kRefused : nobody;
  }

  template <typename Ask>
  Count asking(Ask for_buyers, Count nobody) noexcept {
    const Count answer = guarded(for_buyers);
    queue.clear();
    return or_nobody(answer, nobody);
  }
};

Count whole_buyers(double buyers) {
  if (!(buyers >= 1) || buyers != std::floor(buyers)) {
    throw std::invalid_argument(
        fmt::format("buyers must be a whole number of at least 1, not {}", buyers));
  }
  return static_cast<Count>(std::min(buyers, 0x1p62));
}

namespace native {

using Size = std::size_t;

Count post(CompiledShop* shop, double price, double buyers) {
  if (buyers != 1) {
    return shop->asking([&] { return shop->policy.post(price, whole_buyers(buyers)); }, 0);
  }
  const auto post_to_one = [&] {
    const Count sold = shop->policy.post(price, 1);
    if (sold >= 0) shop->queue.pass_one(shop->live);
    return sold;
  };
  return shop->or_nobody(shop->guarded(post_to_one), 0);
}

Count offer(CompiledShop* shop, const double* contracts, Size size) {
  return shop->asking([&] { return shop->policy.offer({contracts, size}); }, -1);
}

Count serve(CompiledShop* shop, const double* contracts, Size size, double buyers, Count explore,
            Count* counts) {
  const Phase phase = explore != 0 ? Phase::kExplore : Phase::kExploit;
  return shop->asking(
      [&] {
        return shop->policy.serve({contracts, size}, whole_buyers(buyers), phase, {counts, size})
                   ? 0
                   : PolicyShop::kNoAnswer;
      },
      0);
}

Count stock(CompiledShop* shop) {
  return shop->guarded([&] { return shop->policy.stock(); });
}

Count skip(CompiledShop* shop, double buyers) {
  return shop->asking([&] { return shop->policy.skip(whole_buyers(buyers)); }, 0);
}

// Their address.
Count features(CompiledShop* shop) {
  return shop->guarded([&] { return std::bit_cast<Count>(shop->policy.features().data()); });
}

// How many kinds have come, which copy_arrivals() then writes.
Count arrive(CompiledShop* shop, double buyers) {
  return shop->asking(
      [&] {
        shop->arrivals = shop->policy.arrive(whole_buyers(buyers));
        return shop->arrivals.buyers.empty() ? PolicyShop::kNoAnswer
                                             : std::ssize(shop->arrivals.buyers);
      },
      0);
}

Count copy_arrivals(const CompiledShop* shop, double* features, Count* buyers) {
  std::ranges::copy(shop->arrivals.features, features);
  return std::ranges::copy(shop->arrivals.buyers, buyers).out - buyers;
}

Count post_each(CompiledShop* shop, const double* prices, Size size, Count explore, Count* sales) {
  const Phase phase = explore != 0 ? Phase::kExplore : Phase::kExploit;
  return shop->asking(
      [&] {
        const std::span<const Count> sold = shop->policy.post_each({prices, size}, phase);
        return sold.empty() ? PolicyShop::kNoAnswer : std::ranges::copy(sold, sales).out - sales;
      },
      0);
}

Count record(CompiledShop* shop, const char* name, Size size, double value) {
  return shop->guarded([&] {
    if (!shop->policy.has_overrun()) shop->policy.record({name, size}, value);
    return 0;
  });
}

Count propose_favourite(CompiledShop* shop, const double* contracts, Size size) {
  return shop->guarded([&] {
    shop->policy.propose_favourite({contracts, size});
    return 0;
  });
}

Count favour(CompiledShop* shop, const double* contracts, Size size) {
  return shop->guarded([&] {
    shop->policy.favour({contracts, size});
    return 0;
  });
}

Count served(const CompiledShop* shop) { return shop->policy.served() + shop->queue.waiting(); }

Count must_leave(const CompiledShop* shop) {
  return static_cast<Count>(shop->policy.has_overrun() || shop->live.is_stopped());
}

// It is NaN for a mistake.
double revenue(CompiledShop* shop, double x) {
  double found = std::numeric_limits<double>::quiet_NaN();
  shop->guarded([&] {
    if (!(x >= 0 && x <= 1)) {
      throw std::invalid_argument(fmt::format("revenue needs a contract from 0 to 1, not {}", x));
    }
    found = shop->policy.shop().buyer().revenue(x);
    return 0;
  });
  return found;
}

// These two return how many rows they have written.
Count regions(CompiledShop* shop, const double* contracts, Size size, Interval* ends) {
  return shop->guarded([&] {
    const Shop& known = shop->policy.shop();
    const Menu menu = known.menu({contracts, contracts + size});
    return std::ranges::copy(known.buyer().regions(menu.contracts()), ends).out - ends;
  });
}

Count best_menu(CompiledShop* shop, const double* types, Size type_count, const double* cdf,
                Size cdf_count, double* contracts) {
  return shop->guarded([&] {
    const Menu best = shop->policy.shop().best_menu({types, type_count}, {cdf, cdf_count});
    return std::ranges::copy(best.contracts(), contracts).out - contracts;
  });
}

std::uint64_t next_uint64(Pcg64* bits) { return bits->next_uint64(); }
std::uint32_t next_uint32(Pcg64* bits) { return bits->next_uint32(); }
double next_double(Pcg64* bits) { return bits->next_double(); }

}  // namespace native

// Numba's calling convention: the status is 0, or else `exception` says what was raised. The result
// says whether the policy drew from a global generator.
using Entry = int (*)(Count* result, void** exception, CompiledShop* shop, Count horizon,
                      Count offers, double max_price, double unit_cost, double f_max,
                      bool has_atoms, Count dimension, Pcg64* bits, Count global_seed,
                      const double* numbers);

struct MachineCode {
  Entry entry;
  std::vector<double> numbers;  // among the keys, so that a sweep is compiled once
};

class CompiledAlgorithm final : public PythonAlgorithm {
 public:
  using PythonAlgorithm::PythonAlgorithm;

  Loop prepare_loop(const Shop& /*shop*/) const override {
    return [this, &code = machine_code()](LiveShop& live, RandomStream random) {
      play(code, live, draw_seed(random));
    };
  }

 private:
  // It is compiled on first use, since a merge or a report has no need of it.
  const MachineCode& machine_code() const {
    const std::scoped_lock lock(mutex_);
    if (code_) return *code_;
    policy_.in_python([&] {
      auto [address, numbers] = call(policy_.object.attr("machine_code"), from_setting(keys_))
                                    .cast<std::tuple<std::uintptr_t, std::vector<double>>>();
      code_ = {std::bit_cast<Entry>(address), std::move(numbers)};
    });
    return *code_;
  }

  void play(const MachineCode& code, LiveShop& shop, const SeedWords& seed) const {
    CompiledShop compiled = {{}, PolicyShop(shop), shop};
    Pcg64 bits(seed);
    Count result = 0;
    void* exception = nullptr;
    const int status =
        code.entry(&result, &exception, &compiled, shop.horizon(), shop.offers(),
                   shop.max_price().value_or(1), shop.unit_cost(), shop.f_max(), shop.has_atoms(),
                   shop.dimension(), &bits, global_seed(seed), code.numbers.data());
    compiled.queue.catch_up(shop);
    if (native::must_leave(&compiled) == 0 && (status != 0 || shop.served() == 0)) {
      policy_.in_python([&] {
        call(policy_.object.attr("raise_compiled_failure"), py::int_(status),
             py::int_(std::bit_cast<std::uintptr_t>(exception)), from_message(compiled.refusal));
      });
    }
    compiled.policy.finish(result != 0 || bits != Pcg64(seed));
  }

  mutable std::mutex mutex_;
  mutable std::optional<MachineCode> code_;
};

}  // namespace

AlgorithmMaker compiled_algorithms(const PolicyHandle& policy) {
  return [policy](detail::Setting keys) {
    return std::make_shared<CompiledAlgorithm>(policy, std::move(keys));
  };
}

void bind_compiled_shop(const py::module_& module) {
  const py::dict addresses;
  const auto add = [&](const char* name, auto* function) {
    addresses[name] = std::bit_cast<std::uintptr_t>(function);
  };
  add("post", native::post);
  add("offer", native::offer);
  add("serve", native::serve);
  add("stock", native::stock);
  add("skip", native::skip);
  add("features", native::features);
  add("arrive", native::arrive);
  add("copy_arrivals", native::copy_arrivals);
  add("post_each", native::post_each);
  add("record", native::record);
  add("propose_favourite", native::propose_favourite);
  add("favour", native::favour);
  add("served", native::served);
  add("must_leave", native::must_leave);
  add("revenue", native::revenue);
  add("regions", native::regions);
  add("best_menu", native::best_menu);

  add("next_uint64", native::next_uint64);
  add("next_uint32", native::next_uint32);
  add("next_double", native::next_double);
  module.attr("NATIVE_FUNCTIONS") = addresses;
  module.attr("REFUSED") = kRefused;
}

}  // namespace contractlab::python
