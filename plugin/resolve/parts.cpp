#include "plugin/resolve/parts.h"

#include <fmt/core.h>

#include <algorithm>

#include "plugin/resolve/pattern.h"
#include "plugin/syntax/errors.h"
#include "plugin/syntax/suggest.h"

namespace ngfault::plugin {
namespace {

std::string_view Noun(DeviceKind kind) {
  switch (kind) {
    case DeviceKind::kResistor:
      return "resistor";
    case DeviceKind::kCapacitor:
      return "capacitor";
    case DeviceKind::kInductor:
      return "inductor";
    case DeviceKind::kCoupling:
      return "coupling";
    case DeviceKind::kVcvs:
    case DeviceKind::kCccs:
    case DeviceKind::kVccs:
    case DeviceKind::kCcvs:
      return "controlled source";
    case DeviceKind::kVoltageSource:
    case DeviceKind::kCurrentSource:
      return "source";
    case DeviceKind::kDiode:
      return "diode";
    case DeviceKind::kBjt:
    case DeviceKind::kJfet:
    case DeviceKind::kMosfet:
    case DeviceKind::kVdmos:
      return "transistor";
    case DeviceKind::kSubcircuit:
      return "subcircuit instance";
    case DeviceKind::kParameter:
      return "parameter";
    case DeviceKind::kOther:
      break;
  }
  return "device";
}

std::string NearParts(const Circuit& circuit, const Pattern& pattern) {
  std::vector<std::string> names;
  names.reserve(circuit.devices.size());
  for (const Device& device : circuit.devices) names.push_back(device.name);
  return DidYouMean(pattern.full_text(), names);
}

std::string AdviceOnEmptyPattern(const Circuit& circuit, std::string_view name,
                                 std::string_view scope) {
  const Pattern deeper(fmt::format("x*.{}", name), scope);
  if (std::ranges::any_of(circuit.devices,
                          [&](const Device& device) { return deeper.Matches(device.name); })) {
    return fmt::format("; a pattern does not enter subcircuits, but x*.{} does", name);
  }
  return NearParts(circuit, Pattern(name, scope));
}

void RejectOtherParameters(std::string_view name) {
  if (name.starts_with('@')) {
    throw NotAvailable(fmt::format("naming a device or model parameter ('{}')", name));
  }
  if (name.starts_with("param:")) throw NotAvailable(fmt::format("naming a .param ('{}')", name));
  if (name == "temp") throw NotAvailable("naming the temperature ('temp')");
}

}  // namespace

bool IsPassive(DeviceKind kind) {
  return kind == DeviceKind::kResistor || kind == DeviceKind::kCapacitor ||
         kind == DeviceKind::kInductor;
}

bool HasMovableValue(DeviceKind kind) {
  return IsPassive(kind) || kind == DeviceKind::kCoupling || kind == DeviceKind::kVcvs ||
         kind == DeviceKind::kCccs || kind == DeviceKind::kVccs || kind == DeviceKind::kCcvs;
}

std::string Describe(const Device& device) {
  return fmt::format("{} {}", Noun(device.kind), device.name);
}

std::size_t FindPart(const Circuit& circuit, std::string_view name, std::string_view scope) {
  const Pattern pattern(name, scope);
  const std::string full = pattern.full_text();
  for (std::size_t i = 0; i < circuit.devices.size(); ++i) {
    if (circuit.devices[i].name == full && pattern.Matches(full)) return i;
  }
  RejectOtherParameters(name);
  const std::string inside = full + ".";
  if (std::ranges::any_of(circuit.devices,
                          [&](const Device& device) { return device.name.starts_with(inside); })) {
    throw NotAvailable(fmt::format("naming a whole subcircuit instance ('{}')", name),
                       fmt::format("name its parts, as in {}.*", name));
  }
  throw Error(fmt::format("unknown part '{}'{}", scope.empty() ? name : std::string_view(full),
                          NearParts(circuit, pattern)));
}

std::vector<std::size_t> SelectParts(const Circuit& circuit, const glue::Card& card,
                                     std::span<const std::string> names, const Objection& objection,
                                     Notes& notes) {
  std::vector<std::size_t> selected;
  std::vector<bool> taken(circuit.devices.size());
  const auto select = [&](std::size_t device) {
    if (!taken[device]) selected.push_back(device);
    taken[device] = true;
  };

  std::string first_complaint;
  for (const std::string& name : names) {
    const Pattern pattern(name, card.scope);
    if (!pattern.has_wildcards()) {
      const std::size_t device = FindPart(circuit, name, card.scope);
      if (const auto reason = objection(circuit.devices[device])) throw Error(*reason);
      select(device);
      continue;
    }

    RejectOtherParameters(name);
    bool any = false;
    std::optional<std::string> skipped;
    for (std::size_t device = 0; device < circuit.devices.size(); ++device) {
      if (!pattern.Matches(circuit.devices[device].name)) continue;
      const auto reason = objection(circuit.devices[device]);
      if (!reason) {
        select(device);
        any = true;
      } else if (!skipped) {
        skipped = reason;
      }
    }
    if (any) continue;
    const std::string complaint =
        skipped ? fmt::format("'{}' matches no part that this card applies to: {}", name, *skipped)
                : fmt::format("'{}' matches no part", name);
    notes.Add(card, complaint);
    if (first_complaint.empty()) {
      first_complaint =
          complaint + (skipped ? "" : AdviceOnEmptyPattern(circuit, name, card.scope));
    }
  }
  if (selected.empty()) throw Error(first_complaint);
  return selected;
}

}  // namespace ngfault::plugin
