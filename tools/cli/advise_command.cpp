#include <fmt/format.h>

#include "contractlab/models/settings/setting.hpp"
#include "contractlab/results/sales/price_advice.hpp"
#include "contractlab/tools/cli/commands.hpp"
#include "contractlab/tools/cli/drawing.hpp"

namespace contractlab::detail {

void add_advise(CommandLine& line) {
  struct Arguments {
    std::shared_ptr<Setting> log = std::make_shared<Setting>();  // as a study's `sales` table
    bool skips_text = false;
    double cost = 0;
    std::optional<Count> visitors;
    std::optional<std::string> plot;
    bool json = false;
  };
  const auto given = std::make_shared<Arguments>();
  const Command command =
      line.add("advise", "Find the price to keep, and those to try, from a log of sales",
               "Example: contractlab advise log.csv --sold units --cost 10 --visitors 5000");
  const auto into = [&](const char* key) {
    return [given, key](const std::string& text) { given->log->keys[key] = text_setting(text, 0); };
  };
  command.text("log", "FILE.csv", "Prices, visitors and sales", into("file"));
  command.text("--price", "COLUMN", "The prices (default: price)", into("price"));
  command.text("--sold", "COLUMN", "The sales, or yes and no (default: sold)", into("sold"));
  command.text("--shown", "COLUMN", "The visitors (default: shown or visitors, or one in each row)",
               into("shown"));
  command.text("--decimal", "MARK", "A point or a comma, if the file leaves it open",
               into("decimal"));
  command.flag("--skip-text", "Skip and count the rows with text or a gap", given->skips_text);
  command.text("--cost", "AMOUNT", "What each sale costs you",
               [given](const std::string& text) { given->cost = parse_number("--cost", text); });
  command.count("--visitors", "Plan the next period's prices for this many visitors", 1,
                kMostVisitors, given->visitors);
  command.value("--plot", "FILE", "Draw demand and margin, as PNG, PDF or SVG", given->plot);
  command.flag("--json", "As JSON", given->json);
  command.runs([given] {
    given->log->keys["skip_text"] = std::make_shared<Setting>(
        Setting{.type = Setting::Type::kBoolean, .number = given->skips_text ? 1.0 : 0.0});
    const PriceAdvice advice = advise(read_sales_log({given->log, "advise"}, {}, print_note),
                                      given->cost, given->visitors);
    const std::string json = price_advice_as_json(advice);
    const int status =
        given->plot ? draw_in_python("figures._sales", "--advice", json, {"--", *given->plot}) : 0;
    if (status == 0) fmt::print("{}", given->json ? json : price_advice_as_text(advice));
    return status;
  });
}

}  // namespace contractlab::detail
