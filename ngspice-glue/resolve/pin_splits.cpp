#include "ngspice-glue/resolve/pin_splits.h"

#include <fmt/format.h>

#include <cstring>
#include <map>

#include "ngspice-glue/attach/override.h"
#include "ngspice-glue/capture/live_circuit.h"

namespace ngfault::glue {
namespace {

// "x1." and "x2" of "x1.x2". The name of an instance may itself hold dots.
std::pair<std::string, std::string> ScopeAndName(const std::string& instance) {
  const std::size_t start = instance.rfind(".x") + 1;
  return {instance.substr(0, start), instance.substr(start)};
}

// ngspice passes NewNode() no context.
struct Naming {
  const Layout& layout;
  int (*new_node)(abi::Ckt*, abi::Node**, char*);
  std::map<std::string, std::string> aliases;
  std::map<std::string, abi::Node*> nodes;
};
Naming* naming = nullptr;

int NewNode(abi::Ckt* ckt, abi::Node** node, char* name) noexcept {
  if (const auto alias = naming->aliases.find(name); alias != naming->aliases.end()) {
    name = strdup(alias->second.c_str());  // The node keeps it.
  }
  abi::Node*& known = naming->nodes[name];
  if (std::strcmp(name, "0") == 0) known = LiveCircuit(naming->layout, ckt).first_node();
  const int status = known ? 0 : naming->new_node(ckt, &known, name);
  if (node) *node = known;
  return status;
}

}  // namespace

std::string PinSplits::InnerNode(const PinRef& pin) {
  const auto [scope, name] = ScopeAndName(pin.instance);
  return fmt::format("{}ngfault_{}_pin{}", scope, name, pin.index);
}

std::string PinSplits::OuterNode(const PinRef& pin) const {
  const Subcircuit::Pin& own = outline_.subcircuits.at(pin.instance).pins[pin.index];
  const std::string scope = ScopeAndName(pin.instance).first;
  const auto parent = outline_.subcircuits.find(scope.substr(0, scope.size() - 1));
  if (parent == outline_.subcircuits.end()) return own.node;
  // It may hang on a pin of the instance around it, which may be split too.
  for (std::size_t i = 0; i < parent->second.pins.size(); ++i) {
    const Subcircuit::Pin& outer = parent->second.pins[i];
    if (outer.name != own.written || outer.node != own.node) continue;
    const PinRef through{parent->first, i};
    return pins_.contains(through) ? InnerNode(through) : OuterNode(through);
  }
  return own.node;
}

void PinSplits::Load(const Layout& layout, StoredDeck& deck,
                     const std::function<void()>& parse) const {
  if (pins_.empty()) return parse();
  Naming names{layout, layout.simulator->new_node, {}, {}};
  for (const PinRef& pin : pins_) {
    const std::string name = ScopeAndName(pin.instance).second;
    const Subcircuit& split = outline_.subcircuits.at(pin.instance);
    deck.MovePin(name, split, pin.index, InnerNode({name, pin.index}));
    for (const auto& [instance, other] : outline_.subcircuits) {
      if (other.definition != split.definition || other.pins.size() != split.pins.size()) continue;
      const PinRef same{instance, pin.index};
      if (ScopeAndName(instance).second == name && !pins_.contains(same)) {
        names.aliases[InnerNode(same)] = OuterNode(same);
      }
    }
  }
  const Override context(naming, &names);
  const Override hook(layout.simulator->new_node, NewNode);
  parse();
}

}  // namespace ngfault::glue
