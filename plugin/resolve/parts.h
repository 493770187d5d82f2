// From the names on a card to the devices of a circuit.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "algorithms/circuit/circuit.h"
#include "ngspice-glue/host.h"
#include "plugin/resolve/notes.h"

namespace ngfault::plugin {

// R, C or L: a part whose value may not reach zero.
[[nodiscard]] bool IsPassive(DeviceKind kind);
// Whether tolerances and faults can move its main value.
[[nodiscard]] bool HasMovableValue(DeviceKind kind);
// "resistor r1".
[[nodiscard]] std::string Describe(const Device& device);

// The device with this name, which has no wildcards. Throws Error with near matches.
[[nodiscard]] std::size_t FindPart(const Circuit& circuit, std::string_view name,
                                   std::string_view scope);

// Why a device cannot take what a card asks of it, or nothing if it can.
using Objection = std::function<std::optional<std::string>(const Device&)>;

// The devices that `names` select, each once, in the order of the names.
//
// A pattern skips the devices that meet with an objection, and if none is left earns a note. An
// objection to a device named in full, an unknown name, and a card that selects nothing are Errors.
[[nodiscard]] std::vector<std::size_t> SelectParts(const Circuit& circuit, const glue::Card& card,
                                                   std::span<const std::string> names,
                                                   const Objection& objection, Notes& notes);

}  // namespace ngfault::plugin
