"""Prices as shops, listings and accounts write them."""
import json
import re

import numpy as np
import pytest

RENTS = [850, 900, 1200, 1250, 1400, 1600]


def study(cli, text, **keys):
    (cli.folder / "f.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    types = {"kind": "samples", "file": "f.csv", "column": "price", **keys}
    return cli.study(market={"offers": 1, "buyer": {"kind": "posted-price"}, "types": types})


def table(cells, delimiter=","):
    return f"item{delimiter}price\n" + "".join(f'x{delimiter}"{cell}"\n' for cell in cells)


def assert_read(cli, text, values, **keys):
    """Gives what was said."""
    done = cli("solve", study(cli, text, **keys), "--json")
    best = (np.sort(values) * np.arange(len(values), 0, -1)).max() / len(values)
    assert json.loads(done.stdout)["raw"]["revenue"] == pytest.approx(best, rel=6e-4)
    return done.stderr


def grouped(values, mark="."):
    return [f"{value:,}".replace(",", mark) for value in values]


@pytest.mark.parametrize("mark, delimiter", [(".", ","), (".", ";"), (".", "\t"), (",", ","),
                                             (",", "\t")])
@pytest.mark.parametrize("values", [RENTS, [1759, 1689], [1, 100, 12500, 150000]], ids=str)
def test_a_mark_that_may_be_decimal_or_thousands_needs_the_key(cli, values, mark, delimiter):
    text = table(grouped(values, mark), delimiter)
    assert 'set decimal = "."' in cli.refusal("solve", study(cli, text))
    assert_read(cli, text, values, decimal="," if mark == "." else ".")
    assert_read(cli, text, [x / 1000 if x > 999 else x for x in values], decimal=mark)


def test_one_cell_that_shows_the_mark_settles_the_column(cli):
    assert_read(cli, table(["1.759", "1.689", "1.75"]), [1.759, 1.689, 1.75])
    assert_read(cli, table(["1.759", "0.689"]), [1.759, 0.689])
    assert_read(cli, table(["1.759", "1.689.000"]), [1759, 1689000])


def test_a_stray_decimal_among_thousands_is_refused(cli):
    assert "ambiguous" in cli.refusal("solve", study(cli, table([*grouped(RENTS), "12.5"])))


def test_a_code_for_no_value_is_no_evidence(cli):
    text = table(["1.750", "1.800", "-9.5"])
    assert "ambiguous" in cli.refusal("solve", study(cli, text, missing=[-9.5]))


@pytest.mark.parametrize("text", [table(grouped(RENTS, ","), ";"), table(["1.759", "1.689"], ";"),
                                  table(["1,759", "1,689"]), table(["850", "1.200", "1,300"])])
def test_a_column_that_the_delimiter_does_not_settle_is_refused(cli, text):
    assert 'set decimal = "."' in cli.refusal("solve", study(cli, text))


@pytest.mark.parametrize("form", [
    "Rp{}", "Rp. {}", "rp {}", "RM{}", "R {}", "{} TL", "{} lei", "AED {}", "{} IDR", "NGN{}",
    "US ${}", "{} $US", "NT${}", "${} USD", "EUR {} €", "{}đ", "{} руб.", "S/ {}", "S/.{}",
    "KSh {}", "{},- Kč", "€ {},-", "\u200f{}\u00a0₪", "{} usd"])
def test_a_currency_may_stand_on_either_side(cli, form):
    values = [1500000, 2000000, 900]
    assert_read(cli, table(map(form.format, grouped(values)), ";"), values)


def test_a_dot_after_a_currency_is_read_as_the_currency_needs(cli):
    assert_read(cli, table(["Rs.50", "Rs 60", "Rs. 70"]), [50, 60, 70])
    assert_read(cli, table(["$.50", "$0.60"]), [0.5, 0.6])


@pytest.mark.parametrize("cells", [["Rp5", "RM6"], ["$5", "US $6"], ["$5 USD", "$6 CAD"],
                                   ["$ -", "6 €"]])
def test_mixed_currencies_are_refused(cli, cells):
    assert re.search("f.csv:3: .*one currency", cli.refusal("solve", study(cli, table(cells))))


@pytest.mark.parametrize("cell", ["5k", "$5K", "5 M$", "Rp 5 jt", "2 L", "USD 5 EUR", "5 R 6", "R"])
def test_letters_that_may_change_the_value_are_refused(cli, cell):
    assert "not a finite number" in cli.refusal("solve", study(cli, table(["4", cell])))


@pytest.mark.parametrize("zero, form", [(" $-   ", " ${}.00 "), (" -   € ", " {},00 € "),
                                        ("€ –", "€ {}"), ("– €", "{},– €")])
def test_the_accounting_dash_is_zero(cli, zero, form):
    text = "id;price\n" + "".join(f"x;{x}\n" for x in [zero, zero, *map(form.format, [10, 12])])
    assert "dash in 2 cells as 0" in assert_read(cli, text, [0, 0, 10, 12])
    assert_read(cli, text, [10, 12], missing=[zero])


def test_any_other_dash_is_refused_with_both_meanings(cli):
    assert "0 or no value" in cli.refusal("solve", study(cli, table(["$5", "-"])))


@pytest.mark.parametrize("name, text", [
    ("count", "price,count\n10,90\n20,8\n50,2\n"),
    ("Order Qty", "id,price,Order Qty\n1,10,1\n2,10,3\n3,5,1\n"),
    ("unitsSold", "year,unitsSold,price\n2019,1200,10\n2020,900,12\n"),
    ("number of buyers", "price;number of buyers\n20;1.200\n10;900\n"),
    ("ticket_count", "venue,price,ticket_count\na,10,5\na,20,9\na,30,2\n"),
    ("kpl", "price,kpl\n10,90\n20,8\n50,2\n")])
def test_a_column_of_counts_is_refused_by_name(cli, name, text):
    assert f"column '{name}' looks like counts" in cli.refusal("solve", study(cli, text))


@pytest.mark.parametrize("text", [
    "id,price\n7,10\n3,20\n95,50\n", ",price\n2,10\n0,20\n1,50\n", "row,price\n3,10\n1,20\n2,50\n",
    "built,price\n2020,10\n1999,20\n2005,50\n", "price,count\n10,1\n20,1\n50,1\n",
    "price,passengers\n7,1\n5,2\n7,1\n27,6\n", "price,passenger_count\n7,1\n5,2\n7,1\n27,6\n",
    "price,discount,country\n10,5,1\n20,0,7\n50,2,3\n", "price,sales\n10,99.5\n20,8.25\n50,2\n",
    "price,number_of_reviews,x\n10,90,a\n20,8,a\n50,2,a\n"])
def test_other_whole_numbers_raise_no_alarm(cli, text):
    assert "counts" not in cli("solve", study(cli, text)).stderr


def test_a_parquet_file_is_named(cli):
    said = cli.refusal("solve", study(cli, b"PAR1\x15\x04\x15\x10price\x00\x00PAR1"))
    assert "Parquet" in said and "save it as CSV" in said
    assert_read(cli, "PAR1,price\na,5\n", [5])


def test_clipping_most_values_is_a_warning(cli):
    said = assert_read(cli, table([5, 20, 30]), [5, 10, 10], range=[0, 10], clip=True)
    assert "warning: f.csv: column 'price': clipped 2 of the 3" in said
