// Has ngspice find the current circuit's operating point, and reads the linearized circuit.
#pragma once

#include <span>
#include <string>

#include "ngspice-glue/attach/interpreter.h"
#include "ngspice-glue/attach/layout.h"
#include "ngspice-glue/capture/child_process.h"
#include "ngspice-glue/capture/live_circuit.h"
#include "ngspice-glue/capture/snapshot.h"

namespace ngfault::glue {

// For use in a ChildProcess only, after IsolateNgspice(). Solve() may be called any number of
// times, also after it has thrown; it sees whatever was altered, added or reloaded in between.
class CircuitSolver {
 public:
  CircuitSolver(const Layout& layout, const Interpreter& interpreter, const ChildLink& link);

  // Throws Error, with ngspice's own words, if there is no operating point or no AC solution.
  [[nodiscard]] Snapshot Solve(std::span<const double> frequencies);

  // The current circuit. `reset` and `source` make a new one.
  [[nodiscard]] LiveCircuit circuit() const;
  // For `alter`, `altermod`, `alterparam`, `reset` and the like.
  [[nodiscard]] const Interpreter& interpreter() const { return interpreter_; }

 private:
  void Prepare();
  // Returns what ngspice printed.
  std::string RunAc(double frequency);

  const Layout& layout_;
  const Interpreter& interpreter_;
  const ChildLink& link_;
};

// Throws Error unless there is a current circuit that ngspice has parsed.
[[nodiscard]] abi::LoadedCircuit& RequireCircuit(const Layout& layout);

// Throws Error if the circuit has no one operating point for all frequencies.
void RejectFrequencyDependentBias(const Layout& layout, abi::LoadedCircuit& circuit);

}  // namespace ngfault::glue
