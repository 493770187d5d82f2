// Writes a unit's main values and its instance and model parameters into ngspice's circuit.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "algorithms/circuit/tolerance.h"
#include "ngspice-glue/attach/interpreter.h"
#include "ngspice-glue/resolve/knob.h"

namespace ngfault::glue {

class UnitWriter {
 public:
  // Serves units that name the same parts as `unit`. Throws Error for a name that is unknown.
  UnitWriter(const Unit& unit, const LiveCircuit& circuit);

  [[nodiscard]] bool Serves(const Unit& unit) const;
  // Call this whenever the circuit has been parsed again.
  void Bind(const LiveCircuit& circuit);

  // Notes what the circuit holds. Where a later one holds more or less, values move in proportion.
  void NoteNominals();
  // Throws Error if ngspice refuses a value, or if a transistor's size has left its model's bin.
  void Write(const Unit& unit);

  // Whether some transistor needs another bin of its model for these values.
  [[nodiscard]] bool LeavesBins(const Unit& unit) const;
  // Has `alter` move those transistors. Bind() must follow.
  void ChooseBins(const Unit& unit, const Interpreter& interpreter) const;

 private:
  // The sizes that a model's bin allows, in the units of the netlist.
  struct Bin {
    double smallest = 0;
    double largest = 0;
  };
  struct Target {
    std::size_t index = 0;  // Into the unit.
    Knob knob;
    std::optional<Bin> bin;
    std::optional<double> held{};  // Before the first Write().
  };

  [[nodiscard]] static std::optional<Bin> BinOf(const Knob& knob, const LiveCircuit& circuit);
  [[nodiscard]] static bool Fits(const Target& target, const Unit& unit);

  std::vector<std::string> names_;
  std::vector<Target> targets_;
  std::vector<std::optional<double>> nominals_;  // By name; none for a value that stands alone.
};

}  // namespace ngfault::glue
