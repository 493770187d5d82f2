#include "ngspice-glue/cards/loaded_deck.h"

#include <fmt/format.h>

#include <charconv>
#include <unordered_set>

#include "ngspice-glue/attach/memory_map.h"
#include "ngspice-glue/cards/card_filter.h"
#include "ngspice-glue/text.h"

namespace ngfault::glue {
namespace {

std::vector<DeckLine> ReadDeck(const Layout& layout, const MemoryMap& memory,
                               abi::LoadedCircuit& circuit, std::size_t field) {
  std::vector<DeckLine> lines;
  for (auto card = memory.Read<void*>(&circuit, field); card != nullptr;
       card = memory.Read<void*>(*card, layout.card_next)) {
    const auto number = card ? memory.Read<int>(*card) : std::nullopt;
    const auto pointer = card ? memory.Read<char*>(*card, layout.card_text) : std::nullopt;
    const auto text = pointer ? memory.Text(*pointer) : std::nullopt;
    if (!number || !text) throw LayoutError("the lines of the deck cannot be read");
    lines.push_back({*number, *text});
  }
  return lines;
}

// ngspice writes 5 as 5.000000000000000e+00, which would end up in the names of faults.
std::string Shorten(std::string_view word) {
  double value = 0;
  const char* end = word.data() + word.size();
  if (std::from_chars(word.data(), end, value).ptr != end) return std::string(word);
  return fmt::format("{}", value);
}

}  // namespace

std::vector<DeckLine> ExpandedDeck(const Layout& layout, abi::LoadedCircuit& circuit) {
  return ReadDeck(layout, MemoryMap(), circuit, layout.expanded_deck);
}

std::vector<DeckLine> OriginalDeck(const Layout& layout, abi::LoadedCircuit& circuit) {
  return ReadDeck(layout, MemoryMap(), circuit, layout.original_deck);
}

std::vector<Carrier> FindCarriers(const Layout& layout, abi::LoadedCircuit& circuit) {
  // Each instance's lines stand between its call and its .ends, both made comments by a `*` in
  // place of their first letter. The deck as it was before tells these from real comments.
  const MemoryMap memory;
  std::unordered_set<int> calls;
  std::unordered_set<int> ends;
  for (const DeckLine& line : ReadDeck(layout, memory, circuit, layout.original_deck)) {
    if (StartsWith(line.text, "x")) calls.insert(line.number);
    if (StartsWith(line.text, ".ends")) ends.insert(line.number);
  }

  std::vector<Carrier> carriers;
  std::vector<std::string> scopes{""};
  const std::vector<DeckLine> deck = ReadDeck(layout, memory, circuit, layout.expanded_deck);
  for (const DeckLine& line : deck) {
    std::string_view text = line.text;
    if (&line == &deck.front() && !text.starts_with(kCarrier)) continue;  // The title.
    if (text.starts_with(kCarrier)) {
      text.remove_prefix(kCarrier.size());
      Carrier carrier;
      const std::string_view id = TakeWord(text);
      if (std::from_chars(id.data(), id.data() + id.size(), carrier.id).ec != std::errc()) continue;
      carrier.scope = scopes.back();
      while (!Trim(text).empty()) carrier.values.push_back(Shorten(TakeWord(text)));
      carriers.push_back(std::move(carrier));
    } else if (text.starts_with('*') && calls.contains(line.number)) {
      scopes.push_back(UserName(fmt::format("x{}", TakeWord(text).substr(1))));
    } else if (text.starts_with("*ends") && ends.contains(line.number) && scopes.size() > 1) {
      scopes.pop_back();
    }
  }
  return carriers;
}

std::string UserName(std::string_view instance) {
  return Lower(instance.substr(instance.size() > 2 && instance.substr(1, 2) == ".x" ? 2 : 0));
}

}  // namespace ngfault::glue
