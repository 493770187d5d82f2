#include "plugin/commands/captured_circuit.h"

#include <fmt/core.h>

#include "plugin/resolve/nodes.h"
#include "plugin/resolve/tolerances.h"

namespace ngfault::plugin {

CapturedCircuit::CapturedCircuit(glue::Host& host, std::span<const double> frequencies)
    : declarations(host.Declarations()), circuit(host.Capture(frequencies)), parts(circuit, host) {}

Tolerances CapturedCircuit::DeclaredTolerances() {
  return ResolveTolerances(parts, declarations, notes);
}

void CapturedCircuit::Conclude(glue::Host& host, bool quiet) const {
  if (!circuit.frequencies.empty()) RequireAcSource(circuit);
  if (!quiet) notes.Print(host);
}

std::string DeckOf(glue::Host& host, const glue::Card& card) {
  if (!card.file.empty()) return card.file;
  const std::vector<glue::Card> declarations = host.Declarations();
  return declarations.empty() ? "" : declarations.front().file;
}

void PrintWarnings(glue::Host& host, const glue::Card& card,
                   std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) {
    host.PrintDiagnostic(fmt::format("ngfault: warning: {}: {}\n", card.name, warning));
  }
}

}  // namespace ngfault::plugin
