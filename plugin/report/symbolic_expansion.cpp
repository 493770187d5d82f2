#include "plugin/report/symbolic_expansion.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "algorithms/symbolic/diagram/expanded_form.h"
#include "plugin/report/latex_text.h"
#include "plugin/report/symbolic_expansion_text.h"
#include "plugin/report/wording.h"
#include "plugin/resolve/subjects.h"
#include "plugin/syntax/number.h"
#include "plugin/syntax/suggest.h"

namespace ngfault::plugin {
namespace {

// The roots of a polynomial's real part and, for a numerator, of its imaginary part.
using Roots = std::vector<std::size_t>;

Roots Numerator(std::size_t output) { return {Diagram::Real(output), Diagram::Imaginary(output)}; }
Roots Denominator() { return {Diagram::kDenominator}; }

int FindSymbol(const SymbolicCircuit& circuit, const std::string& name) {
  std::vector<std::string> names;
  for (const Symbol& symbol : circuit.symbols) {
    if (symbol.name == name) return static_cast<int>(names.size());
    names.push_back(symbol.name);
  }
  throw Error("derivative=" + name + " is not one of the symbols" + DidYouMean(name, names));
}

std::vector<TermCount> CountsByPower(const ExpandedForm& form, const Roots& roots) {
  std::vector<TermCount> counts;
  for (const std::size_t root : roots) {
    counts.resize(std::max(counts.size(), form.counts[root].size()));
    for (std::size_t k = 0; k < form.counts[root].size(); ++k) counts[k] += form.counts[root][k];
  }
  return counts;
}

TermCount TotalTerms(const ExpandedForm& form, const Roots& roots) {
  TermCount total;
  for (const TermCount& count : CountsByPower(form, roots)) total += count;
  return total;
}

std::string DescribeTerms(const ExpandedForm& form, const Roots& roots) {
  const std::size_t powers = CountsByPower(form, roots).size();
  if (powers == 0) return "no terms";
  const Wide total = TotalTerms(form, roots).Approximate();
  return fmt::format("degree {} and {:.6g} term{}", powers - 1, total, total == 1 ? "" : "s");
}

// Each as (re + j im) * 10^exponent, because a double may not hold it.
void WriteCoefficients(JsonWriter& json, const Polynomials& polynomials, const Roots& roots) {
  const std::vector<Wide>& real = polynomials[roots[0]];
  const std::vector<Wide> imaginary =
      roots.size() > 1 ? polynomials[roots[1]] : std::vector<Wide>();
  json.Key("coefficients").Array([&] {
    for (std::size_t power = 0; power < std::max(real.size(), imaginary.size()); ++power) {
      const Wide re = power < real.size() ? real[power] : 0;
      const Wide im = power < imaginary.size() ? imaginary[power] : 0;
      const Wide exponent = re == 0 && im == 0 ? 0 : std::floor(std::log10(std::hypot(re, im)));
      const Wide scale = std::pow(Wide{10}, exponent);
      json.Object([&] {
        json.Key("re").Number(static_cast<double>(re / scale));
        json.Key("im").Number(static_cast<double>(im / scale));
        json.Key("exponent").Number(static_cast<double>(exponent));
      });
    }
  });
}

std::size_t Terms(const Formula& formula) {
  return formula.numerator.size() + formula.denominator.size();
}

}  // namespace

struct SymbolicExpansion::State {
  // The dominant terms if they were asked for, else the whole formula if there is one.
  [[nodiscard]] const Formula* Shown(std::size_t output) const {
    if (request.error) return &form.approximations[output].formula;
    const std::optional<Formula>& whole = form.formulas[output];
    return whole ? &*whole : nullptr;
  }
  [[nodiscard]] std::string SummaryOf(std::size_t output) const;
  void WritePolynomial(JsonWriter& json, const Roots& roots) const;
  void WriteFormula(JsonWriter& json, const Formula& formula) const;

