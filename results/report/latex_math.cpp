#include "contractlab/results/report/latex_math.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

namespace contractlab::detail {
namespace {

// Lists of commands, each followed by a space.
constexpr std::string_view kSymbols =
    "Delta Downarrow Gamma Im Lambda Leftarrow Leftrightarrow Longleftarrow Longleftrightarrow "
    "Longrightarrow Omega Phi Pi Pr Psi Re Rightarrow Sigma Theta Uparrow Updownarrow Upsilon "
    "Vert Xi aleph alpha angle approx arccos arcsin arctan arg ast asymp backslash beta bigcap "
    "bigcirc bigcup bigodot bigoplus bigotimes bigtriangledown bigtriangleup biguplus bigvee "
    "bigwedge bot bowtie bullet cap cdot cdotp cdots chi circ clubsuit colon cong coprod cos cosh "
    "cot coth csc cup dag dagger dashv ddag ddagger ddots deg delta det diamond diamondsuit dim "
    "div doteq dots downarrow ell emptyset epsilon equiv eta exists exp flat forall frown gamma "
    "gcd ge geq gg hbar heartsuit hom hookleftarrow hookrightarrow imath in inf infty int iota "
    "jmath kappa ker lambda langle lbrace lbrack lceil ldots le leftarrow leftrightarrow leq "
    "lfloor lg lim liminf limsup ll ln log longleftarrow longleftrightarrow longmapsto "
    "longrightarrow mapsto max mid min models mp mu nabla natural ne nearrow neg neq ni notin nu "
    "nwarrow odot oint omega ominus oplus oslash otimes parallel partial perp phi pi pm prec "
    "preceq prime prod propto psi qquad quad rangle rbrace rbrack rceil rfloor rho rightarrow "
    "rightleftharpoons searrow sec setminus sharp sigma sim simeq sin sinh smile spadesuit sqcap "
    "sqcup sqsubseteq sqsupseteq star subset subseteq succ succeq sum sup supset supseteq swarrow "
    "tan tanh tau theta times to top triangleleft triangleright uparrow updownarrow uplus upsilon "
    "varepsilon varphi varpi varrho varsigma vartheta vdash vdots vee vert wedge wp wr xi zeta "
    "gtrsim geqslant leqslant lesssim varnothing "
    "{ } | , ; : ! % # _ $ ";
constexpr std::string_view kOfOneArgument =
    "acute bar breve check ddot dot grave hat tilde vec widehat widetilde overline mathbb mathbf "
    "mathcal mathfrak mathit mathrm mathsf mathtt boldsymbol operatorname sqrt ";
constexpr std::string_view kOfTwoArguments = "frac dfrac binom ";
constexpr std::string_view kFonts = "rm it bf sf tt cal ";
constexpr std::string_view kDelimiters = "{ } | langle rangle lfloor rfloor lceil rceil vert Vert ";

constexpr std::array<std::pair<std::string_view, std::string_view>, 12> kStandIns = {{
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
}};

bool is_listed(std::string_view list, std::string_view name) {
  const std::string word = fmt::format(" {} ", name);
  return list.starts_with(word.substr(1)) || list.find(word) != std::string_view::npos;
}

bool is_ascii_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

bool is_plain_character(char c) {
  return is_ascii_letter(c) ||
         std::string_view("0123456789+-=<>()[]/,.;:!?*|@").find(c) != std::string_view::npos;
}

// Each member reads one construct from the front, and returns false if it is not there.
// NOLINTBEGIN(misc-no-recursion): a label is short
class MathReader {
 public:
  explicit MathReader(std::string_view math) : rest_(math) {}

  bool whole() { return list() && rest_.empty(); }

 private:
  bool take(std::string_view start) {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    if (!rest_.starts_with(start)) return false;
    rest_.remove_prefix(start.size());
    return true;
  }

  // After its backslash.
  std::string_view command() {
    const std::size_t letters = std::ranges::find_if_not(rest_, is_ascii_letter) - rest_.begin();
    const std::string_view name = rest_.substr(0, std::max<std::size_t>(letters, 1));
    rest_.remove_prefix(name.size());
    return name;
  }

  bool take_command(std::string_view name) {
    MathReader ahead = *this;
    if (!ahead.take("\\") || ahead.command() != name) return false;
    *this = ahead;
    return true;
  }

  bool is_at_end_of_list() {
    take("");
    return rest_.empty() || rest_.starts_with('}') || MathReader(*this).take_command("right");
  }

  bool list() {
    while (!is_at_end_of_list()) {
      const bool has_base = rest_.find_first_of("^_'") != 0;
      if ((has_base && !base()) || !scripts()) return false;
    }
    return true;
  }

  bool scripts() {
    bool has_below = false;
    bool has_above = false;
    while (true) {
      if (take("_")) {
        if (std::exchange(has_below, true) || !argument()) return false;
      } else if (rest_.starts_with('^') || rest_.starts_with('\'')) {
        if (std::exchange(has_above, true)) return false;
        while (rest_.starts_with('\'')) rest_.remove_prefix(1);
        if (rest_.starts_with('^') && !(take("^") && argument())) return false;
      } else {
        return true;
      }
    }
  }

  bool group() { return take("{") && list() && take("}"); }

  bool character() {
    if (rest_.empty() || !is_plain_character(rest_.front())) return false;
    rest_.remove_prefix(1);
    return true;
  }

  // Without braces, TeX takes only a character or a plain symbol.
  bool argument() {
    constexpr std::string_view kBare =
        "alpha beta gamma delta epsilon varepsilon zeta eta theta kappa lambda mu nu xi pi rho "
        "sigma tau phi varphi chi psi omega Delta infty ast star prime dagger circ top ell pm ";
    if (take("\\")) return is_listed(kBare, command());
    return rest_.starts_with('{') ? group() : character();
  }

  bool delimiter() {
    if (take("\\")) return is_listed(kDelimiters, command());
    return rest_.find_first_of("()[]|./") == 0 && character();
  }

  bool words() {
    if (!take("{")) return false;
    while (!take("}")) {
      if (!character()) return false;
    }
    return true;
  }

  bool base() {
    if (!take("\\")) return rest_.starts_with('{') ? group() : character();
    const std::string_view name = command();
    if (name == "left") return delimiter() && list() && take_command("right") && delimiter();
    if (name == "text") return words();
    if (name == "sqrt" && take("[") && (take("]") || !character() || !take("]"))) return false;
    if (is_listed(kOfOneArgument, name)) return argument();
    if (is_listed(kOfTwoArguments, name)) return group() && group();
    return name == " " || is_listed(kSymbols, name) || is_listed(kFonts, name);
  }

  std::string_view rest_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

bool is_safe_math(std::string_view math) {
  return math.find_first_not_of(' ') != std::string_view::npos && MathReader(math).whole();
}

std::string math_definitions(std::string_view latex) {
  std::string lines;
  for (const auto& [name, definition] : kStandIns) {
    for (auto at = latex.find(name); at != std::string_view::npos; at = latex.find(name, at + 1)) {
      if (latex.size() > at + name.size() && is_ascii_letter(latex[at + name.size()])) continue;
      lines += fmt::format("\\providecommand{{{}}}{}\n", name, definition);
      break;
    }
  }
  return lines;
}

}  // namespace contractlab::detail
