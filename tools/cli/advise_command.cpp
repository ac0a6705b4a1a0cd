#include <fmt/format.h>

#include "contractlab/models/settings/setting.hpp"
#include "contractlab/results/sales/price_advice.hpp"
#include "contractlab/tools/cli/commands.hpp"
#include "contractlab/tools/cli/drawing.hpp"

namespace contractlab::detail {

int advise_command(const Arguments& given, const Kinds& /*kinds*/) {
  const auto log = std::make_shared<Setting>();  // as a study's `sales` table
  bool skips_text = false;
  double cost = 0;
  std::optional<Count> visitors;
  std::optional<std::string> plot;
  bool as_json = false;
  const auto into = [&](const char* key) {
    return [&, key](const std::string& text) { log->keys[key] = text_setting(text, 0); };
  };
  given.text("log", "FILE.csv", "Prices, visitors and sales", into("file"));
  given.text("--price", "COLUMN", "The prices (default: price)", into("price"));
  given.text("--sold", "COLUMN", "The sales, or yes and no (default: sold)", into("sold"));
  given.text("--shown", "COLUMN", "The visitors (default: shown or visitors, or one in each row)",
             into("shown"));
  given.text("--decimal", "MARK", "A point or a comma, if the file leaves it open",
             into("decimal"));
  given.flag("--skip-text", "Skip and count the rows with text or a gap", skips_text);
  given.number("--cost", "AMOUNT", "What each sale costs you", cost);
  given.count("--visitors", "Plan the next period's prices for this many visitors", 1,
              kMostVisitors, visitors);
  given.value("--plot", "FILE", "Draw demand and margin, as PNG, PDF or SVG", plot);
  given.flag("--json", "As JSON", as_json);
  given.parse("Example: contractlab advise log.csv --sold units --cost 10 --visitors 5000");

  log->keys["skip_text"] = std::make_shared<Setting>(
      Setting{.type = Setting::Type::kBoolean, .number = skips_text ? 1.0 : 0.0});
  const PriceAdvice advice =
      advise(read_sales_log({log, "advise"}, {}, print_note), cost, visitors);
  const std::string json = price_advice_as_json(advice);
  const int status = plot ? draw_in_python("figures._sales", "--advice", json, {"--", *plot}) : 0;
  if (status == 0) fmt::print("{}", as_json ? json : price_advice_as_text(advice));
  return status;
}

}  // namespace contractlab::detail
