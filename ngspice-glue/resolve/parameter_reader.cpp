#include "ngspice-glue/resolve/parameter_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "algorithms/circuit/bytes.h"
#include "algorithms/circuit/parameter_name.h"
#include "ngspice-glue/cards/card_filter.h"
#include "ngspice-glue/cards/loaded_deck.h"
#include "ngspice-glue/resolve/knob_lookup.h"
#include "ngspice-glue/resolve/reloader.h"
#include "ngspice-glue/suggest.h"

namespace ngfault::glue {
namespace {

// Runs `work` in a copy of this child, so that its circuit stays as it is.
std::vector<double> InCopy(const std::function<std::vector<double>()>& work) {
  ChildProcess copy([&](const ChildLink& link) { link.Send(ToBytes(work())); });
  return FromBytes<std::vector<double>>(copy.Receive({}).value());
}

// Some defaults are only stand-ins for "work it out from the others", or for "leave it out".
double ReadKnobs(CircuitSolver& solver, const std::string& name,
                 const std::optional<Circuit>& nominal) {
  std::vector<double> values;
  for (const Knob& knob : KnobLookup(solver.circuit()).Find(name)) {
    const std::optional<double> value = knob.Restore(knob.Read());
    if (!value) throw Error(name + ": ngspice does not give back what it is set to");
    values.push_back(*value);
  }
  const std::optional<Circuit> again = TrySolving(solver);
  if (nominal && !(again && SameSolution(*nominal, *again))) {
    throw Error(name + " is not given in the deck, and ngspice has no value to vary; give it one");
  }
  return values[0];
}

// ngspice prints parameters with six digits only. A deck of nothing but them has it evaluate each.
std::vector<double> EvaluateParams(CircuitSolver& solver, std::span<const std::string> names) {
  if (names.empty()) return {};
  const Layout& layout = solver.circuit().layout();
  const StoredDeck deck(layout, RequireCircuit(layout));
  std::vector<std::string> known = deck.ParamNames();
  std::string text = "parameters\n" + deck.ParamLines();
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) == 0) {
      throw Error(fmt::format("{}{}: there is no such .param outside of subcircuits{}",
                              kParamPrefix, name, DidYouMean(name, known)));
    }
    text += fmt::format("{}0 {{{}}}\n", kCarrier, name);
  }
  return InCopy([&] {
    const Descriptor file = MemoryFile(text + "r1 1 0 1\n.end\n");
    solver.interpreter().Run("source", {file.Path()});
    const std::vector<Carrier> carriers = FindCarriers(layout, RequireCircuit(layout));
    std::vector<double> values(names.size());
    for (std::size_t i = 0; i < names.size(); ++i) {
      const bool evaluated = carriers.size() == names.size() && !carriers[i].values.empty();
      const std::string word = evaluated ? carriers[i].values[0] : "";
      if (std::from_chars(word.data(), word.data() + word.size(), values[i]).ec != std::errc()) {
        throw Error(fmt::format("{}{} is not a number", kParamPrefix, names[i]));
      }
    }
    return values;
  });
}

}  // namespace

std::vector<double> ReadParameterValues(CircuitSolver& solver, std::span<const std::string> names) {
  std::vector<std::string> params;
  for (const std::string& name : names) {
    if (name.starts_with(kParamPrefix)) params.push_back(name.substr(kParamPrefix.size()));
  }
  const std::vector<double> param_values = EvaluateParams(solver, params);
  if (!params.empty() && InCopy([&] {
                           return std::vector{Reloader(solver, true).DrawsRandomValues() ? 1.0
                                                                                         : 0.0};
                         })[0] != 0) {
    throw Error(fmt::format("{}{} cannot vary in a deck that draws random values", kParamPrefix,
                            params[0]));
  }

  const std::optional<Circuit> nominal = TrySolving(solver);  // This also fills in the defaults.
  std::vector<double> values;
  auto next_param = param_values.begin();
  for (const std::string& name : names) {
    if (name.starts_with(kParamPrefix)) {
      values.push_back(*next_param++);
    } else if (name == kTemperatureName) {
      values.push_back(solver.bias().task().temperature - kZeroCelsius);
    } else {
      values.push_back(ReadKnobs(solver, name, nominal));
    }
  }
  return values;
}

}  // namespace ngfault::glue
