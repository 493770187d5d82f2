#include "ngspice-glue/resolve/stored_deck.h"

#include <fmt/format.h>

#include <cstdlib>
#include <cstring>
#include <utility>

#include "ngspice-glue/text.h"

namespace ngfault::glue {
namespace {

void Replace(char*& line, const std::string& text) {
  std::free(std::exchange(line, strdup(text.c_str())));
}

}  // namespace

StoredDeck::StoredDeck(const Layout& layout, abi::LoadedCircuit& circuit) {
  void* card = abi::Field<void*>(&circuit, layout.stored_deck);
  if (!card) throw Error("ngspice has not kept this circuit's deck; source it again");
  int depth = 0;
  while ((card = abi::Field<void*>(card, layout.card_next))) {
    char*& line = abi::Field<char*>(card, layout.card_text);
    std::string_view text = line;
    const std::string_view first = TakeWord(text);
    if (first == ".subckt") ++depth;
    if (first == ".ends") --depth;
    if (first.starts_with('x')) calls_.push_back(&line);
    if (first.starts_with(".para") && depth == 0) {
      params_.emplace_back(Trim(text.substr(0, text.find('='))), &line);
    }
  }
}

std::string StoredDeck::ParamLines() const {
  std::string lines;
  for (const auto& [name, line] : params_) lines += fmt::format("{}\n", *line);
  return lines;
}

std::vector<std::string> StoredDeck::ParamNames() const {
  std::vector<std::string> names;
  names.reserve(params_.size());
  for (const auto& [name, line] : params_) names.push_back(name);
  return names;
}

void StoredDeck::SetParam(const std::string& name, double value) {
  bool found = false;
  for (const auto& [defined, line] : params_) {
    if (defined != name) continue;
    Replace(*line, fmt::format(".param {}={}", name, value));
    found = true;
  }
  if (!found) throw Error(fmt::format("there is no .param {} outside of subcircuits", name));
}

void StoredDeck::MovePin(std::string_view name, const Subcircuit& like, std::size_t pin,
                         std::string_view node) {
  bool found = false;
  const std::size_t last = like.pins.size() + 1;
  for (char** line : calls_) {
    if (!std::string_view(*line).starts_with(name)) continue;
    std::vector<std::string_view> words = Words(*line);
    if (words[0] != name || words.size() <= last || words[last] != like.definition) continue;
    words[pin + 1] = node;
    Replace(*line, fmt::format("{}", fmt::join(words, " ")));
    found = true;
  }
  if (!found) throw Error(fmt::format("the line of {} was not found in the deck", name));
}

}  // namespace ngfault::glue
