#include "ngspice-glue/resolve/unit_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algorithms/circuit/parameter_name.h"
#include "ngspice-glue/resolve/knob_lookup.h"

namespace ngfault::glue {
namespace {

constexpr double kBinSlack = 1e-9;  // ngspice takes both edges of a bin.

}  // namespace

UnitWriter::UnitWriter(const Unit& unit, const LiveCircuit& circuit) : nominals_(unit.size()) {
  for (const PartValue& part : unit) names_.push_back(part.name);
  Bind(circuit);
  // The bins of a model keep their proportions.
  for (const Target& target : targets_) {
    if (!target.knob.of_model() || BinFamily(target.knob.instance().record->model->name).empty())
      continue;
    if (!nominals_[target.index]) nominals_[target.index] = target.knob.Read();
  }
}

bool UnitWriter::Serves(const Unit& unit) const {
  return std::ranges::equal(names_, unit, {}, {}, &PartValue::name);
}

void UnitWriter::Bind(const LiveCircuit& circuit) {
  targets_.clear();
  if (names_.empty()) return;
  const KnobLookup lookup(circuit);
  // Main values first, so that "@r1[ac]" holds beside "r1".
  for (const bool parameters : {false, true}) {
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const std::string& name = names_[i];
      if (name == kTemperatureName || name.starts_with(kParamPrefix)) continue;
      if (name.starts_with('@') != parameters) continue;
      for (const Knob& knob : lookup.Find(name)) {
        targets_.push_back({i, knob, BinOf(knob, circuit)});
      }
    }
  }
}

void UnitWriter::NoteNominals() {
  std::ranges::fill(nominals_, std::nullopt);
  for (const Target& target : targets_) {
    if (!nominals_[target.index]) nominals_[target.index] = target.knob.Read();  // The first bin's.
  }
}

void UnitWriter::Write(const Unit& unit) {
  for (Target& target : targets_) {
    if (!target.held) target.held = target.knob.Read();
  }
  for (const Target& target : targets_) {
    double value = unit[target.index].value;
    if (!Fits(target, unit)) {
      throw Error(fmt::format("{}={:g} leaves the bin of its model, and ngspice finds no other",
                              names_[target.index], value));
    }
    const double held = target.held.value_or(0);
    const double nominal = nominals_[target.index].value_or(held);
    // A default reads as 0 until the circuit is set up.
    const bool is_default = held == 0 && target.knob.of_model();
    if (held != nominal && !is_default)
      value = nominal != 0 ? value * (held / nominal) : value + held;
    target.knob.Write(value);
  }
}

std::optional<UnitWriter::Bin> UnitWriter::BinOf(const Knob& knob, const LiveCircuit& circuit) {
  const std::string side = knob.keyword();
  const LiveInstance& instance = knob.instance();
  if (knob.of_model() || (side != "w" && side != "l") ||
      BinFamily(instance.record->model->name).empty()) {
    return std::nullopt;
  }
  const auto smallest = circuit.AskModel(instance, side + "min");
  const auto largest = circuit.AskModel(instance, side + "max");
  const double held = knob.Read();
  if (!smallest || !largest || !(largest->real > 0)) return std::nullopt;
  knob.Write(1);
  double scale = knob.Read();
  knob.Write(held / scale);
  // Depending on `wnflag`, a bin limits the width of one finger.
  const auto fingers = circuit.Ask(instance, "nf");
  if (side == "w" && fingers && fingers->real > 1 && held > largest->real * (1 + kBinSlack)) {
    scale /= fingers->real;
  }
  return Bin{smallest->real / scale, largest->real / scale};
}

bool UnitWriter::Fits(const Target& target, const Unit& unit) {
  const double size = unit[target.index].value;
  return !target.bin || (size >= target.bin->smallest * (1 - kBinSlack) &&
                         size <= target.bin->largest * (1 + kBinSlack));
}

bool UnitWriter::LeavesBins(const Unit& unit) const {
  return !std::ranges::all_of(targets_, [&](const Target& target) { return Fits(target, unit); });
}

void UnitWriter::ChooseBins(const Unit& unit, const Interpreter& interpreter) const {
  for (const Target& target : targets_) {
    if (!Fits(target, unit)) target.knob.Alter(unit[target.index].value, interpreter);
  }
}

}  // namespace ngfault::glue
