#include "contractlab/results/report/latex_text.hpp"

#include <array>
#include <map>
#include <regex>
#include <utility>
#include <vector>

#include <boost/locale/encoding_utf.hpp>
#include <fmt/format.h>

namespace contractlab::detail {
namespace {

using boost::locale::conv::utf_to_utf;

// The commands that both LaTeX and matplotlib know, and that only draw.
constexpr std::string_view kSymbols =
    "Delta|Downarrow|Gamma|Im|Lambda|Leftarrow|Leftrightarrow|Longleftarrow|Longleftrightarrow|"
    "Longrightarrow|Omega|Phi|Pi|Pr|Psi|Re|Rightarrow|Sigma|Theta|Uparrow|Updownarrow|Upsilon|"
    "Vert|Xi|aleph|alpha|angle|approx|arccos|arcsin|arctan|arg|ast|asymp|backslash|beta|bigcap|"
    "bigcirc|bigcup|bigodot|bigoplus|bigotimes|bigtriangledown|bigtriangleup|biguplus|bigvee|"
    "bigwedge|bot|bowtie|bullet|cap|cdot|cdotp|cdots|chi|circ|clubsuit|colon|cong|coprod|cos|cosh"
    "|cot|coth|csc|cup|dag|dagger|dashv|ddag|ddagger|ddots|deg|delta|det|diamond|diamondsuit|dim|"
    "div|doteq|dots|downarrow|ell|emptyset|epsilon|equiv|eta|exists|exp|flat|forall|frown|gamma|"
    "gcd|ge|geq|gg|hbar|heartsuit|hom|hookleftarrow|hookrightarrow|imath|in|inf|infty|int|iota|"
    "jmath|kappa|ker|lambda|langle|lbrace|lbrack|lceil|ldots|le|leftarrow|leftrightarrow|leq|"
    "lfloor|lg|lim|liminf|limsup|ll|ln|log|longleftarrow|longleftrightarrow|longmapsto|"
    "longrightarrow|mapsto|max|mid|min|models|mp|mu|nabla|natural|ne|nearrow|neg|neq|ni|notin|nu|"
    "nwarrow|odot|oint|omega|ominus|oplus|oslash|otimes|parallel|partial|perp|phi|pi|pm|prec|"
    "preceq|prime|prod|propto|psi|qquad|quad|rangle|rbrace|rbrack|rceil|rfloor|rho|rightarrow|"
    "rightleftharpoons|searrow|sec|setminus|sharp|sigma|sim|simeq|sin|sinh|smile|spadesuit|sqcap|"
    "sqcup|sqsubseteq|sqsupseteq|star|subset|subseteq|succ|succeq|sum|sup|supset|supseteq|swarrow"
    "|tan|tanh|tau|theta|times|to|top|triangleleft|triangleright|uparrow|updownarrow|uplus|"
    "upsilon|varepsilon|varphi|varpi|varrho|varsigma|vartheta|vdash|vdots|vee|vert|wedge|wp|wr|xi"
    "|zeta|gtrsim|geqslant|leqslant|lesssim|varnothing";
constexpr std::string_view kOfOneArgument =
    "acute|bar|breve|check|ddot|dot|grave|hat|tilde|vec|widehat|widetilde|overline|mathbb|mathbf|"
    "mathcal|mathfrak|mathit|mathrm|mathsf|mathtt|boldsymbol|operatorname|sqrt";

// For the commands that would need a package.
constexpr std::array<std::pair<std::string_view, std::string_view>, 13> kStandIns = {{
    {"\\mathbb", "{\\mathbf}"},
    {"\\mathfrak", "{\\mathbf}"},
    {"\\boldsymbol", "[1]{\\mbox{\\boldmath$#1$}}"},
    {"\\operatorname", R"([1]{\mathop{\mathrm{#1}}\nolimits})"},
    {"\\text", "{\\mbox}"},
    {"\\dfrac", "[2]{{\\displaystyle\\frac{#1}{#2}}}"},
    {"\\binom", "[2]{{#1\\choose#2}}"},
    {"\\lesssim", "{\\stackrel{<}{\\sim}}"},
    {"\\gtrsim", "{\\stackrel{>}{\\sim}}"},
    {"\\leqslant", "{\\leq}"},
    {"\\geqslant", "{\\geq}"},
    {"\\varnothing", "{\\emptyset}"},
    // pdflatex defines u8:BYTES for each character that it can set, and shows the others by code.
    {"\\unicodeletter",
     "[2]{\\ifdefined\\Umathchar#1\\else\n"
     "  \\ifcsname u8:\\detokenize{#1}\\endcsname#1\\else[U+#2]\\fi\\fi}"},
}};

// Each of these characters has the form at its place in the text that follows.
std::map<char32_t, std::string> forms_of(std::u32string_view characters, std::string_view forms) {
  std::map<char32_t, std::string> table;
  for (const char32_t character : characters) {
    table[character] = forms.substr(0, forms.find(' '));
    forms.remove_prefix(std::min(forms.size(), table[character].size() + 1));
  }
  return table;
}

const auto kInText = forms_of(
    U"\\~^<>|`{}$&#%_\u2009\u202FΑΒΕΖΗΙΚΜΝΟΡΤΧ",
    R"(\textbackslash{} \textasciitilde{} \textasciicircum{} \textless{} \textgreater{} \textbar{} )"
    R"(\textasciigrave{} \{ \} \$ \& \# \% \_ \, \, A B E Z H I K M N O P T X)");

const auto kInMath = forms_of(
    U"αβγδεϵζηθϑικλμνξοπϖρϱσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ≤≥≠≈∞√−∝∈∇∂ℓ′ⁿ⁺⁻⁰⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉",
    R"(\alpha \beta \gamma \delta \varepsilon \epsilon \zeta \eta \theta \vartheta \iota \kappa )"
    R"(\lambda \mu \nu \xi o \pi \varpi \rho \varrho \sigma \varsigma \tau \upsilon \varphi \phi )"
    R"(\chi \psi \omega \Gamma \Delta \Theta \Lambda \Xi \Pi \Sigma \Upsilon \Phi \Psi \Omega \leq )"
    R"(\geq \neq \approx \infty \surd - \propto \in \nabla \partial \ell ' ^n ^+ ^- ^0 ^4 ^5 ^6 ^7 )"
    R"(^8 ^9 _0 _1 _2 _3 _4 _5 _6 _7 _8 _9)");

std::u32string characters_of(std::string_view text) {
  return utf_to_utf<char32_t>(text.begin(), text.end());
}

std::string latex_character(char32_t code) {
  // Of the Latin letters and the punctuation that LaTeX knows, its default encoding lacks these.
  constexpr std::u32string_view kNeedT1 = U"«»ÐÞðþĄąĐđĘęĮįŊŋŲųǪǫ˛‚„‹›";
  constexpr std::u32string_view kUnknownLatin = U"ĦħĸĿŀŉŦŧſ";
  std::string bytes = code == U'\n' ? " " : utf_to_utf<char>(&code, &code + 1);
  if (kInText.contains(code)) return kInText.at(code);
  if (kInMath.contains(code)) return fmt::format("${}$", kInMath.at(code));
  if (kNeedT1.find(code) != std::u32string_view::npos) {
    return fmt::format("{{\\fontencoding{{T1}}\\selectfont {}}}", bytes);
  }
  const bool is_latin =
      code >= U'\u00A0' && code <= U'ſ' && kUnknownLatin.find(code) == std::u32string_view::npos;
  if (code < 0x7F || is_latin) return bytes;
  return fmt::format("\\unicodeletter{{{}}}{{{:04X}}}", bytes, static_cast<unsigned>(code));
}

// Whether LaTeX can set this between dollar signs, and does nothing else with it. Each token and
// then each phrase is rewritten to a letter, and safe mathematics ends as a row of atoms. An atom
// is a character (c), a group (g) or any other (b). L and R are \left and \right, and U and T take
// one argument and two. Until the characters have become c, a backquote marks a token.
bool is_safe_math(std::string math) {
  if (math.find('`') != std::string::npos || math.find("\\\\") != std::string::npos) return false;
  using Rules = std::vector<std::pair<std::regex, const char*>>;
  const auto command = [](std::string_view names) {
    return std::regex(fmt::format(R"(\\(?:{})(?![a-zA-Z]))", names));
  };
  const std::string delimiter = R"( *([()\[\]|./]|\\[{}|]|\\([lr](angle|floor|ceil)|[vV]ert)\b))";
  static const Rules tokens = {
      {std::regex(R"(\\left)" + delimiter), " L`"},
      {std::regex(R"(\\right)" + delimiter), " R`"},
      {std::regex(R"(\\text *\{[a-zA-Z0-9 +=<>()\[\]/,.;:!?*|@-]*\}|\\[{}|,;:!%#_$ ])"), " b`"},
      {command(
           "alpha|beta|gamma|delta|(var)?epsilon|z?eta|theta|kappa|lambda|[mn]u|[xp]i|rho|"
           "sigma|tau|(var)?phi|chi|psi|omega|Delta|infty|ast|star|prime|dagger|circ|top|ell|pm"),
       " c`"},
      {command(fmt::format("{}|rm|it|bf|sf|tt|cal", kSymbols)), " b`"},
      {std::regex(R"(\\sqrt *\[ *[a-zA-Z0-9] *\])"), " U`"},
      {command(kOfOneArgument), " U`"},
      {command("d?frac|binom"), " T`"},
      {std::regex(R"([a-zA-Z0-9+=<>()\[\]/,.;:!?*|@-](?!`))"), "c"},
      {std::regex("[ `]"), ""}};
  static const Rules phrases = {
      {std::regex("U[cg]|Tgg|L[cgb]*R"), "b"},
      {std::regex(R"(\{[cgb]*\})"), "g"},
      {std::regex(
           R"((^|[{L]|(?:^|[^UT_^])[cgb])(_[cg]('*\^[cg]|'+)?|('*\^[cg]|'+)(_[cg])?)(?![_^']))"),
       "$1b"}};
  for (const auto& [pattern, letter] : tokens) math = std::regex_replace(math, pattern, letter);
  for (std::string before; std::exchange(before, math) != math;) {
    for (const auto& [pattern, letter] : phrases) math = std::regex_replace(math, pattern, letter);
  }
  return !math.empty() && math.find_first_not_of("cgb") == std::string::npos;
}

}  // namespace

// In braces, since a row that starts with [ or * would be read as part of the \\ before it.
std::string latex_text(std::string_view text) {
  std::string latex = "{";
  for (const char32_t code : characters_of(text)) {
    if (code == U'-' && latex.back() == '-') latex += "{}";
    latex += latex_character(code);
  }
  return latex + "}";
}

std::string latex_label(std::string_view label) {
  static const std::regex between_signs(R"(\$([^$]+)\$(?![0-9]))");
  std::string latex;
  const char* written = label.begin();
  for (std::cregex_iterator found(label.begin(), label.end(), between_signs), end; found != end;
       ++found) {
    std::string math;
    for (const char32_t code : characters_of(found->str(1))) {
      math += kInMath.contains(code) ? kInMath.at(code) + " " : utf_to_utf<char>(&code, &code + 1);
    }
    if (!is_safe_math(math)) continue;
    if (written < (*found)[0].first) latex += latex_text({written, (*found)[0].first});
    latex += "{$" + math + "$}";
    written = (*found)[0].second;
  }
  return written < label.end() ? latex + latex_text({written, label.end()}) : latex;
}

std::string latex_definitions(std::string_view latex) {
  std::string lines;
  for (const auto& [name, definition] : kStandIns) {
    const std::regex use(fmt::format("\\{}(?![a-zA-Z])", name));
    if (!std::regex_search(latex.begin(), latex.end(), use)) continue;
    lines += fmt::format("\\providecommand{{{}}}{}\n", name, definition);
  }
  return lines;
}

}  // namespace contractlab::detail
