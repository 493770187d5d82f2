#include "ngspice-glue/cards/frequency_dependence.h"

#include <fmt/core.h>

#include "ngspice-glue/cards/loaded_deck.h"
#include "ngspice-glue/text.h"

namespace ngfault::glue {
namespace {

bool UsesHertz(std::string_view line) {
  constexpr std::string_view kName = "hertz";
  for (auto at = line.find(kName, line.find('=')); at != line.npos; at = line.find(kName, at + 1)) {
    const std::size_t end = at + kName.size();
    const bool is_node = line.substr(0, at).ends_with("v(") || line[at - 1] == '.';
    if (!is_node && !IsNameCharacter(line[at - 1]) &&
        (end == line.size() || !IsNameCharacter(line[end]))) {
      return true;
    }
  }
  return false;
}

}  // namespace

void RejectFrequencyDependentBias(const Layout& layout, abi::LoadedCircuit& circuit) {
  const std::vector<DeckLine> deck = ExpandedDeck(layout, circuit);
  for (std::size_t i = 1; i < deck.size(); ++i) {
    std::string_view line = deck[i].text;
    if (line.starts_with('b') && UsesHertz(line)) {
      throw Error(fmt::format(
          "{} depends on 'hertz', for which ngspice finds a new operating point at each frequency; "
          "that is not supported (an s_xfer block is)",
          UserName(TakeWord(line))));
    }
  }
}

}  // namespace ngfault::glue
