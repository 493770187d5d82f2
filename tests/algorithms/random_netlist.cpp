#include "tests/algorithms/random_netlist.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <variant>

#include "algorithms/bands/band.h"

namespace ngfault::testing {
namespace {

using enum DeviceKind;

double Uniform(std::mt19937& random, double lo, double hi) {
  return std::uniform_real_distribution<double>(lo, hi)(random);
}

double Deviation(const Spread& spread, double value, double share) {
  return std::lerp(spread.below, spread.above, share) * (spread.relative ? value : 1);
}

}  // namespace

Netlist RandomNetlist(std::mt19937& random) {
  const int nodes = 3 + static_cast<int>(random() % 3);
  const auto two_nodes = [&] {
    const int a = 2 + static_cast<int>(random() % (nodes - 1));
    const int b = static_cast<int>(random() % nodes);
    return random() % 2 == 0 ? std::vector{a, b < a ? b : b + 1}
                             : std::vector{b < a ? b : b + 1, a};
  };
  const auto around = [&](double value) { return value * std::pow(10, Uniform(random, -1, 1)); };
  const auto signed_around = [&](double value) {
    return around(random() % 2 == 0 ? value : -value);
  };
  Netlist netlist;
  const auto add = [&](const char* prefix, std::vector<int> at, double value,
                       std::vector<std::size_t> sensed = {}) {
    return netlist.Add(prefix + std::to_string(netlist.elements.size()), std::move(at), value,
                       std::move(sensed));
  };
  // Impedances are near 1 kohm at 1 kHz.
  const std::size_t source = add("v", {1, 0}, 1);
  for (int node = 2; node <= nodes; ++node) {
    add("r", {node, static_cast<int>(random() % (node - 1)) + 1}, around(2e3));
  }
  add("r", {nodes, 0}, around(2e3));
  add("c", two_nodes(), around(160e-9));
  add("c", two_nodes(), around(160e-9));
  const std::size_t first_coil = add("l", {2, 0}, around(0.16));
  if (random() % 2 == 0) {
    const std::size_t second_coil = add("l", {nodes, 2}, around(0.16));
    add("k", {}, random() % 3 == 0 ? 0.9995 : Uniform(random, -0.9, 0.9),
        {first_coil, second_coil});
  }
  std::vector<int> pins = two_nodes();
  const std::vector<int> control = two_nodes();
  const auto kind = random() % 5;
  if (kind == 1 || kind == 2) {
    add("r", {nodes + 1, pins[0]}, around(1e3));
    pins[0] = nodes + 1;
  }
  const std::vector four{pins[0], pins[1], control[0], control[1]};
  if (kind == 0) add("g", four, signed_around(1e-3));
  if (kind == 1) add("e", four, signed_around(random() % 2 == 0 ? 1 : 1e5));
  if (kind == 2) add("h", pins, signed_around(1e3), {source});
  if (kind == 3) add("f", pins, signed_around(1), {source});
  if (kind == 4) add("i", pins, 1e-3);
  return netlist;
}

Tolerances RandomTolerances(const Netlist& netlist, double size, std::mt19937& random) {
  Tolerances tolerances{{}, {{-size, size}}};
  const bool is_symmetric = random() % 2 == 0;
  for (std::size_t index = 0; index < netlist.elements.size(); ++index) {
    const Element& element = netlist.elements[index];
    if (element.kind == kVoltageSource || element.kind == kCurrentSource) continue;
    if (random() % 5 == 0) continue;
    Tolerance part{index, {-size, is_symmetric ? size : size * Uniform(random, 0, 2)}, {}};
    if (random() % 5 == 0) {
      const double value = std::abs(element.value);
      part.own = {part.own.below * value, part.own.above * value, false};
    }
    if (random() % 5 == 0) part.lot = 0;
    tolerances.parts.push_back(part);
  }
  return tolerances;
}

Unit RandomUnit(const Netlist& netlist, const Tolerances& tolerances, const Defect* defect,
                bool at_corner, std::mt19937& random) {
  const auto share = [&] {
    return at_corner ? static_cast<double>(random() % 2) : Uniform(random, 0, 1);
  };
  std::vector<double> lot_shares(tolerances.lots.size());
  std::ranges::generate(lot_shares, share);
  const auto* moved = std::get_if<MovedValue>(defect);
  const auto* range = std::get_if<ValueRange>(defect);
  const auto* widened = std::get_if<WidenedTolerance>(defect);
  Unit unit;
  for (std::size_t index = 0; index < netlist.elements.size(); ++index) {
    const auto found = std::ranges::find(tolerances.parts, index, &Tolerance::device);
    Tolerance part = found == tolerances.parts.end() ? Tolerance{} : *found;
    if (widened != nullptr && widened->device == index) part.own = widened->own;
    const double nominal =
        moved != nullptr && moved->device == index ? moved->value : netlist.elements[index].value;
    double value = nominal + Deviation(part.own, nominal, share());
    if (part.lot) value += Deviation(tolerances.lots[*part.lot], nominal, lot_shares[*part.lot]);
    if (range != nullptr && range->device == index)
      value = std::lerp(range->lo, range->hi, share());
    unit.push_back({netlist.elements[index].name, value});
  }
  return unit;
}

std::vector<Fault> RandomFaults(const Netlist& netlist, std::mt19937& random) {
  std::vector<Fault> faults;
  for (std::size_t index = 1; index < netlist.elements.size(); ++index) {
    const Element& element = netlist.elements[index];
    const double value = element.value;
    std::vector<Defect> defects;
    if (element.kind != DeviceKind::kCurrentSource) {
      defects = {MovedValue{index, 0.5 * value}, MovedValue{index, 0.85 * value},
                 MovedValue{index, 0.93 * value}, WidenedTolerance{index, {-0.3, 0.2}},
                 ValueRange{index, std::min(0.3 * value, 0.8 * value),
                            std::max(0.3 * value, 0.8 * value)}};
    }
    if (!element.nodes.empty()) {
      const Unknown a = element.nodes[0] - 1;
      const Unknown b = element.nodes[1] - 1;
      defects.insert(defects.end(), {Open{index, 0, 1e9}, Open{index, 0, kInfinity}, Short{a, b, 1},
                                     Short{a, b, 0}, Short{1, 2, 3e4}});
    }
    faults.push_back({element.name, 1, defects[random() % defects.size()]});
  }
  return faults;
}

}  // namespace ngfault::testing
