#include <fmt/format.h>

#include "contractlab/models/buyers/boundary_checks.hpp"
#include "contractlab/models/buyers/buyers.hpp"

namespace contractlab::detail {
namespace {

class FormulaBuyer final : public WrittenBuyer {
 public:
  explicit FormulaBuyer(const Parameters& keys)
      : WrittenBuyer(keys, {keys, "boundary", {"x", "y"}}, true) {}

  double boundary(double x, double y) const override { return evaluate(rule().calls(), x, y); }
  void boundaries_with(double y, std::span<double> each_x) const override {
    const Formula::Calls calls = rule().calls();
    for (double& x : each_x) x = evaluate(calls, x, y);
  }

 private:
  double evaluate(const Formula::Calls& calls, double x, double y) const {
    const double type = calls({x * top(), y * top()}) / top();
    if (!(type >= -kSameBoundary && type <= 1 + kSameBoundary)) refuse(type, x, y);
    return type;
  }
  [[noreturn, gnu::noinline]] void refuse(double type, double x, double y) const {
    rule().fail(fmt::format("must be finite and in [0, {}], but is {} at x = {}, y = {}", top(),
                            shown_value(type * top()), x * top(), y * top()));
  }
};

void check_formula(const Parameters& keys, const FormulaBuyer& buyer) {
  const ProbeRows fine = probe_boundaries(buyer, steps_for(keys, 256));
  if (const auto disorder = find_disorder(fine, 0)) {
    const auto shown = [top = buyer.top()](const Probe& point) {
      return fmt::format("g({}, {}) = {:.6g}", top * point.x, top * point.y, top * point.g);
    };
    buyer.rule().fail(fmt::format("does not give ordered regions: {} is not below {}",
                                  shown(disorder->below), shown(disorder->above)));
  }
  check_holder(keys, buyer, fine);
}

}  // namespace

std::shared_ptr<const Buyer> read_formula_buyer(const Parameters& keys,
                                                const Distributions& /*kinds*/) {
  auto buyer = std::make_shared<FormulaBuyer>(keys);
  check_unless_passed(keys, *buyer, [&] { check_formula(keys, *buyer); });
  return buyer;
}

}  // namespace contractlab::detail
