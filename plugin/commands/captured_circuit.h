// How every analysis begins: with the current circuit, and what its cards declare.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "algorithms/circuit/tolerance.h"
#include "ngspice-glue/host.h"
#include "plugin/resolve/notes.h"
#include "plugin/resolve/part_selector.h"

namespace ngfault::plugin {

struct CapturedCircuit {
  CapturedCircuit(glue::Host& host, std::span<const double> frequencies);
  CapturedCircuit(const CapturedCircuit&) = delete;
  CapturedCircuit& operator=(const CapturedCircuit&) = delete;

  [[nodiscard]] Tolerances DeclaredTolerances();
  // Ends the planning: throws Error if a sweep has no AC source, and prints the notes.
  void Conclude(glue::Host& host, bool quiet) const;

  const std::vector<glue::Card> declarations;
  Circuit circuit;
  PartSelector parts;
  Notes notes;
};

// The file that holds `card`. A command has none, but its circuit's cards may. Else empty.
[[nodiscard]] std::string DeckOf(glue::Host& host, const glue::Card& card);

void PrintWarnings(glue::Host& host, const glue::Card& card, std::span<const std::string> warnings);

}  // namespace ngfault::plugin
