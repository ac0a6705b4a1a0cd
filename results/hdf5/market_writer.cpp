#include "contractlab/results/hdf5/market_writer.hpp"

#include <algorithm>
#include <iterator>
#include <string>

#include "contractlab/engine/study/family.hpp"
#include "contractlab/models/features/linear_types.hpp"
#include "contractlab/models/optimum/rounded_menus.hpp"
#include "contractlab/results/hdf5/swept_values.hpp"
#include "contractlab/results/statistics/theory.hpp"

namespace contractlab::detail {
namespace {

// Evenly spaced, denser where the buyers crowd, and on both sides of each jump.
std::vector<double> types_to_draw(const Distribution& types) {
  constexpr int kEvenPoints = 400;
  constexpr double kBeside = 1e-9;
  std::vector<double> points = quantile_points(types, 64);
  for (int i = 0; i <= kEvenPoints; ++i) points.push_back(static_cast<double>(i) / kEvenPoints);
  for (const double jump : types.jumps()) {
    points.insert(points.end(), {jump - kBeside, jump + kBeside});
  }
  for (double& point : points) point = std::clamp(point, 0.0, 1.0);
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

// One row for each instance. It draws them again, which is cheap, and so never holds them all.
void write_draws(const h5::Group& group, const h5::Axis& instance, const Family& family,
                 const std::string& name, std::vector<DrawnValue> Draws::*which) {
  constexpr std::size_t kValuesAtOnce = 1U << 16U;
  std::vector<std::string> keys;
  const Draws first = family.draws(0);
  for (const DrawnValue& drawn : first.*which) keys.push_back(drawn.key);
  if (keys.empty()) return;
  const h5::Dataset table =
      group.create<double>(name, {instance, group.create_axis(name + "_key", keys)});
  const std::size_t instances = instance.size();
  std::vector<double> rows;
  for (std::size_t number = 1; number <= instances; ++number) {
    const Draws draws = family.draws(static_cast<Count>(number - 1));
    for (const DrawnValue& drawn : draws.*which) rows.push_back(drawn.value);
    if (rows.size() < kValuesAtOnce && number < instances) continue;
    table.write<double>(rows, {number - rows.size() / keys.size()});
    rows.clear();
  }
}

void write_instances(const h5::Group& group, const Family& family, const Summary& summary) {
  const std::vector<double>& optima = summary.facts[kOptimumFact];
  const h5::Axis instance = group.create_axis("instance", optima.size());
  group.create<double>("instance_optimum", {instance}).write<double>(optima);
  group.create<double>("instance_f_max", {instance}).write<double>(summary.facts[kMaxDensityFact]);
  write_draws(group, instance, family, "drawn", &Draws::ranges);
  write_draws(group, instance, family, "drawn_weight", &Draws::weights);
}

void write_atoms(const h5::Group& group, const std::vector<Atom>& atoms) {
  if (atoms.empty()) return;
  std::vector<double> types;
  std::vector<double> shares;
  for (const Atom& atom : atoms) {
    if (types.empty() || types.back() != atom.type) {
      types.push_back(atom.type);
      shares.push_back(0);
    }
    shares.back() += atom.share;
  }
  group.create<double>("atom_share", {group.create_axis("atom", types)}).write<double>(shares);
}

void write_periods(const h5::Group& group, const std::vector<Change>& changes) {
  if (changes.empty()) return;
  const std::size_t offers = changes.front().market->offers();
  std::vector<double> starts;
  std::vector<double> optima;
  std::vector<double> menus;
  for (const auto& [at, market] : changes) {
    starts.push_back(at);
    optima.push_back(best_value(*market));
    std::ranges::copy(market->optimum().contracts, std::back_inserter(menus));
    menus.resize(starts.size() * offers, kMissing);
  }
  const h5::Axis period = group.create_axis("period_start", starts);
  group.create<double>("period_optimum", {period}).write<double>(optima);
  group.create<double>("period_menu", {period, group.create_axis("period_offer", offers)})
      .write<double>(menus);
}

// Of the periods' markets, one whose types have units, if any does.
const Market& with_units(const Instance& instance) {
  const auto found = std::ranges::find_if(
      instance.changes, [](const Change& change) { return units_of(*change.market).has_value(); });
  return found == instance.changes.end() ? *instance.truth : *found->market;
}

// A family whose instances draw their units has no one sum that its mean regret stands for.
std::optional<double> shared_money(const StudyMarket& entry) {
  const auto is_unit = [](const DrawnValue& drawn) { return drawn.key.ends_with(".units.2"); };
  if (entry.family && std::ranges::any_of(entry.family->draws(0).ranges, is_unit)) return {};
  return money_of(with_units(entry.first));
}

}  // namespace

void write_market(const h5::Group& group, const StudyMarket& entry, const Summary& summary) {
  const Instance& instance = entry.first;
  // Favourite menus are set beside the last types.
  const Market& market =
      instance.changes.empty() ? *instance.truth : *instance.changes.back().market;
  group.set("description", entry.description);
  group.set("label", entry.title());
  if (!entry.own_label.empty()) group.set("own_label", entry.own_label);
  if (entry.horizon) group.set<Count>("horizon", *entry.horizon);
  group.set<Count>("offers", market.offers());
  group.set("optimum", instance.optimum());
  group.set("f_max", instance.max_density());
  if (const LinearTypes* linear = as_linear(market)) {
    group.set("dimension", static_cast<Count>(linear->pool().dimension()));
    group.set("blind_optimum", market.optimum().value);
  }
  if (const auto units = units_of(with_units(instance))) {
    group.set_list<double>("units", {units->low, units->high});
  }
  if (const auto money = shared_money(entry)) group.set("money", *money);
  if (market.unit_cost() > 0) group.set("unit_cost", market.unit_cost());
  if (const auto gap = theory_gap(instance)) group.set("theory_note", gap->cause);
  write_swept(group, entry.swept);
  if (entry.family) write_instances(group, *entry.family, summary);
  write_periods(group, instance.changes);

  const std::vector<double> points = types_to_draw(market.types());
  const h5::Axis type = group.create_axis("type", points);
  const auto write_curve = [&](const char* name, auto height_at) {
    std::vector<double> heights;
    std::ranges::transform(points, std::back_inserter(heights), height_at);
    group.create<double>(name, {type}).write<double>(heights);
  };
  write_curve("density", [&](double at) { return market.types().density(at); });
  if (instance.with_defaults.table("buyer").text("kind") == "posted-price") {
    // Just below each price, so that those who value it exactly count.
    write_curve("demand", [&](double at) { return 1 - market.types().cdf(at * (1 - 1e-10)); });
  }
  write_atoms(group, atoms_of(market.types()));

  const Stock* stock = instance.stock.get();
  if (stock != nullptr) {
    group.set("stock", stock->units());
    group.set("shadow_price", stock->bound().plan->shadow_price);
  }
  const std::vector<double>& best =
      stock != nullptr ? stock->main_menu(stock->periods().size() - 1) : market.optimum().contracts;
  const h5::Axis offer = group.create_axis("offer", best.size());
  const h5::Axis end = create_end_axis(group);
  group.create<double>("best_menu", {offer}).write<double>(best);
  group.create<double>("best_regions", {offer, end})
      .write<double>(ends_of(market.buyer().regions(best)));
}

void read_market_facts(const h5::Group& market, SeriesReport& series) {
  series.money = market.find<double>("money");
  series.market_label = market.find<std::string>("own_label").value_or("");
  series.theory_note = market.find<std::string>("theory_note").value_or("");
}

void read_instance_facts(const FinishedRow& earlier, Summary& summary) {
  const auto number = earlier.group().get<Count>("market");
  const h5::Group market = earlier.file.group("markets").group(std::to_string(number));
  summary.facts[kOptimumFact] = market.read<double>("instance_optimum");
  summary.facts[kMaxDensityFact] = market.read<double>("instance_f_max");
}

void find_instance_facts(const StudyMarket& entry, Count instances, Summary& summary) {
  for (Count number = 0; number < instances; ++number) {
    const Instance instance = entry.instance(number);
    summary.facts[kOptimumFact].push_back(instance.optimum());
    summary.facts[kMaxDensityFact].push_back(instance.max_density());
  }
}

}  // namespace contractlab::detail
