#include "ngspice-glue/cards/deck_outline.h"

#include <unordered_map>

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

// An instance's lines stand between its call and its .ends, both made comments. Their line numbers
// lead back to the deck as it was.
DeckOutline ReadOutline(const Layout& layout, abi::LoadedCircuit& circuit) {
  DeckOutline outline;
  std::unordered_map<int, std::string_view> calls;
  std::unordered_map<int, std::string_view> headers;  // By the number of the .ends line.
  std::vector<std::string_view> open_headers;
  const std::vector<DeckLine> original = OriginalDeck(layout, circuit);
  for (std::size_t i = 1; i < original.size(); ++i) {
    const auto& [number, text] = original[i];
    if (text.starts_with('*')) continue;
    if (text.find("temper") != text.npos) outline.uses_temper = true;
    if (StartsWith(text, "x")) calls[number] = text;
    if (StartsWith(text, ".subckt")) open_headers.push_back(text);
    if (StartsWith(text, ".ends") && !open_headers.empty()) {
      headers[number] = open_headers.back();
      open_headers.pop_back();
    }
  }

  struct Call {
    DeckLine line;
    bool alive = false;  // A false .if turns all of its lines into comments.
  };
  std::vector<Call> stack;
  const std::vector<DeckLine> deck = ExpandedDeck(layout, circuit);
  for (std::size_t i = 1; i < deck.size(); ++i) {
    const auto& [number, text] = deck[i];
    if (!text.starts_with('*')) {
      for (Call& call : stack) call.alive = true;
      const Line words = text.starts_with('q') ? Words(text) : Line{};
      if (words.size() > 4 && words[4] == "0")
        outline.grounded_substrates.insert(UserName(words[0]));
    } else if (calls.contains(number)) {
      stack.push_back({deck[i]});
    } else if (text.starts_with("*ends") && headers.contains(number) && !stack.empty()) {
      if (const auto& [call, alive] = stack.back(); alive) {
        const Line flat = Words(call.text);
        outline.subcircuits[UserName(std::string(1, 'x').append(flat[0].substr(1)))] =
            Describe(Words(headers[number]), Words(calls[call.number]), flat);
      }
      stack.pop_back();
    }
  }
  return outline;
}

}  // namespace ngfault::glue
