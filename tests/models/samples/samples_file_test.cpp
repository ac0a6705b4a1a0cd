#include "contractlab/models/samples/samples_file.hpp"

#include <limits>
#include <string>
#include <utility>
#include <vector>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "contractlab/models/error.hpp"
#include "contractlab/models/samples/cell_number.hpp"

namespace contractlab::detail {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

Sample bin(const std::string& text, const SampleRequest& request = {.column = "fare"}) {
  return read_sample(text, "f.csv", request);
}

double largest(const std::string& text, const SampleRequest& request = {.column = "fare"}) {
  return bin(text, request).range[1];
}

std::string refusal(const std::string& text, const SampleRequest& request = {.column = "fare"}) {
  try {
    bin(text, request);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

auto refused_at(int line, const std::string& cause) {
  return AllOf(StartsWith("f.csv:" + std::to_string(line) + ": "), HasSubstr(cause));
}

TEST(CellNumber, ReadsWhatSpreadsheetsShow) {
  const std::vector<std::pair<std::string, double>> with_point = {
      {"+7", 7},       {".5", 0.5},         {"1.5E-03", 0.0015}, {"$1,234.50", 1234.5},
      {"-$5", -5},     {"$-5", -5},         {"($5.25)", -5.25},  {"$ (5.25)", -5.25},
      {"\u22123", -3}, {"CHF 1'234", 1234}, {"1’234.5", 1234.5}, {"₹12,34,567", 1234567}};
  for (const auto& [cell, value] : with_point) {
    EXPECT_EQ(parse_number(cell, '.').value_or(CellNumber{}).value, value) << cell;
  }
  const std::vector<std::pair<std::string, double>> with_comma = {
      {"0,125", 0.125}, {"1,5e2", 150}, {"1.234.567,5\u00A0€", 1234567.5}, {"1 234 kr.", 1234}};
  for (const auto& [cell, value] : with_comma) {
    EXPECT_EQ(parse_number(cell, ',').value_or(CellNumber{}).value, value) << cell;
  }
}

TEST(CellNumber, RefusesAnythingElse) {
  for (const char* cell :
       {"",          "-",          ".",          "$",     "nan",         "-inf",      "1e999",
        "0x10",      "--5",        "(-5)",       "5k",    "5%",          "1 2",       "1,23,4",
        "1.2.3",     "21.12.2026", "1234,567.5", "0 123", "1,234 567.5", "1.234,5.6", "$5€",
        "2019-03-23"}) {
    EXPECT_FALSE(is_number(cell)) << cell;
  }
}

TEST(SamplesFile, ReadsSpreadsheetExportsLikeTheCleanFile) {
  for (const char* text : {
           "id,fare\na,2.5\nb,1234.5\nc,700\n",
           "id;fare\r\na;2,5\r\nb;1.234,5\r\nc;700",
           "id\tfare\tnote\ra\t2,5\t\rb\t1 234,5\tx, y\r\t700\t\r",
           "sep=:\nid:fare\na:2.5\nb:1'234.5\nc:700\n",
           "\uFEFF\"id\";\"fare\"\n\"a\";\"2,5\"\n\"b\";\"1\u202F234,5\"\n\"c\";\"700\"\n",
           "id,fare\na,$2.50\nb,\"$1,234.50\"\nc, $700 \n",
           "id;fare\na;2,50 \x80\nb;1\240234,50 \x80\nc;700 \x80\n",
           "Rides, March; \"draft\n\nid; FARE \n;\na;2,5\n\nb;1234,5\nc;700\n;\n",
           "Fare,,\nid,fare,tip\na,2.5,1\nb,1234.5,\nc,700,1\n",
           "note,fare\n\"two\nlines, \"\"quoted\"\"\",2.5\n12\" pizza,1234.5\nc,700\n",
           "tip, net, EUR;fare\n1,5;2,5\n2,5;1234,5\n3,5;700;\n",
           "fare\n2.5\n1234.5\n700\n\n",
           "Fare\n\nfare\n2,5\n1.234,5\n700\n",
       }) {
    SCOPED_TRACE(text);
    const Sample bins = bin(text, {.column = "fare", .bins = 4});
    EXPECT_THAT(bins.counts, ElementsAre(1, 0, 1, 1));
    EXPECT_THAT(bins.range, ElementsAre(0, 1234.5));
    EXPECT_EQ(bins.skipped, 0);
  }
}

TEST(SamplesFile, MatchesNamesWithCommasAccentsAndLineBreaks) {
  EXPECT_EQ(largest("Fare, net\n2,5\n", {.column = "fare, net"}), 2.5);
  EXPECT_EQ(largest("id;GEBÜHR\n1;2,5\n", {.column = "gebühr"}), 2.5);
  EXPECT_EQ(largest("id,\"net\nfare\"\n1,2.5\n", {.column = "net fare"}), 2.5);
}

TEST(SamplesFile, TakesTheDecimalMarkFromAnyCellOfTheColumn) {
  EXPECT_EQ(largest("id;fare\na;1,234\nb;0,125\n"), 1.234);
  EXPECT_EQ(largest("id;fare\na;1,234\nb;2.5\n"), 1234);
  EXPECT_EQ(largest("id;fare\na;1.234\nb;2,5\n"), 1234);
}

TEST(SamplesFile, AsksForTheDecimalMarkWhenNothingShowsIt) {
  for (const char* text :
       {"id;fare\na;1\nb;1,234\n", "id\tfare\na\t1\nb\t1.234\n", "id,fare\na,1\nb,\"1,234\"\n",
        "fare\n1\n1.234 €\n", "fare\n950\n1.200\n"}) {
    EXPECT_THAT(refusal(text), AllOf(refused_at(3, "ambiguous"), HasSubstr("decimal = \",\"")));
  }
  EXPECT_EQ(largest("fare\n1,234\n", {.column = "fare", .decimal_mark = ','}), 1.234);
  EXPECT_EQ(largest("fare\n1,234\n", {.column = "fare", .decimal_mark = '.'}), 1234);
}

TEST(SamplesFile, RefusesCellsThatConflict) {
  EXPECT_THAT(refusal("fare\n2.5\n3\n4,5\n"), refused_at(4, "'2.5' in row 2"));
  EXPECT_THAT(refusal("fare\n2.5\n", {.column = "fare", .decimal_mark = ','}),
              refused_at(2, "the study sets decimal = \",\""));
  EXPECT_THAT(refusal("fare\n$2\n3 €\n"), refused_at(3, "one currency"));
}

TEST(SamplesFile, NumbersRowsAsAnEditorDoes) {
  EXPECT_THAT(refusal("sep=,\r\nRides\r\n\r\nid,fare\r\n\"a\r\nb\",1\r\n\r\nc,inf\r\n"),
              StartsWith("f.csv:8: column 'fare': 'inf' is not a finite number"));
}

TEST(SamplesFile, RefusesRowsWiderThanTheHeader) {
  EXPECT_THAT(refusal("id,fare\na,2\nb,2,5\n"), refused_at(3, "3 cells but the header has 2"));
  EXPECT_THAT(refusal("id,fare,note\na,2,5,\n"), refused_at(2, "decimal comma"));
}

TEST(SamplesFile, RefusesARowWithTooFewCells) {
  EXPECT_THAT(refusal("id,fare,miles\na,2,5\nb,900\n"),
              refused_at(3, "2 cells but the header has 3"));
}

TEST(SamplesFile, NamesTheRowNamesOfR) {
  EXPECT_THAT(refusal("\"id\",\"fare\"\n\"1\",7,2.5\n"), refused_at(2, "R's row names"));
  EXPECT_EQ(largest("\"\",\"id\",\"fare\"\n\"1\",7,2.5\n"), 2.5);
}

TEST(SamplesFile, SkipsAndCountsTextOnRequest) {
  const std::string text = "fare\nMost you would pay?\n20\n15 - 60\n\n30\n";
  EXPECT_THAT(refusal(text), AllOf(refused_at(2, "header rows"), HasSubstr("skip_text = true")));
  const Sample sample = bin(text, {.column = "fare", .skips_text = true});
  EXPECT_THAT(sample.values, ElementsAre(20, 30));
  EXPECT_EQ(sample.skipped_text, 2);
}

TEST(SamplesFile, AsksWhatAColumnOfCountsOrSalesMeans) {
  EXPECT_THAT(refusal("fare,count\n10,90\n50,3\n"), HasSubstr("set weights = 'count'"));
  EXPECT_THAT(refusal("fare,visitors,units_sold\n10,90,40\n50,80,3\n"), HasSubstr("log of sales"));
  EXPECT_EQ(largest("fare,count\n10,90\n50,3\n", {.column = "fare", .has_one_buyer_a_row = true}),
            50);
}

TEST(SamplesFile, RefusesAQuoteLeftOpen) {
  EXPECT_THAT(refusal("fare,note\n1,a\n2,\"b\n3,c\n"), refused_at(3, "never closed"));
  EXPECT_THAT(refusal("fare,note\n1,\"a\n2,\"b\"\n3,c\n"), refused_at(2, "never closed"));
  EXPECT_THAT(refusal("id,\"fare\n1,2\n"), refused_at(1, "never closed"));
}

TEST(SamplesFile, RefusesAMissingOrRepeatedColumn) {
  EXPECT_THAT(refusal("Rides\nid;fares\n1;2\n"), refused_at(2, "did you mean 'fares'?"));
  EXPECT_THAT(refusal("fare, net;tip\n1,5;2\n"), refused_at(1, "did you mean"));
  EXPECT_THAT(refusal("1.5\n2.5\n"), refused_at(1, "add a header row"));
  EXPECT_THAT(refusal("fare,id,Fare\n1,2,3\n"), refused_at(1, "columns 1 and 3"));
}

TEST(SamplesFile, SaysWhenThereIsNoHeader) {
  for (const char* text : {"red,4.5\nblue,7\n", "red,NA\nblue,7\n", "red;4,5\n", "NA\n1\n",
                           "red,4.5\nblue,\ngreen,9\n"}) {
    EXPECT_THAT(refusal(text), AllOf(refused_at(1, "no header"), HasSubstr("add a header row")))
        << text;
  }
  EXPECT_THAT(refusal("Year,2019\n\nid,fares\n1,2\n"), refused_at(3, "did you mean 'fares'?"));
  EXPECT_THAT(refusal("fares,2019\n1,2\n"), refused_at(1, "did you mean 'fares'?"));
}

TEST(SamplesFile, SkipsTheSpellingsOfAMissingValue) {
  const Sample bins = bin("fare\nNA\n2,5\nn/a\n#N/A\n\" NULL \"\n\\N\nNone\nNaN\n<NA>\n.\n");
  EXPECT_EQ(bins.skipped, 9);
  EXPECT_THAT(bins.values, ElementsAre(2.5));
  for (const std::string cell : {"#DIV/0!", "NAB"}) {
    EXPECT_THAT(refusal("fare\n1\n" + cell), refused_at(3, "skip_text = true"));
  }
  const SampleRequest own = {.column = "fare", .missing = {"-", "On request", "-9.9"}};
  EXPECT_THAT(bin("fare\n-9.9\n-\n1,5\non request\n-9,90\n", own).values, ElementsAre(1.5));
}

TEST(SamplesFile, RefusesTotalsRows) {
  EXPECT_THAT(refusal("id,fare\na,1\nb,2\nGrand Total:,9\n\n"), refused_at(4, "totals row"));
  EXPECT_THAT(refusal("id,fare\na,1\nb,2\nSubtotal,3\nc,7\n"), refused_at(4, "totals row"));
  EXPECT_THAT(refusal("id,fare\nTotal,5\na,1\nb,4\n"), refused_at(2, "totals row"));
  EXPECT_THAT(refusal("id,fare\na,1\nb,2\n,3\n"), refused_at(4, "totals row"));
  EXPECT_THAT(refusal("id,fare\na,10\nb,20\nc,15\nd,25\ne,35\nf,20\nYhteensä,125\nKeskiarvo,21\n"),
              refused_at(8, "totals row"));
  EXPECT_THAT(refusal("id,fare\na,1\nb,2\nAverage,1.5\n"), refused_at(4, "totals row"));
  EXPECT_THAT(refusal("fare\n1\n2\n3\n4\n5\n15\n", {.column = "fare", .range = {{0, 8}}}),
              refused_at(7, "totals row"));
}

TEST(SamplesFile, KeepsSamplesThatOnlyResembleTotals) {
  EXPECT_EQ(largest("station,fare\nShell,4\nTotal,9\nEsso,5\n"), 9);
  EXPECT_EQ(largest("fare\n1\n2\n3\n6\n"), 6);
  EXPECT_EQ(largest("rating,fare\ngood,4\naverage,9\n"), 9);
}

TEST(SamplesFile, CountsEmptyCellsButNotEmptyRows) {
  EXPECT_EQ(bin("id,fare\na,1\nb,\n\n,\nc,\" \"\nd,\ne,2\n").skipped, 3);
  EXPECT_EQ(bin("fare\n1\n\n\"\"\n2\n\n").skipped, 2);
}

TEST(SamplesFile, RefusesOrClipsValuesOutsideTheRange) {
  const std::string text = "fare\n1\n70\n-2\n64\n";
  SampleRequest request = {.column = "fare", .range = {{0, 64}}, .bins = 2};
  EXPECT_THAT(refusal(text, request), AllOf(refused_at(3, "'70'"), HasSubstr("clip = true")));
  EXPECT_THAT(refusal(text), refused_at(4, "'-2' is outside the range [0, 70]"));
  request.clip = true;
  EXPECT_THAT(bin(text, request).counts, ElementsAre(2, 2));
  EXPECT_EQ(bin(text, request).clipped, 2);
}

TEST(SamplesFile, RefusesWhatCannotBeBinned) {
  const auto with_range = [](double low, double high) {
    return refusal("fare\n1\n", {.column = "fare", .range = {{low, high}}, .bins = 32});
  };
  EXPECT_THAT(refusal("\n"), HasSubstr("the file is empty"));
  EXPECT_THAT(refusal("id,fare\na,\n"), HasSubstr("no values"));
  EXPECT_THAT(refusal("fare\n0\n0\n"), HasSubstr("no value is above 0"));
  EXPECT_THAT(refusal("fare\n1\n", {.column = "fare", .bins = 0}), HasSubstr("at least 1"));
  EXPECT_THAT(with_range(1, 1), HasSubstr("is empty"));
  EXPECT_THAT(with_range(1, 1 + 1e-15), HasSubstr("too narrow"));
  EXPECT_THAT(with_range(0, std::numeric_limits<double>::infinity()), HasSubstr("not finite"));
}

// The counts are those of numpy.histogram 1.24, where rounding puts some edges above their value.
TEST(SamplesFile, BinsValuesOnEdgesAsNumPyDoes) {
  const std::string tenths = "0.1\n0.2\n0.3\n0.4\n0.5\n0.6\n0.7\n";
  const auto counts = [](const std::string& values, double low, double high, int bins) {
    return bin("fare\n" + values, {.column = "fare", .range = {{low, high}}, .bins = bins}).counts;
  };
  EXPECT_THAT(counts("0\n" + tenths, 0, 0.7, 7), ElementsAre(1, 1, 1, 1, 1, 1, 2));
  EXPECT_THAT(counts(tenths + "0.8\n0.9\n1\n", 0.1, 1, 9), ElementsAre(1, 2, 0, 1, 1, 2, 0, 1, 2));
  EXPECT_THAT(counts("0\n" + tenths + "0.8\n0.9\n1\n", 0, 1, 10),
              ElementsAre(1, 1, 2, 0, 1, 2, 1, 0, 1, 2));
}

}  // namespace
}  // namespace contractlab::detail
