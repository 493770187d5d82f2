#include "plugin/resolve/faults.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <unordered_map>
#include <utility>

#include "plugin/resolve/nodes.h"
#include "plugin/resolve/parts.h"
#include "plugin/resolve/pattern.h"
#include "plugin/resolve/tolerances.h"
#include "plugin/syntax/errors.h"
#include "plugin/syntax/fault_card.h"

namespace ngfault::plugin {
namespace {

class FaultList {
 public:
  // `identity` is the same for all spellings of one fault.
  void Add(std::string identity, Fault fault) {
    const auto [place, is_new] = places_.try_emplace(std::move(identity), faults_.size());
    if (is_new) {
      faults_.push_back(std::move(fault));
    } else {
      faults_[place->second] = std::move(fault);
    }
  }

  [[nodiscard]] std::vector<Fault> Take() && { return std::move(faults_); }

 private:
  std::vector<Fault> faults_;
  std::unordered_map<std::string, std::size_t> places_;
};

std::string Identity(const FaultKind& kind) {
  if (const auto* value = std::get_if<FaultKind::Value>(&kind.change)) {
    const double to = value->to.value_or(value->from);
    return fmt::format("value {} {} {} {}", value->relative, value->to.has_value(),
                       std::min(value->from, to), std::max(value->from, to));
  }
  if (const auto* widen = std::get_if<FaultKind::Widen>(&kind.change)) {
    return fmt::format("tol {} {}", widen->own.relative, widen->own.above);
  }
  return kind.label;
}

std::optional<std::string> ObjectTo(const FaultKind& kind, const Device& device) {
  const bool wiring = std::holds_alternative<FaultKind::Open>(kind.change) ||
                      std::holds_alternative<FaultKind::Short>(kind.change);
  const bool source =
      device.kind == DeviceKind::kVoltageSource || device.kind == DeviceKind::kCurrentSource;
  if (wiring && device.kind == DeviceKind::kCoupling) {
    return fmt::format("{} has no terminals to {}; it takes faults of its value, such as -50%",
                       Describe(device), kind.label);
  }
  if (HasMovableValue(device.kind) || (wiring && source)) return std::nullopt;
  return NotAvailable(fmt::format("the fault '{}' on {}", kind.label, Describe(device))).what();
}

Defect ValueDefect(std::size_t index, const Device& device, const FaultKind::Value& change,
                   std::string_view label) {
  const auto apply = [&](double amount) {
    return change.relative ? device.value + device.value * amount : amount;
  };
  const double from = apply(change.from);
  const double to = apply(change.to.value_or(change.from));
  const double lo = std::min(from, to);
  const double hi = std::max(from, to);
  if (!std::isfinite(lo) || !std::isfinite(hi)) {
    throw Error(fmt::format("'{}' takes {} out of range", label, Describe(device)));
  }
  const bool reaches_zero = device.value > 0 ? lo <= 0 : device.value < 0 && hi >= 0;
  if (IsPassive(device.kind) && reaches_zero) {
    throw Error(
        fmt::format("'{}' takes {} to zero or beyond; use open or short", label, Describe(device)));
  }
  if (change.to) return ValueRange{.device = index, .lo = lo, .hi = hi};
  return MovedValue{.device = index, .value = from};
}

Fault PartFault(const Circuit& circuit, std::size_t index, const FaultKind& kind,
                const FaultCard& card) {
  const Device& device = circuit.devices[index];
  Fault fault{.name = device.name + ":" + kind.label, .weight = card.weight, .defect = {}};
  if (const auto* value = std::get_if<FaultKind::Value>(&kind.change)) {
    fault.defect = ValueDefect(index, device, *value, kind.label);
  } else if (const auto* widen = std::get_if<FaultKind::Widen>(&kind.change)) {
    if (device.value != 0) RequireAwayFromZero(device, widen->own, Spread{});
    fault.defect = WidenedTolerance{.device = index, .own = widen->own};
  } else if (std::holds_alternative<FaultKind::Open>(kind.change)) {
    fault.defect = Open{.device = index, .terminal = 0, .resistance = card.ropen};
  } else {
    fault.defect =
        Short{.a = device.terminals.at(0), .b = device.terminals.at(1), .resistance = card.rshort};
  }
  return fault;
}

void AddBridge(const Circuit& circuit, const std::array<std::string, 2>& nodes,
               std::string_view scope, const FaultCard& card, FaultList& list) {
  const Unknown a = FindNode(circuit, nodes[0], scope);
  const Unknown b = FindNode(circuit, nodes[1], scope);
  if (a == b) throw Error(fmt::format("'{}' and '{}' are the same node", nodes[0], nodes[1]));
  list.Add(fmt::format("bridge {} {}", std::min(a, b), std::max(a, b)),
           {.name = fmt::format("bridge:{}-{}", NodeName(circuit, a), NodeName(circuit, b)),
            .weight = card.weight,
            .defect = Short{.a = a, .b = b, .resistance = card.rshort}});
}

void AddPartFaults(const Circuit& circuit, const glue::Card& source, const FaultCard& card,
                   FaultList& list, Notes& notes) {
  // A part named in full must take every kind. One that a pattern finds gets those that it can.
  for (const std::string& name : card.parts) {
    if (Pattern(name, source.scope).has_wildcards()) continue;
    const Device& device = circuit.devices[FindPart(circuit, name, source.scope)];
    for (const FaultKind& kind : card.kinds) {
      if (const auto reason = ObjectTo(kind, device)) throw Error(*reason);
    }
  }
  const auto takes_none = [&](const Device& device) -> std::optional<std::string> {
    for (const FaultKind& kind : card.kinds) {
      if (!ObjectTo(kind, device)) return std::nullopt;
    }
    return ObjectTo(card.kinds.front(), device);
  };
  for (const std::size_t index : SelectParts(circuit, source, card.parts, takes_none, notes)) {
    for (const FaultKind& kind : card.kinds) {
      if (ObjectTo(kind, circuit.devices[index])) continue;
      list.Add(fmt::format("{} {}", index, Identity(kind)), PartFault(circuit, index, kind, card));
    }
  }
}

}  // namespace

std::vector<Fault> ResolveFaults(const Circuit& circuit, std::span<const glue::Card> declarations,
                                 Notes& notes) {
  FaultList list;
  for (const glue::Card& source : declarations) {
    if (source.name != "fault") continue;
    Blaming(source, [&] {
      const FaultCard card = ParseFaultCard(source.arguments);
      if (card.bridge) {
        AddBridge(circuit, *card.bridge, source.scope, card, list);
      } else {
        AddPartFaults(circuit, source, card, list, notes);
      }
    });
  }
  return std::move(list).Take();
}

std::vector<Fault> DefaultFaults(const Circuit& circuit) {
  const FaultCard card = ParseFaultCard("* open short");
  std::vector<Fault> faults;
  for (std::size_t index = 0; index < circuit.devices.size(); ++index) {
    const Device& device = circuit.devices[index];
    if (!IsPassive(device.kind) || !IsTopLevel(device.name)) continue;
    for (const FaultKind& kind : card.kinds)
      faults.push_back(PartFault(circuit, index, kind, card));
  }
  return faults;
}

}  // namespace ngfault::plugin
