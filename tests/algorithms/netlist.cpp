#include "tests/algorithms/netlist.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <span>
#include <utility>

namespace ngfault::testing {
namespace {

using Quad = __float128;
using enum DeviceKind;

struct QuadComplex {
  Quad re = 0;
  Quad im = 0;
};
QuadComplex operator-(QuadComplex a, QuadComplex b) { return {a.re - b.re, a.im - b.im}; }
QuadComplex operator*(QuadComplex a, QuadComplex b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
Quad Norm(QuadComplex a) { return a.re * a.re + a.im * a.im; }
QuadComplex operator/(QuadComplex a, QuadComplex b) {
  return a * QuadComplex{b.re / Norm(b), -b.im / Norm(b)};
}
Quad Root(Quad x) {
  const Quad guess = std::sqrt(static_cast<long double>(x));
  return (guess + x / guess) / 2;
}

bool HasBranch(DeviceKind kind) {
  return kind == kInductor || kind == kVoltageSource || kind == kVcvs || kind == kCcvs;
}

// Each element's branch unknown, and last the number of unknowns.
std::vector<Unknown> Branches(const Netlist& netlist) {
  std::vector<Unknown> branches;
  Unknown next = netlist.NodeCount();
  for (const Element& element : netlist.elements) {
    branches.push_back(HasBranch(element.kind) ? next++ : kGround);
  }
  branches.push_back(next);
  return branches;
}

// Modified nodal analysis: calls add(row, column, g, c), with column -2 for the right-hand side.
constexpr Unknown kDrive = -2;
template <class Add>
void Stamp(const Netlist& netlist, const std::vector<Unknown>& branches, std::size_t index,
           Add add) {
  const Element& element = netlist.elements[index];
  const auto node = [&](std::size_t i) { return element.nodes[i] - 1; };
  const auto cross = [&](Unknown a, Unknown b, Unknown p, Unknown q, Quad g, Quad c) {
    for (const auto& [row, row_sign] : {std::pair(a, 1), std::pair(b, -1)}) {
      for (const auto& [column, sign] : {std::pair(p, row_sign), std::pair(q, -row_sign)}) {
        if (row != kGround && column != kGround) add(row, column, sign * g, sign * c);
      }
    }
  };
  const Unknown branch = branches[index];
  const Unknown sensed = element.sensed.empty() ? kGround : branches[element.sensed[0]];
  const Quad value = element.value;
  if (branch != kGround) {
    cross(node(0), node(1), branch, kGround, 1, 0);
    cross(branch, kGround, node(0), node(1), 1, 0);
  }
  switch (element.kind) {
    case kResistor:
      return cross(node(0), node(1), node(0), node(1), 1 / value, 0);
    case kCapacitor:
      return cross(node(0), node(1), node(0), node(1), 0, value);
    case kInductor:
      return add(branch, branch, 0, -value);
    case kCoupling: {
      const Quad mutual = value * Root(Quad{netlist.elements[element.sensed[0]].value} *
                                       netlist.elements[element.sensed[1]].value);
      add(sensed, branches[element.sensed[1]], 0, -mutual);
      return add(branches[element.sensed[1]], sensed, 0, -mutual);
    }
    case kVcvs:
      return cross(branch, kGround, node(2), node(3), -value, 0);
    case kVccs:
      return cross(node(0), node(1), node(2), node(3), value, 0);
    case kCccs:
      return cross(node(0), node(1), sensed, kGround, value, 0);
    case kCcvs:
      return add(branch, sensed, -value, 0);
    case kVoltageSource:
      return add(branch, kDrive, value, 0);
    default:
      return cross(node(1), node(0), kDrive, kGround, value, 0);
  }
}

}  // namespace

std::size_t Netlist::Add(const std::string& name, std::vector<int> nodes, double value,
                         std::vector<std::size_t> sensed) {
  static const std::map<char, DeviceKind> kKinds{
      {'r', kResistor},      {'c', kCapacitor},    {'l', kInductor}, {'k', kCoupling},
      {'e', kVcvs},          {'f', kCccs},         {'g', kVccs},     {'h', kCcvs},
      {'i', kCurrentSource}, {'v', kVoltageSource}};
  elements.push_back({kKinds.at(name[0]), name, std::move(nodes), value, std::move(sensed)});
  return elements.size() - 1;
}

int Netlist::NodeCount() const {
  int count = 0;
  for (const Element& element : elements) {
    for (const int node : element.nodes) count = std::max(count, node);
  }
  return count;
}

Circuit Netlist::ToCircuit(std::vector<double> frequencies) const {
  const std::vector<Unknown> branches = Branches(*this);
  Circuit circuit;
  circuit.frequencies = std::move(frequencies);
  for (Unknown i = 0; i < branches.back(); ++i) {
    circuit.unknowns.push_back({std::to_string(i + 1), i < NodeCount()});
  }
  for (std::size_t index = 0; index < elements.size(); ++index) {
    const Element& element = elements[index];
    Device& device = circuit.devices.emplace_back();
    device.name = element.name;
    device.kind = element.kind;
    device.linear = true;
    device.branch = branches[index];
    device.value = element.value;
    for (const int node : element.nodes) device.terminals.push_back(node - 1);
    for (const std::size_t other : element.sensed) device.sensed.push_back(branches[other]);
    if (element.kind == kCoupling) {
      device.ac_scale =
          std::sqrt(elements[element.sensed[0]].value * elements[element.sensed[1]].value);
    }
    Stamp(*this, branches, index, [&](Unknown row, Unknown column, Quad g, Quad c) {
      if (column == kDrive) {
        device.drives.push_back({row, static_cast<double>(g)});
      } else {
        device.stamp.push_back({row, column, static_cast<double>(g), static_cast<double>(c)});
      }
    });
  }
  return circuit;
}

Netlist Netlist::WithValues(const Unit& unit) const {
  Netlist edited = *this;
  for (const PartValue& part : unit) {
    std::ranges::find(edited.elements, part.name, &Element::name)->value = part.value;
  }
  return edited;
}

Netlist Netlist::WithDefect(const Defect& defect) const {
  Netlist edited = *this;
  if (const auto* open = std::get_if<Open>(&defect)) {
    const int inner = NodeCount() + 1;
    const int outer = std::exchange(edited.elements[open->device].nodes[open->terminal], inner);
    if (std::isfinite(open->resistance)) edited.Add("ropen", {outer, inner}, open->resistance);
  } else if (const auto* bridge = std::get_if<Short>(&defect)) {
    edited.Add(bridge->resistance == 0 ? "vshort" : "rshort", {bridge->a + 1, bridge->b + 1},
               bridge->resistance);
  }
  return edited;
}

Complex Netlist::Voltage(const Output& output, double hertz) const {
  const std::vector<Unknown> branches = Branches(*this);
  const auto size = static_cast<std::size_t>(branches.back());
  std::vector rows(size, std::vector<QuadComplex>(size + 1));
  const Quad omega = 2 * std::numbers::pi * hertz;
  for (std::size_t index = 0; index < elements.size(); ++index) {
    Stamp(*this, branches, index, [&](Unknown row, Unknown column, Quad g, Quad c) {
      QuadComplex& entry = rows[row][column == kDrive ? size : column];
      entry = {entry.re + g, entry.im + omega * c};
    });
  }
  for (std::size_t k = 0; k < size; ++k) {
    std::swap(rows[k], *std::ranges::max_element(std::span(rows).subspan(k), {},
                                                 [k](const auto& row) { return Norm(row[k]); }));
    for (std::size_t i = 0; i < size; ++i) {
      if (i == k || (rows[i][k].re == 0 && rows[i][k].im == 0)) continue;
      const QuadComplex factor = rows[i][k] / rows[k][k];
      for (std::size_t j = k; j <= size; ++j) {
        if (rows[k][j].re != 0 || rows[k][j].im != 0) rows[i][j] = rows[i][j] - factor * rows[k][j];
      }
    }
  }
  const auto at = [&](Unknown i) {
    return i == kGround ? QuadComplex{} : rows[i][size] / rows[i][i];
  };
  const QuadComplex voltage = at(output.plus) - at(output.minus);
  return {static_cast<double>(voltage.re), static_cast<double>(voltage.im)};
}

Output VoltageAt(int node, int minus) { return {"v", node - 1, minus - 1}; }

Tolerance Percent(std::size_t device, double percent) {
  return {device, {-percent / 100, percent / 100}, {}};
}

Netlist TolerancedLadder(int sections, Tolerances& tolerances) {
  Netlist netlist;
  netlist.Add("v1", {1, 0}, 1);
  for (int i = 1; i <= sections; ++i) {
    tolerances.parts.push_back(Percent(netlist.Add("r" + std::to_string(i), {i, i + 1}, 100), 1));
    tolerances.parts.push_back(Percent(netlist.Add("c" + std::to_string(i), {i + 1, 0}, 1e-9), 1));
  }
  return netlist;
}

}  // namespace ngfault::testing
