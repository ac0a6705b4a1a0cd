#include "contractlab/engine/parallel/family_checks.hpp"

#include <atomic>

#include <tbb/parallel_for.h>

#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/engine/study/family.hpp"
#include "contractlab/engine/study/series_list.hpp"

namespace contractlab::detail {
namespace {

void check_family(const Study& study, std::size_t market, const std::function<bool()>& must_end) {
  const Family& family = *study.markets[market].family;
  const auto check = [&](const Instance& instance) {
    for (const Series& series : study.series) {
      if (series.market == market) check_series(study, series, instance);
    }
  };
  const auto check_instance = [&](Count number) {
    const Instance instance = family.make(number);
    family.blaming(number, [&] { check(instance); });
  };

  // The message names the first at fault, whichever thread comes to one first.
  const Count instances = study.series.empty() ? 0 : study.instances();
  std::atomic<Count> first_at_fault = instances;
  // The study has checked instance 0.
  tbb::parallel_for(Count{1}, instances, [&](Count number) {
    Count known = first_at_fault;
    if (number > known || must_end()) return;
    try {
      check_instance(number);
    } catch (const InputError&) {
      while (number < known && !first_at_fault.compare_exchange_weak(known, number)) {
      }
    }
  });
  if (first_at_fault < instances) check_instance(first_at_fault);
  if (must_end()) return;
  family.trust_up_to(instances);
  family.check_ranges(check);
}

}  // namespace

void check_families(const Study& study, int threads, const std::function<bool()>& must_end) {
  if (!study.has_family()) return;
  with_threads(threads, [&] {
    for (std::size_t market = 0; market < study.markets.size(); ++market) {
      if (study.markets[market].family) check_family(study, market, must_end);
    }
  });
}

}  // namespace contractlab::detail
