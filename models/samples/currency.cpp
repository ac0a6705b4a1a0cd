#include "contractlab/models/samples/currency.hpp"

#include <algorithm>
#include <string>
#include <unordered_set>

#include "contractlab/models/samples/cell_number.hpp"
#include "contractlab/models/settings/spelling.hpp"

namespace contractlab::detail {
namespace {

// The lists are closed, because other letters may change the value ("5k", "3 Mio", "2 M$").

// With those withdrawn lately, and two that ISO lacks.
constexpr std::string_view kCurrencyCodes =
    "aed afn all amd ang aoa ars aud awg azn bam bbd bdt bgn bhd bif bmd bnd bob brl bsd btn bwp "
    "byn byr bzd cad cdf chf clp cny cop crc cuc cup cve czk djf dkk dop dzd egp ern etb eur fjd "
    "fkp gbp gel ghs gip gmd gnf gtq gyd hkd hnl hrk htg huf idr ils inr iqd irr isk jmd jod jpy "
    "kes kgs khr kmf kpw krw kwd kyd kzt lak lbp lkr lrd lsl lyd mad mdl mga mkd mmk mnt mop mru "
    "mur mvr mwk mxn myr mzn nad ngn nio nok npr nzd omr pab pen pgk php pkr pln pyg qar ron rsd "
    "rub rwf sar sbd scr sdg sek sgd shp sle sll sos srd ssp stn svc syp szl thb tjs tmt tnd top "
    "try ttd twd tzs uah ugx usd uyu uzs ved vef ves vnd vuv wst xaf xcd xcg xof xpf yer zar zmw "
    "zwg zwl rmb nis";

constexpr std::string_view kCurrencySymbols =
    "$ ＄ € £ ￡ ¥ ￥ ₹ ₨ ₩ ￦ ₽ ₺ ₪ ₫ đ "
    "₴ ₦ ₱ ฿ ₡ ₲ ₵ ₭ ₮ ₸ ₼ ₾ ֏ ؋ ৳ ៛ "
    "﷼ 元 円 원 บาท "
    "r rm tl lei leu zł zl kč kn km ft euro euros cfa fcfa vnđ $us $ca $u "
    "us$ u$s ca$ can$ au$ nz$ hk$ mx$ mex$ nt$ sg$ ar$ cl$ col$ rd$ tt$ ec$ a$ c$ j$ n$ r$ s$ "
    "cn¥ jp¥ e£ gh₵";

// These may end in a dot.
constexpr std::string_view kCurrencyAbbreviations =
    "kr fr sfr rs rp ksh tsh ush tk bs gs s/ dh dhs din lek "
    "р руб грн лв дин ден тг сум د.إ ر.س ج.م";

std::unordered_set<std::string_view> words_of(std::string_view list) {
  std::unordered_set<std::string_view> words;
  for (std::size_t start = 0; start < list.size();) {
    const std::size_t end = std::min(list.find(' ', start), list.size());
    words.insert(list.substr(start, end - start));
    start = end + 1;
  }
  return words;
}

std::string squeezed(std::string_view text) {
  std::string letters;
  for (text = trim(text); !text.empty(); text = trim(text.substr(1))) letters += text.front();
  return lower_case(letters);
}

}  // namespace

bool is_currency_code(std::string_view text) {
  static const auto codes = words_of(kCurrencyCodes);
  return codes.contains(squeezed(text));
}

bool is_currency_sign(std::string_view text) {
  static const auto symbols = words_of(kCurrencySymbols);
  static const auto abbreviations = words_of(kCurrencyAbbreviations);
  if (symbols.contains(text)) return true;  // by far the commonest case

  const std::string letters = squeezed(text);
  const std::string_view sign = letters;
  if (sign.ends_with('$') && is_currency_code(sign.substr(0, sign.size() - 1))) return true;
  if (sign.ends_with('.')) return abbreviations.contains(sign.substr(0, sign.size() - 1));
  return symbols.contains(sign) || abbreviations.contains(sign);
}

bool is_same_currency(std::string_view one, std::string_view other) {
  const auto plain = [](std::string_view text) {
    std::string letters = squeezed(text);
    std::erase(letters, '.');
    return letters;
  };
  return one == other || plain(one) == plain(other);
}

}  // namespace contractlab::detail
