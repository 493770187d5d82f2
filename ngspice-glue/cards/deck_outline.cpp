#include "ngspice-glue/cards/deck_outline.h"

#include "ngspice-glue/cards/loaded_deck.h"
#include "ngspice-glue/text.h"

namespace ngfault::glue {
namespace {

using Line = std::vector<std::string_view>;

// `header` is the .subckt line; `written` and `flat` are the X line before and after expansion.
Subcircuit Describe(const Line& header, const Line& written, const Line& flat) {
  Subcircuit subcircuit{std::string(header.at(1)), {}};
  for (std::size_t i = 1; i + 1 < header.size() && i < std::min(written.size(), flat.size()); ++i) {
    const std::string_view pin = header[i + 1];
    if (pin.starts_with("params:") || pin.find('=') != pin.npos) break;
    subcircuit.pins.push_back({std::string(pin), std::string(written[i]), std::string(flat[i])});
  }
  return subcircuit;
}

}  // namespace

DeckOutline ReadOutline(const Layout& layout, abi::LoadedCircuit& circuit) {
  DeckOutline outline;
  const std::vector<DeckLine> original = OriginalDeck(layout, circuit);
  for (std::size_t i = 1; i < original.size(); ++i) {
    const std::string_view text = original[i].text;
    if (!text.starts_with('*') && text.find("temper") != text.npos) outline.uses_temper = true;
  }

  struct Call {
    MarkedLine line;
    bool alive = false;  // A false .if turns all of its lines into comments.
  };
  std::vector<Call> stack;
  const std::vector<MarkedLine> deck = MarkInstances(layout, circuit);
  for (std::size_t i = 1; i < deck.size(); ++i) {
    const MarkedLine& line = deck[i];
    if (line.role == MarkedLine::Role::kCall) {
      stack.push_back({line});
    } else if (line.role == MarkedLine::Role::kEnd) {
      if (const auto& [call, alive] = stack.back(); alive) {
        outline.subcircuits[call.InstanceName()] =
            Describe(Words(line.written), Words(call.written), Words(call.text));
      }
      stack.pop_back();
    } else if (!line.text.starts_with('*')) {
      for (Call& call : stack) call.alive = true;
      const Line words = line.text.starts_with('q') ? Words(line.text) : Line{};
      if (words.size() > 4 && words[4] == "0")
        outline.grounded_substrates.insert(UserName(words[0]));
    }
  }
  return outline;
}

}  // namespace ngfault::glue
