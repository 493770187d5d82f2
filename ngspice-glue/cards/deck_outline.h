// What the deck says that ngspice's flat circuit no longer knows.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "ngspice-glue/attach/layout.h"

namespace ngfault::glue {

// One instance of a subcircuit.
struct Subcircuit {
  struct Pin {
    std::string name;     // On the .subckt line.
    std::string written;  // Its node on the X line.
    std::string node;     // That node in the flat circuit.
  };
  std::string definition;
  std::vector<Pin> pins;
};

struct DeckOutline {
  std::map<std::string, Subcircuit> subcircuits;  // By name: "x1", "x1.x2".
  std::set<std::string> grounded_substrates;      // The BJTs whose line names node 0 for it.
  bool uses_temper = false;
};

[[nodiscard]] DeckOutline ReadOutline(const Layout& layout, abi::LoadedCircuit& circuit);

}  // namespace ngfault::glue
