#include "plugin/resolve/tolerances.h"

#include <fmt/core.h>

#include <cmath>
#include <map>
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

std::optional<std::string> ObjectToTolerance(const Device& device, bool /*is_named_in_full*/) {
  return ObjectToMoving(device);
}

bool IsPercentage(const Spread& spread) { return spread.relative && spread.below != spread.above; }

bool Moves(const Spread& spread, double value) {
  return spread.below != spread.above && (!spread.relative || value != 0);
}

double ReachTowardZero(const Spread& spread, double value) {
  if (spread.relative) return -spread.below * std::abs(value);
  return value < 0 ? spread.above : -spread.below;
}

}  // namespace

void CheckSpreads(const Device& device, const Spread& own, const Spread& lot) {
  CheckTemperature(device, IsPercentage(own) || IsPercentage(lot),
                   device.value + own.below + lot.below);
  const double reach = ReachTowardZero(own, device.value) + ReachTowardZero(lot, device.value);
  if (IsPassive(device.kind) && reach >= std::abs(device.value)) {
    throw Error(
        fmt::format("a tolerance must be less than 100%, but {:g} takes {} from {:g} to zero",
                    reach, Describe(device), device.value));
  }
}

Tolerances ResolveTolerances(PartSelector& parts, std::span<const glue::Card> declarations,
                             Notes& notes) {
  std::vector<Declared> cards;
  std::map<std::size_t, std::size_t> winners;  // By device.
  for (const glue::Card& source : declarations) {
    if (source.name != "tol") continue;
    Blaming(source, [&] {
      cards.push_back({&source, ParseTolCard(source.arguments), std::nullopt});
      for (const std::size_t device :
           parts.Select(source, cards.back().card.parts, ObjectToTolerance, notes)) {
        winners[device] = cards.size() - 1;
      }
    });
  }

  Tolerances tolerances;
  for (const auto& [i, winner] : winners) {
    Declared& declared = cards[winner];
    const Device& device = parts.circuit().devices[i];
    const Spread lot = declared.card.lot.value_or(Spread{});
    if (!Moves(declared.card.own, device.value) && !Moves(lot, device.value)) {
      if (device.kind == DeviceKind::kParameter &&
          (IsPercentage(declared.card.own) || IsPercentage(lot))) {
        notes.Add(*declared.source, device.name + " is 0, so a percentage does not move it");
      }
      continue;
    }
    Blaming(*declared.source, [&] { CheckSpreads(device, declared.card.own, lot); });
    if (declared.card.lot && !declared.lot) {
      declared.lot = tolerances.lots.size();
      tolerances.lots.push_back(lot);
    }
    tolerances.parts.push_back({.device = i, .own = declared.card.own, .lot = declared.lot});
  }
  return tolerances;
}

}  // namespace ngfault::plugin
