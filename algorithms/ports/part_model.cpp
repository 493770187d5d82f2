#include "algorithms/ports/part_model.h"

#include <algorithm>
#include <cmath>
#include <variant>

#include "algorithms/circuit/error.h"
#include "algorithms/interval/rounding.h"

namespace ngfault {
namespace {

std::optional<std::size_t> DeviceOfValueFault(const Defect& defect) {
  if (const auto* moved = std::get_if<MovedValue>(&defect)) return moved->device;
  if (const auto* range = std::get_if<ValueRange>(&defect)) return range->device;
  if (const auto* widened = std::get_if<WidenedTolerance>(&defect)) return widened->device;
  return std::nullopt;
}

NetworkNeeds NeedsOf(const Circuit& circuit, const Tolerances& tolerances,
                     std::span<const Fault> faults) {
  NetworkNeeds needs;
  for (const Tolerance& part : tolerances.parts) needs.varying.insert(part.device);
  for (const Fault& fault : faults) {
    if (const auto device = DeviceOfValueFault(fault.defect)) needs.varying.insert(*device);
    if (const auto* open = std::get_if<Open>(&fault.defect)) {
      needs.opens.emplace(open->device, open->terminal);
    }
  }
  for (const std::size_t index : needs.varying) {
    const Device& device = circuit.devices.at(index);
    if (!HasMainValue(device)) throw Error(device.name + " has no main value that could vary");
  }
  return needs;
}

// Moves `centre` to the middle of the spread, and returns the half width. That has the sign of a
// relative spread's value, so that a lot moves all its parts the same way.
double ApplySpread(const Spread& spread, double nominal, double& centre) {
  const double unit = spread.relative ? nominal : 1;
  centre += unit * (spread.below + spread.above) / 2;
  return unit * (spread.above - spread.below) / 2;
}

// A gain that also covers the rounding of amounts of about this size.
double Outwards(double gain, double size) {
  return std::copysign(std::abs(gain) + 8 * kEpsilon * (std::abs(gain) + size), gain);
}

}  // namespace

PartModel::PartModel(const Circuit& circuit, const Tolerances& tolerances,
                     std::span<const Fault> faults)
    : circuit_(&circuit),
      tolerances_(tolerances),
      network_(circuit, NeedsOf(circuit, tolerances, faults)) {
  // Variables: each part's own, one for a faulty part without tolerance, the lots, the slacks.
  auto variation = std::make_shared<Variation>();
  variation->variables = tolerances.parts.size() + 1 + tolerances.lots.size();
  for (const Tolerance& part : tolerances.parts) {
    part_of_device_[part.device] = laws_.size();
    laws_.push_back(LawAround(part.device, circuit.devices[part.device].value, std::nullopt));
    centre_amounts_.push_back(AddPorts(laws_.back(), *variation));
    if (centre_amounts_.back() == 0) continue;
    for (const std::size_t site : SitesOf(part.device)) {
      centring_.push_back({site, centre_amounts_.back()});
    }
  }
  good_.variation = std::move(variation);

  for (const Fault& fault : faults) {
    const auto device = DeviceOfValueFault(fault.defect);
    if (device && network_.ValueSites(*device).size() > 1) SitesOf(*device);
  }
  core_sites_ = sites_.size();
  for (const Fault& fault : faults) {
    try {
      faulty_.push_back(Model(fault.defect));
    } catch (const Error& error) {
      faulty_.push_back({std::nullopt, error.what(), std::nullopt});
    }
  }
}

PartLaw PartModel::LawAround(std::size_t device, double nominal,
                             const std::optional<Spread>& own) const {
  const std::size_t parts = tolerances_.parts.size();
  PartLaw law{.device = device, .nominal = nominal, .centre = nominal, .own_variable = parts};
  Tolerance part;
  if (const auto found = part_of_device_.find(device); found != part_of_device_.end()) {
    law.own_variable = found->second;
    part = tolerances_.parts[found->second];
  }
  law.own = ApplySpread(own.value_or(part.own), nominal, law.centre);
  if (part.lot) {
    law.lot_variable = parts + 1 + *part.lot;
    law.lot = ApplySpread(tolerances_.lots.at(*part.lot), nominal, law.centre);
  }
  return law;
}

PartLaw PartModel::ChangedLaw(const Defect& defect) const {
  if (const auto* moved = std::get_if<MovedValue>(&defect)) {
    return LawAround(moved->device, moved->value, std::nullopt);
  }
  if (const auto* widened = std::get_if<WidenedTolerance>(&defect)) {
    return LawAround(widened->device, circuit_->devices[widened->device].value, widened->own);
  }
  const auto& range = std::get<ValueRange>(defect);
  PartLaw law = LawAround(range.device, (range.lo + range.hi) / 2, std::nullopt);
  law.centre = law.nominal;
  law.own = (range.hi - range.lo) / 2;
  law.lot = 0;
  return law;
}

double PartModel::AmountAt(std::size_t device, double value) const {
  const Device& part = circuit_->devices[device];
  if (!network_.ScalesBySquareRoot(device)) return value - part.value;
  if (!(value / part.value >= 0)) {
    throw Error("the coupled inductor " + part.name + " cannot change its sign");
  }
  return std::sqrt(value / part.value) - 1;
}

double PartModel::ValueAt(const PartLaw& law, const Point& point) const {
  const double d = point[law.own_variable];
  if (law.lot != 0 || !network_.ScalesBySquareRoot(law.device)) {
    return law.centre + law.own * d + law.lot * point[law.lot_variable];
  }
  // Here the variable is linear in the transformer's ratio.
  const double ratio = 1 + std::lerp(AmountAt(law.device, law.centre - law.own),
                                     AmountAt(law.device, law.centre + law.own), (1 + d) / 2);
  return std::clamp(circuit_->devices[law.device].value * ratio * ratio,
                    law.centre - std::abs(law.own), law.centre + std::abs(law.own));
}

const std::vector<std::size_t>& PartModel::SitesOf(std::size_t device) {
  const auto [entry, is_new] = sites_of_device_.try_emplace(device);
  if (is_new) {
    for (const Site& site : network_.ValueSites(device)) {
      entry->second.push_back(sites_.size());
      sites_.push_back(site);
    }
  }
  return entry->second;
}

double PartModel::AddPorts(const PartLaw& law, Variation& variation) {
  const auto add = [&](std::size_t variable, double gain, double size) {
    if (gain == 0) return;
    for (const std::size_t site : SitesOf(law.device)) {
      variation.ports.push_back({site, variable, Outwards(gain, size)});
    }
  };
  const double value = circuit_->devices[law.device].value;
  if (!network_.ScalesBySquareRoot(law.device)) {
    const double size = std::abs(value) + std::abs(law.centre);
    add(law.own_variable, law.own, size);
    add(law.lot_variable, law.lot, size);
    return law.centre - value;
  }

  const double reach = law.lot == 0 ? law.own : std::abs(law.own) + std::abs(law.lot);
  const double first = AmountAt(law.device, law.centre - reach);
  const double last = AmountAt(law.device, law.centre + reach);
  const double size = 1 + std::abs(first) + std::abs(last);
  if (law.lot == 0) {
    add(law.own_variable, (last - first) / 2, size);
    return (first + last) / 2;
  }
  // The root lies between its chord and the parallel tangent, which is `bulge` higher.
  const double sum = 2 + first + last;
  const double bulge = (last - first) * (last - first) / (4 * sum);
  const RootSlack slack{.own_variable = law.own_variable,
                        .lot_variable = law.lot_variable,
                        .variable = variation.variables++,
                        .centre = law.centre / value,
                        .own = law.own / value,
                        .lot = law.lot / value,
                        .slope = 1 / sum,
                        .offset = (sum + bulge) / 2,
                        .gain = Outwards(bulge / 2, size)};
  variation.slacks.push_back(slack);
  add(law.own_variable, slack.slope * slack.own, size);
  add(law.lot_variable, slack.slope * slack.lot, size);
  add(slack.variable, slack.gain, size);
  return slack.offset - 1;
}

Scenario PartModel::WithSite(const Site& site, double amount) {
  const Shift shift{sites_.size(), amount};
  sites_.push_back(site);
  return {good_.variation, {shift}, {shift}};
}

FaultScenario PartModel::Model(const Defect& defect) {
  FaultScenario result;
  if (const auto* open = std::get_if<Open>(&defect)) {
    result.scenario = WithSite(network_.OpenSite(open->device, open->terminal), open->resistance);
    return result;
  }
  if (const auto* bridge = std::get_if<Short>(&defect)) {
    // A short across one node changes nothing, however small it is.
    const double conductance = bridge->a == bridge->b ? 0 : 1 / std::abs(bridge->resistance);
    result.scenario = WithSite(Network::ShortSite(bridge->a, bridge->b), conductance);
    return result;
  }

  const PartLaw law = ChangedLaw(defect);
  const std::vector<std::size_t>& sites = SitesOf(law.device);
  auto variation = std::make_shared<Variation>(*good_.variation);
  std::erase_if(variation->ports,
                [&](const Port& port) { return std::ranges::count(sites, port.site) > 0; });
  std::erase_if(variation->slacks,
                [&](const RootSlack& slack) { return slack.own_variable == law.own_variable; });
  double from_centre = AddPorts(law, *variation);
  if (law.own_variable < laws_.size()) from_centre -= centre_amounts_[law.own_variable];

  Scenario scenario{std::move(variation), {}, {}};
  for (const std::size_t site : sites) {
    scenario.from_centre.push_back({site, from_centre});
    scenario.from_nominal.push_back({site, AmountAt(law.device, law.nominal)});
  }
  return {std::move(scenario), "", law};
}

std::vector<double> PartModel::Values(const Point& point) const {
  std::vector<double> values;
  values.reserve(laws_.size());
  for (const PartLaw& law : laws_) values.push_back(ValueAt(law, point));
  return values;
}

Unit PartModel::FaultyUnit(std::size_t fault, const Point& point) const {
  std::vector<PartLaw> laws = laws_;
  if (const auto& changed = faulty_[fault].changed_part) {
    laws.resize(std::max(laws.size(), changed->own_variable + 1));
    laws[changed->own_variable] = *changed;
  }
  Unit unit;
  for (const PartLaw& law : laws) {
    unit.push_back({circuit_->devices[law.device].name, ValueAt(law, point)});
  }
  return unit;
}

}  // namespace ngfault
