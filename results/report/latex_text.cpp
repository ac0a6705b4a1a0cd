#include "contractlab/results/report/latex_text.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <regex>

#include <fmt/format.h>

#include "contractlab/results/report/latex_math.hpp"

namespace contractlab::detail {
namespace {

using Commands = std::map<char32_t, std::string_view>;

const Commands& text_commands() {
  static const Commands commands = {{U'\\', "\\textbackslash{}"},
                                    {U'~', "\\textasciitilde{}"},
                                    {U'^', "\\textasciicircum{}"},
                                    {U'<', "\\textless{}"},
                                    {U'>', "\\textgreater{}"},
                                    {U'|', "\\textbar{}"},
                                    {U'`', "\\textasciigrave{}"},
                                    {U'{', "\\{"},
                                    {U'}', "\\}"},
                                    {U'$', "\\$"},
                                    {U'&', "\\&"},
                                    {U'#', "\\#"},
                                    {U'%', "\\%"},
                                    {U'_', "\\_"},
                                    {U'\n', " "},
                                    {U'\u2009', "\\,"},
                                    {U'\u202F', "\\,"},
                                    // The Greek letters that look like Latin ones have no command.
                                    {U'Α', "A"},
                                    {U'Β', "B"},
                                    {U'Ε', "E"},
                                    {U'Ζ', "Z"},
                                    {U'Η', "H"},
                                    {U'Ι', "I"},
                                    {U'Κ', "K"},
                                    {U'Μ', "M"},
                                    {U'Ν', "N"},
                                    {U'Ο', "O"},
                                    {U'Ρ', "P"},
                                    {U'Τ', "T"},
                                    {U'Χ', "X"}};
  return commands;
}

const Commands& math_commands() {
  static const Commands commands = {{U'α', "\\alpha"},
                                    {U'β', "\\beta"},
                                    {U'γ', "\\gamma"},
                                    {U'δ', "\\delta"},
                                    {U'ε', "\\varepsilon"},
                                    {U'ϵ', "\\epsilon"},
                                    {U'ζ', "\\zeta"},
                                    {U'η', "\\eta"},
                                    {U'θ', "\\theta"},
                                    {U'ϑ', "\\vartheta"},
                                    {U'ι', "\\iota"},
                                    {U'κ', "\\kappa"},
                                    {U'λ', "\\lambda"},
                                    {U'μ', "\\mu"},
                                    {U'ν', "\\nu"},
                                    {U'ξ', "\\xi"},
                                    {U'ο', "o"},
                                    {U'π', "\\pi"},
                                    {U'ϖ', "\\varpi"},
                                    {U'ρ', "\\rho"},
                                    {U'ϱ', "\\varrho"},
                                    {U'σ', "\\sigma"},
                                    {U'ς', "\\varsigma"},
                                    {U'τ', "\\tau"},
                                    {U'υ', "\\upsilon"},
                                    {U'φ', "\\varphi"},
                                    {U'ϕ', "\\phi"},
                                    {U'χ', "\\chi"},
                                    {U'ψ', "\\psi"},
                                    {U'ω', "\\omega"},
                                    {U'Γ', "\\Gamma"},
                                    {U'Δ', "\\Delta"},
                                    {U'Θ', "\\Theta"},
                                    {U'Λ', "\\Lambda"},
                                    {U'Ξ', "\\Xi"},
                                    {U'Π', "\\Pi"},
                                    {U'Σ', "\\Sigma"},
                                    {U'Υ', "\\Upsilon"},
                                    {U'Φ', "\\Phi"},
                                    {U'Ψ', "\\Psi"},
                                    {U'Ω', "\\Omega"},
                                    {U'≤', "\\leq"},
                                    {U'≥', "\\geq"},
                                    {U'≠', "\\neq"},
                                    {U'≈', "\\approx"},
                                    {U'∞', "\\infty"},
                                    {U'√', "\\surd"},
                                    {U'−', "-"},
                                    {U'∝', "\\propto"},
                                    {U'∈', "\\in"},
                                    {U'∇', "\\nabla"},
                                    {U'∂', "\\partial"},
                                    {U'ℓ', "\\ell"},
                                    {U'′', "'"},
                                    {U'ⁿ', "^n"},
                                    {U'⁺', "^+"},
                                    {U'⁻', "^-"}};
  return commands;
}

// Of the Latin letters and the punctuation that LaTeX knows, its default encoding OT1 lacks these.
constexpr std::u32string_view kNeedT1 = U"«»ÐÞðþĄąĐđĘęĮįŊŋŲųǪǫ˛‚„‹›";
constexpr std::u32string_view kUnknownLatin = U"ĦħĸĿŀŉŦŧſ";

constexpr std::string_view kUnicodeCommand = "\\unicodeletter";

// Removes the first character from `text`. A byte that is no UTF-8 counts as U+FFFD.
char32_t take_character(std::string_view& text) {
  const auto first = static_cast<unsigned char>(text.front());
  const auto size = static_cast<std::size_t>(std::countl_one(first));
  const auto continues = [](unsigned char byte) { return (byte & 0xC0U) == 0x80U; };
  text.remove_prefix(1);
  if (size == 0) return first;
  const std::string_view rest = text.substr(0, size - 1);
  if (size == 1 || size > 4 || rest.size() < size - 1 || !std::ranges::all_of(rest, continues)) {
    return U'\uFFFD';
  }
  char32_t code = first & (0x7FU >> size);
  for (const unsigned char byte : rest) code = code << 6U | (byte & 0x3FU);
  text.remove_prefix(rest.size());
  return code;
}

std::string latex_character(char32_t code, std::string_view bytes) {
  if (text_commands().contains(code)) return std::string(text_commands().at(code));
  if (math_commands().contains(code)) return fmt::format("${}$", math_commands().at(code));
  const auto number = static_cast<unsigned>(code);
  if (code >= U'₀' && code <= U'₉') return fmt::format("$_{}$", number - unsigned{U'₀'});
  if (code == U'⁰' || (code >= U'⁴' && code <= U'⁹')) {
    return fmt::format("$^{}$", number - unsigned{U'⁰'});
  }
  if (kNeedT1.find(code) != std::u32string_view::npos) {
    return fmt::format("{{\\fontencoding{{T1}}\\selectfont {}}}", bytes);
  }
  const bool is_latin =
      code >= U'\u00A0' && code <= U'ſ' && kUnknownLatin.find(code) == std::u32string_view::npos;
  if (code < 0x7F || is_latin) return std::string(bytes);
  return fmt::format("{}{{{}}}{{{:04X}}}", kUnicodeCommand, code == U'\uFFFD' ? "\uFFFD" : bytes,
                     number);
}

// With commands for its Greek letters and other symbols.
std::string in_ascii(std::string_view math) {
  std::string latex;
  while (!math.empty()) {
    const char first = math.front();
    const auto command = math_commands().find(take_character(math));
    latex += command == math_commands().end() ? std::string(1, first)
                                              : std::string(command->second) + " ";
  }
  return latex;
}

}  // namespace

// In braces, since a row that starts with [ or * would be read as part of the \\ before it.
std::string latex_text(std::string_view text) {
  std::string latex = "{";
  while (!text.empty()) {
    const std::string_view from = text;
    const char32_t code = take_character(text);
    if (code == U'-' && latex.back() == '-') latex += "{}";
    latex += latex_character(code, from.substr(0, from.size() - text.size()));
  }
  return latex + "}";
}

std::string latex_label(std::string_view label) {
  static const std::regex between_signs(R"(\$([^$]+)\$(?![0-9]))");
  std::string latex;
  const char* written = label.begin();
  for (std::cregex_iterator found(label.begin(), label.end(), between_signs), end; found != end;
       ++found) {
    const std::string math = in_ascii(found->str(1));
    if (!is_safe_math(math)) continue;
    if (written < (*found)[0].first) latex += latex_text({written, (*found)[0].first});
    latex += "{$" + math + "$}";
    written = (*found)[0].second;
  }
  return written < label.end() ? latex + latex_text({written, label.end()}) : latex;
}

// pdflatex defines u8:BYTES for each character that the document's packages can set. XeTeX and
// LuaTeX take any.
std::string latex_definitions(std::string_view latex) {
  if (latex.find(kUnicodeCommand) == std::string_view::npos) return math_definitions(latex);
  return math_definitions(latex) +
         fmt::format(
             "% A character that pdflatex has no font for is shown by its code.\n"
             "\\providecommand{{{}}}[2]{{\\ifdefined\\Umathchar#1\\else\n"
             "  \\ifcsname u8:\\detokenize{{#1}}\\endcsname#1\\else[U+#2]\\fi\\fi}}\n",
             kUnicodeCommand);
}

}  // namespace contractlab::detail
