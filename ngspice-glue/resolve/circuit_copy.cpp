#include "ngspice-glue/resolve/circuit_copy.h"

#include <fmt/core.h>

#include <cmath>

#include "algorithms/circuit/parameter_name.h"
#include "ngspice-glue/capture/drift_guard.h"
#include "ngspice-glue/cards/loaded_deck.h"
#include "ngspice-glue/resolve/knob_lookup.h"

namespace ngfault::glue {

CircuitCopy::CircuitCopy(CircuitSolver& solver, const Circuit& base)
    : solver_(solver), base_(base), splits_(solver.outline()) {
  if (!base.operating_point.empty() && std::isnan(base.operating_point[0])) solver.SkipBias();
}

void CircuitCopy::Add(const Edit& edit) {
  if (const std::optional<PinRef> pin = PinToSplit(edit, base_, solver_.outline())) {
    splits_.Add(*pin);
    must_reload_ = true;
  }
  edits_.push_back(edit);
}

std::vector<double> CircuitCopy::IndirectValues(const Unit& unit) const {
  std::vector<double> values;
  for (const auto& [name, value] : unit) {
    if (name.starts_with(kParamPrefix) ||
        (name == kTemperatureName && solver_.outline().uses_temper)) {
      values.push_back(value);
    }
  }
  return values;
}

void CircuitCopy::Prepare(const Unit& unit) {
  UnitWriter& writer = writer_.emplace(unit, solver_.circuit());
  if (IndirectValues(unit).empty()) return;
  Reload({});
  (void)TrySolving(solver_, [&] { writer.NoteNominals(); });
  must_reload_ = true;
}

void CircuitCopy::Reload(const Unit& unit) {
  must_reload_ = true;  // Until it has succeeded.
  if (!reloader_) reloader_.emplace(solver_, untouched_);
  for (const auto& [name, value] : unit) {
    if (name.starts_with(kParamPrefix))
      reloader_->deck().SetParam(name.substr(kParamPrefix.size()), value);
  }
  reloader_->Reload(splits_);
  applied_edits_ = 0;
  if (writer_) writer_->Bind(solver_.circuit());
  loaded_values_ = IndirectValues(unit);
  must_reload_ = false;
}

void CircuitCopy::Rewire() {
  if (applied_edits_ == edits_.size()) return;
  solver_.bias().Dismantle(solver_.circuit());
  Rewiring rewiring(solver_.circuit(), base_, solver_.outline(), splits_);
  for (; applied_edits_ < edits_.size(); ++applied_edits_) {
    std::visit([&](const auto& edit) { rewiring.Apply(edit); }, edits_[applied_edits_]);
  }
}

Circuit CircuitCopy::Solve(const Unit& unit) {
  if (!writer_) Prepare(unit);
  UnitWriter& writer = writer_.value();
  if (!writer.Serves(unit)) throw Error("the units of one job must name the same parts");

  if (must_reload_ || writer.LeavesBins(unit) || IndirectValues(unit) != loaded_values_)
    Reload(unit);
  if (writer.LeavesBins(unit)) {
    writer.ChooseBins(unit, solver_.interpreter());
    writer.Bind(solver_.circuit());
    must_reload_ = true;  // `alter` may have dropped a model, and the user's changes to it.
  }
  untouched_ = false;
  Rewire();
  for (const auto& [name, value] : unit) {
    if (name == kTemperatureName) solver_.bias().task().temperature = value + kZeroCelsius;
  }
  return solver_.Linearize(base_.frequencies, [&] { writer.Write(unit); });
}

double CircuitCopy::Ask(const std::string& name) {
  const LiveCircuit circuit = solver_.circuit();
  const KnobLookup lookup(circuit);
  const auto [owner, keyword] = SplitParameterName(name);
  const auto instance = lookup.instances().find(UserName(owner));
  const int wanted = abi::Parameter::kAskable | abi::Parameter::kReal;
  const abi::Parameter* parameter =
      instance == lookup.instances().end()
          ? nullptr
          : FindParameter(InstanceParameters(*instance->second.type), keyword, wanted);
  if (!parameter || (parameter->type & abi::Parameter::kTypeMask) != abi::Parameter::kReal) {
    return lookup.Find(name).front().Read();
  }
  if (const auto value = circuit.Ask(instance->second, keyword)) return value->real;

  // ngspice tells some currents and powers only after an analysis of its own `op`.
  const DriftGuard guard(circuit);
  const double celsius = solver_.bias().task().temperature - kZeroCelsius;
  solver_.interpreter().Run("option", {fmt::format("temp={}", celsius)});
  solver_.interpreter().Run("op");
  solver_.interpreter().Run("destroy");
  if (const auto value = circuit.Ask(instance->second, keyword)) return value->real;
  throw Error("ngspice has no value for " + name);
}

}  // namespace ngfault::glue
