// Gives pins of subcircuit instances nodes of their own.
//
// Only ngspice's parser knows all that hangs on a pin, so the X line is edited and parsed again.
// That line may stand in a subcircuit with other instances. For those, the new name is made to
// mean the old node while ngspice creates the nodes.
#pragma once

#include <cstddef>
#include <functional>
#include <set>
#include <string>
#include <utility>

#include "ngspice-glue/attach/layout.h"
#include "ngspice-glue/cards/deck_outline.h"
#include "ngspice-glue/resolve/stored_deck.h"

namespace ngfault::glue {

struct PinRef {
  std::string instance;
  std::size_t index = 0;  // Into Subcircuit::pins.

  auto operator<=>(const PinRef&) const = default;
};

class PinSplits {
 public:
  explicit PinSplits(const DeckOutline& outline) : outline_(outline) {}

  void Add(const PinRef& pin) { pins_.insert(pin); }

  // The nodes on the two sides of a split.
  [[nodiscard]] static std::string InnerNode(const PinRef& pin);
  [[nodiscard]] std::string OuterNode(const PinRef& pin) const;

  // Edits `deck`, and calls `parse` to load it.
  void Load(const Layout& layout, StoredDeck& deck, const std::function<void()>& parse) const;

 private:
  const DeckOutline& outline_;
  std::set<PinRef> pins_;
};

}  // namespace ngfault::glue
