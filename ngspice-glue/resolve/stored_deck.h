// Edits the deck that `reset` parses again. For use in a child only.
//
// ngspice has already put it into lower case, joined its lines and given each .param a line.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "ngspice-glue/attach/layout.h"
#include "ngspice-glue/cards/deck_outline.h"

namespace ngfault::glue {

// Stays valid across `reset`.
class StoredDeck {
 public:
  StoredDeck(const Layout& layout, abi::LoadedCircuit& circuit);

  // The .param lines outside of all subcircuits, and the names that they define.
  [[nodiscard]] std::string ParamLines() const;
  [[nodiscard]] std::vector<std::string> ParamNames() const;
  void SetParam(const std::string& name, double value);

  // Puts a pin on `node`, in every X line with this name that calls what `like` calls.
  void MovePin(std::string_view name, const Subcircuit& like, std::size_t pin,
               std::string_view node);

 private:
  std::vector<char**> calls_;
  std::vector<std::pair<std::string, char**>> params_;  // In deck order; a name may repeat.
};

}  // namespace ngfault::glue