  bool is_wanted = true;
  bool is_expanded = false;
  std::string why_not = "expand=no is given";
  std::vector<std::string> derivatives;
  ExpandRequest request;
  const SymbolicCircuit* circuit = nullptr;
  ExpandedForm form;
};

std::string SymbolicExpansion::State::SummaryOf(std::size_t output) const {
  constexpr std::ptrdiff_t kMostLines = 14;
  const std::string& name = circuit->outputs[output].name;
  std::string text = fmt::format("{}{} = N/D, where N has {}\n", name,
                                 circuit->input.empty() ? "" : "/" + circuit->input,
                                 DescribeTerms(form, Numerator(output)));
  if (request.error) {
    const auto& [formula, error] = form.approximations[output];
    text += fmt::format("  Keeping {} leaves an error of {:.3g}% over the sweep{}\n",
                        Counted(Terms(formula), "dominant term", "dominant terms"), 100 * error,
                        error > *request.error ? ", which misses error=" : "");
  }
  const Formula* formula = Shown(output);
  if (formula == nullptr) return text + "  Too long to print; error=1% keeps the dominant terms\n";
  std::string lines = SumForScreen("N", formula->numerator, circuit->symbols) +
                      SumForScreen("D", formula->denominator, circuit->symbols);
  if (std::ranges::count(lines, '\n') > kMostLines) {
    return text + "  Too long for the screen; json=FILE and latex=FILE have the formula\n";
  }
  for (const int symbol : request.error ? std::vector<int>() : request.derivatives) {
    const std::string& by = circuit->symbols[symbol].identifier;
    lines += SumForScreen("dN/d" + by, Derivative(formula->numerator, symbol), circuit->symbols);
    lines += SumForScreen("dD/d" + by, Derivative(formula->denominator, symbol), circuit->symbols);
  }
  return text + lines;
}

void SymbolicExpansion::State::WritePolynomial(JsonWriter& json, const Roots& roots) const {
  json.Object([&] {
    json.Key("terms").String(TotalTerms(form, roots).Decimal());
    json.Key("terms_by_power").Array([&] {
      for (const TermCount& count : CountsByPower(form, roots)) json.String(count.Decimal());
    });
    WriteCoefficients(json, form.coefficients, roots);
    json.Key("derivatives").Object([&] {
      for (std::size_t k = 0; k < derivatives.size(); ++k) {
        json.Key(derivatives[k]).Object([&] {
          WriteCoefficients(json, form.derivatives[k], roots);
        });
      }
    });
  });
}

void SymbolicExpansion::State::WriteFormula(JsonWriter& json, const Formula& formula) const {
  json.Key("numerator").String(SumAsExpression(formula.numerator, circuit->symbols));
  json.Key("denominator").String(SumAsExpression(formula.denominator, circuit->symbols));
  json.Key("terms").Count(Terms(formula));
}

SymbolicExpansion::SymbolicExpansion(Arguments& arguments) : state_(std::make_unique<State>()) {
  ExpandRequest& request = state_->request;
  const auto expand = arguments.TakeChoice("expand", {"auto", "yes", "no"});
  for (const std::string& name : TakeNames(arguments, "derivative")) {
    if (std::ranges::count(state_->derivatives, name) == 0) state_->derivatives.push_back(name);
  }
  request.finds_testability = arguments.TakeFlag("testability");
  if (const auto error = arguments.Take("error")) {
    const double value = ParseAmount(*error).value;
    if (value <= 0 || value >= 1) throw Error("error= must lie between 0 and 100%");
    request.error = value;
  }
  request.tries_hard =
      expand == "yes" || request.error || request.finds_testability || !state_->derivatives.empty();
  state_->is_wanted = expand != "no";
  if (request.tries_hard && !state_->is_wanted) {
    throw Error(
        "error=, derivative= and testability need the expansion, which expand=no turns off");
  }
}

SymbolicExpansion::~SymbolicExpansion() = default;

void SymbolicExpansion::Compute(const SymbolicCircuit& circuit, std::span<const double> frequencies,
                                const Monitor& monitor) {
  State& state = *state_;
  state.circuit = &circuit;
  if (!state.is_wanted) return;
  if (state.request.error && frequencies.empty()) {
    throw Error("error= needs a sweep to hold over, such as ac dec 10 1 1meg");
  }
  state.request.frequencies = frequencies;
  for (const std::string& name : state.derivatives) {
    state.request.derivatives.push_back(FindSymbol(circuit, name));
  }
  try {
    state.form = ExpandInS(circuit, state.request, monitor);
    state.is_expanded = true;
  } catch (const TooLarge& cause) {
    if (state.request.tries_hard) {
      throw Error(fmt::format(
          "the circuit is too large to expand: {}; use the sequence form, which expand=no and "
          "json=FILE give",
          cause.what()));
    }
    state.why_not = "the circuit is too large to expand quickly (expand=yes tries harder)";
  }
}

std::string SymbolicExpansion::Summary() const {
  constexpr std::ptrdiff_t kMostLines = 16;
  const State& state = *state_;
  if (!state.is_wanted) return "";
  if (!state.is_expanded) {
    return "No N(s)/D(s): " + state.why_not + ".\njson=FILE has the sequence form.\n";
  }
  std::string text =
      fmt::format("Diagram of {} vertices, {} when expanded in s; D has {}\n", state.form.vertices,
                  state.form.expanded_vertices, DescribeTerms(state.form, Denominator()));
  std::size_t output = 0;
  const std::size_t outputs = state.circuit->outputs.size();
  while (output < outputs && std::ranges::count(text, '\n') < kMostLines) {
    text += state.SummaryOf(output++);
  }
  if (output < outputs) text += "json=FILE has the other outputs\n";
  if (!state.derivatives.empty()) text += "json=FILE has the derivative of each coefficient\n";
  if (const auto rank = state.form.testability) {
    text += fmt::format("Testability {} of {}\n", *rank,
                        Counted(state.circuit->symbols.size(), "symbol", "symbols"));
  }
  return text;
}

void SymbolicExpansion::WriteJson(JsonWriter& json) const {
  const State& state = *state_;
  const ExpandedForm& form = state.form;
  json.Key("expansion");
  if (!state.is_expanded) {
    json.Null();
    return;
  }
  const auto write_output = [&](std::size_t output) {
    state.WritePolynomial(json.Key("numerator"), Numerator(output));
    if (const std::optional<Formula>& formula = form.formulas[output]) {
      json.Key("formula").Object([&] { state.WriteFormula(json, *formula); });
    }
    if (!state.request.error) return;
    json.Key("dominant").Object([&] {
      state.WriteFormula(json, form.approximations[output].formula);
      json.Key("error").Number(form.approximations[output].error);
    });
  };
  json.Object([&] {
    json.Key("vertices").Count(form.vertices);
    json.Key("expanded_vertices").Count(form.expanded_vertices);
    if (form.testability) json.Key("testability").Count(*form.testability);
    state.WritePolynomial(json.Key("denominator"), Denominator());
    json.Key("outputs").Object([&] {
      for (std::size_t output = 0; output < form.formulas.size(); ++output) {
        json.Key(state.circuit->outputs[output].name).Object([&] { write_output(output); });
      }
    });
  });
}

void SymbolicExpansion::SetVariables(glue::Host& host) const {
  const ExpandedForm& form = state_->form;
  host.SetVariable("diagram_vertices", static_cast<double>(form.expanded_vertices));
  host.SetVariable("denominator_terms",
                   state_->is_expanded ? TotalTerms(form, Denominator()).Decimal() : "0");
  if (form.testability) host.SetVariable("testability", static_cast<double>(*form.testability));
  if (form.approximations.empty()) return;
  double worst = 0;
  for (const Approximation& each : form.approximations) worst = std::max(worst, each.error);
  host.SetVariable("symbolic_error", worst);
}

std::string SymbolicExpansion::Latex() const {
  const State& state = *state_;
  if (!state.is_expanded) return "% No N(s)/D(s): " + state.why_not + ".\n";
  const SymbolicCircuit& circuit = *state.circuit;
  std::string text;
  for (std::size_t output = 0; output < circuit.outputs.size(); ++output) {
    const std::string& name = circuit.outputs[output].name;
    const Formula* formula = state.Shown(output);
    if (formula == nullptr) {
      text += fmt::format("% {} has too many terms; error=1% keeps the dominant ones.\n", name);
      continue;
    }
    text += fmt::format("\\begin{{align*}}\n{} &{} \\frac{{N(s)}}{{D(s)}} \\\\\n{} \\\\\n{}\n",
                        NameAsLatex(circuit.input.empty() ? name : name + "/" + circuit.input),
                        state.request.error ? "\\approx" : "=",
                        SumAsLatex("N(s)", formula->numerator, circuit.symbols),
                        SumAsLatex("D(s)", formula->denominator, circuit.symbols));
    text += "\\end{align*}\n";
  }
  return text;
}

}  // namespace ngfault::plugin
