// Small linear circuits for tests, with a reference solver that shares nothing with the product:
// it edits the netlist, and solves it by dense elimination in 113-bit arithmetic.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "algorithms/circuit/circuit.h"
#include "algorithms/circuit/fault.h"
#include "algorithms/circuit/tolerance.h"

namespace ngfault::testing {

// Node 0 is ground, and node n is unknown n - 1. A source's value is its AC amplitude.
struct Element {
  DeviceKind kind = DeviceKind::kResistor;
  std::string name;
  std::vector<int> nodes;
  double value = 0;
  std::vector<std::size_t> sensed = {};  // Elements.
};

struct Netlist {
  std::vector<Element> elements;

  // The kind follows from the name's first letter.
  std::size_t Add(const std::string& name, std::vector<int> nodes, double value,
                  std::vector<std::size_t> sensed = {});
  [[nodiscard]] int NodeCount() const;

  // Devices are numbered as the elements.
  [[nodiscard]] Circuit ToCircuit(std::vector<double> frequencies) const;

  [[nodiscard]] Netlist WithValues(const Unit& unit) const;
  // With the resistor of an open or a short; other defects only change values.
  [[nodiscard]] Netlist WithDefect(const Defect& defect) const;

  [[nodiscard]] Complex Voltage(const Output& output, double hertz) const;
};

[[nodiscard]] Output VoltageAt(int node, int minus = 0);

[[nodiscard]] Tolerance Percent(std::size_t device, double percent);

// An RC ladder driven at node 1, with parts r1, c1, r2, ... of 100 ohm and 1 nF. Adds 1% for each.
[[nodiscard]] Netlist TolerancedLadder(int sections, Tolerances& tolerances);

}  // namespace ngfault::testing
