#include "plugin/resolve/tolerances.h"

#include <fmt/core.h>

#include <cmath>
#include <optional>
#include <vector>

#include "plugin/resolve/parts.h"
#include "plugin/syntax/errors.h"
#include "plugin/syntax/tol_card.h"

namespace ngfault::plugin {
namespace {

struct Declared {
  const glue::Card* source = nullptr;
  TolCard card;
  std::optional<std::size_t> lot;  // Numbered once a part is left in it.
};

std::optional<std::string> ObjectToTolerance(const Device& device) {
  if (HasMovableValue(device.kind)) return std::nullopt;
  return NotAvailable("a tolerance on " + Describe(device), "R, C, L, K, E, F, G and H take one")
      .what();
}

bool Moves(const Spread& spread, double value) {
  return spread.below != spread.above && (!spread.relative || value != 0);
}

double ReachTowardZero(const Spread& spread, double value) {
  if (spread.relative) return -spread.below * std::abs(value);
  return value < 0 ? spread.above : -spread.below;
}

}  // namespace

void RequireAwayFromZero(const Device& device, const Spread& own, const Spread& lot) {
  const double reach = ReachTowardZero(own, device.value) + ReachTowardZero(lot, device.value);
  if (IsPassive(device.kind) && reach >= std::abs(device.value)) {
    throw Error(
        fmt::format("a tolerance must be less than 100%, but {:g} takes {} from {:g} to zero",
                    reach, Describe(device), device.value));
  }
}

Tolerances ResolveTolerances(const Circuit& circuit, std::span<const glue::Card> declarations,
                             Notes& notes) {
  std::vector<Declared> cards;
  std::vector<std::optional<std::size_t>> winners(circuit.devices.size());
  for (const glue::Card& source : declarations) {
    if (source.name != "tol") continue;
    Blaming(source, [&] {
      cards.push_back({&source, ParseTolCard(source.arguments), std::nullopt});
      for (const std::size_t device :
           SelectParts(circuit, source, cards.back().card.parts, ObjectToTolerance, notes)) {
        winners[device] = cards.size() - 1;
      }
    });
  }

  Tolerances tolerances;
  for (std::size_t i = 0; i < winners.size(); ++i) {
    const std::optional<std::size_t> winner = winners[i];
    if (!winner) continue;
    Declared& declared = cards[*winner];
    const Device& device = circuit.devices[i];
    const Spread lot = declared.card.lot.value_or(Spread{});
    if (!Moves(declared.card.own, device.value) && !Moves(lot, device.value)) continue;
    Blaming(*declared.source, [&] { RequireAwayFromZero(device, declared.card.own, lot); });
    if (declared.card.lot && !declared.lot) {
      declared.lot = tolerances.lots.size();
      tolerances.lots.push_back(lot);
    }
    tolerances.parts.push_back({.device = i, .own = declared.card.own, .lot = declared.lot});
  }
  return tolerances;
}

}  // namespace ngfault::plugin
