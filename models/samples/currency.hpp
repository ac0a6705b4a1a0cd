#pragma once

#include <string_view>

namespace contractlab::detail {

// None of these minds spaces, or the case of ASCII letters.

// A code of ISO 4217, such as "IDR".
bool is_currency_code(std::string_view text);
// A symbol or a local abbreviation, such as "€", "US $" or "Rp.".
bool is_currency_sign(std::string_view text);
// Whether two cells name their currency alike. An abbreviation may have its dot or not.
bool is_same_currency(std::string_view one, std::string_view other);

}  // namespace contractlab::detail
