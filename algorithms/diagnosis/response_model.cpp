#include "algorithms/diagnosis/response_model.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "algorithms/circuit/device_kinds.h"
#include "algorithms/circuit/renumbering.h"
#include "algorithms/linear/sweep_solver.h"
#include "algorithms/sensitivity/precise_solver.h"

namespace ngfault {
namespace {

// The network's system, with room for the knobs' stamps at its end.
LinearSystem WithRoomFor(const Network& network, std::span<const KnobSites> knobs) {
  LinearSystem system = network.system();
  for (const KnobSites& knob : knobs) {
    for (const Site& site : knob.sites) AddStamps(site, 0, system.entries);
  }
  return system;
}

std::vector<KnobSites> SitesOf(const Circuit& circuit, const Network& network,
                               std::span<const Knob> knobs) {
  std::vector<KnobSites> sites;
  for (const Knob& knob : knobs) sites.emplace_back(circuit, network, knob);
  return sites;
}

class LinearModel : public ResponseModel {
 public:
  LinearModel(const Circuit& circuit, std::span<const Knob> knobs, std::span<const Probe> probes)
      : probes_(probes),
        groups_(GroupProbes(circuit, probes)),
        network_(NetworkFor(circuit, knobs, probes)),
        knobs_(SitesOf(circuit, network_, knobs)),
        system_(WithRoomFor(network_, knobs_)),
        solver_(system_) {
    for (const ProbeGroup& group : groups_) {
      drives_.push_back(group.point.is_dc ? system_.dc_drives : DrivesOf(circuit, group.source));
    }
  }

  void Evaluate(std::span<const double> values, bool with_derivatives,
                Responses& responses) override {
    system_.entries.resize(network_.system().entries.size());
    for (std::size_t k = 0; k < knobs_.size(); ++k) {
      for (const Site& site : knobs_[k].sites) {
        AddStamps(site, knobs_[k].Amount(values[k]), system_.entries);
      }
    }
    solver_.ReadEntries();
    responses.values.resize(probes_.size());
    responses.derivatives.assign(with_derivatives ? probes_.size() * knobs_.size() : 0, 0);
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const std::span<const Complex> x = solver_.Solve(groups_[g].point, drives_[g]);
      for (const std::size_t probe : groups_[g].probes) {
        responses.values[probe] = probes_[probe].output.Of(x);
      }
      if (with_derivatives) Differentiate(groups_[g], values, x, responses.derivatives);
    }
  }

 private:
  // One solve per site or one per probe, whichever is fewer.
  void Differentiate(const ProbeGroup& group, std::span<const double> values,
                     std::span<const Complex> x, std::vector<Complex>& derivatives) {
    const auto for_each_push = [&](const auto& use) {
      for (std::size_t k = 0; k < knobs_.size(); ++k) {
        for (const Site& site : knobs_[k].sites) {
          const Complex factor = site.FactorAt(group.point);
          use(k, site.rows, -knobs_[k].Slope(values[k]) * factor * site.columns.Of(x));
        }
      }
    };
    if (knobs_.size() < group.probes.size()) {
      for_each_push([&](std::size_t k, Pair rows, Complex push) {
        const std::span<const Complex> effect = solver_.SolveAgain(rows, /*transposed=*/false);
        for (const std::size_t probe : group.probes) {
          derivatives[probe * knobs_.size() + k] += push * probes_[probe].output.Of(effect);
        }
      });
      return;
    }
    for (const std::size_t probe : group.probes) {
      const Output& output = probes_[probe].output;
      const std::span<const Complex> adjoint =
          solver_.SolveAgain({output.plus, output.minus}, /*transposed=*/true);
      for_each_push([&](std::size_t k, Pair rows, Complex push) {
        derivatives[probe * knobs_.size() + k] += push * rows.Of(adjoint);
      });
    }
  }

  std::span<const Probe> probes_;
  std::vector<ProbeGroup> groups_;
  Network network_;
  std::vector<KnobSites> knobs_;
  LinearSystem system_;
  SweepSolver solver_;
  std::vector<std::vector<Drive>> drives_;  // By group.
};

class ResolvedModel : public ResponseModel {
 public:
  ResolvedModel(const Circuit& circuit, std::span<const Knob> knobs, std::span<const Probe> probes,
                Resolver& resolver)
      : circuit_(circuit),
        probes_(probes),
        groups_(GroupProbes(circuit, probes)),
        solver_(resolver, /*tightest=*/1e-8) {
    for (const Knob& knob : knobs) {
      const Device& part = circuit.devices[std::get<std::size_t>(knob)];
      unit_.push_back({part.name, part.value});
      least_sizes_.push_back(part.value == 0 ? 1e-3 : 1e-12 * std::abs(part.value));
    }
  }

  void Evaluate(std::span<const double> values, bool with_derivatives,
                Responses& responses) override {
    constexpr double kStep = 5e-4;
    const bool is_known =
        !last_.empty() && std::ranges::equal(unit_, values, {}, &PartValue::value);
    if (!is_known) {
      for (std::size_t k = 0; k < unit_.size(); ++k) unit_[k].value = values[k];
      last_.clear();
      last_ = Read(unit_);
    }
    responses.values = last_;
    responses.derivatives.assign(with_derivatives ? probes_.size() * unit_.size() : 0, 0);
    for (std::size_t k = 0; with_derivatives && k < unit_.size(); ++k) {
      Unit moved = unit_;
      const double step = kStep * std::max(std::abs(values[k]), least_sizes_[k]);
      moved[k].value += step;
      const std::vector<Complex> other = Read(moved);
      for (std::size_t probe = 0; probe < probes_.size(); ++probe) {
        responses.derivatives[probe * unit_.size() + k] = (other[probe] - last_[probe]) / step;
      }
    }
  }

 private:
  std::vector<Complex> Read(const Unit& unit) {
    const Circuit solved = solver_.Solve(unit);
    const Renumbering renumbering(circuit_, solved);
    const Network network(solved, {});
    SweepSolver sweep(network.system());
    std::vector<Complex> values(probes_.size());
    for (const ProbeGroup& group : groups_) {
      std::optional<std::size_t> source;
      if (group.source) source = renumbering.DeviceFor(*group.source);
      std::span<const Complex> x;
      if (!group.point.is_dc) x = sweep.Solve(group.point, DrivesOf(solved, source));
      for (const std::size_t probe : group.probes) {
        const Output output = renumbering.OutputFor(probes_[probe].output);
        values[probe] =
            group.point.is_dc ? output.Of<double>(solved.operating_point) : output.Of(x);
      }
    }
    return values;
  }

  const Circuit& circuit_;
  std::span<const Probe> probes_;
  std::vector<ProbeGroup> groups_;
  PreciseSolver solver_;
  Unit unit_;
  std::vector<double> least_sizes_;
  std::vector<Complex> last_;  // At unit_.
};

}  // namespace

KnobSites::KnobSites(const Circuit& circuit, const Network& network, const Knob& knob) {
  if (const auto* open = std::get_if<Open>(&knob)) {
    sites = {network.OpenSite(open->device, open->terminal)};
  } else if (const auto* bridge = std::get_if<Short>(&knob)) {
    sites = {Network::ShortSite(bridge->a, bridge->b)};
    law_ = Law::kReciprocal;
  } else {
    const Device& part = circuit.devices[std::get<std::size_t>(knob)];
    sites = network.ValueSites(std::get<std::size_t>(knob));
    nominal_ = part.value;
    if (network.HasWinding(std::get<std::size_t>(knob))) law_ = Law::kRoot;
  }
}

double KnobSites::Amount(double value) const {
  if (law_ == Law::kReciprocal) return 1 / value;
  return law_ == Law::kRoot ? WindingAmount(value, nominal_) : value - nominal_;
}

double KnobSites::Slope(double value) const {
  if (law_ == Law::kReciprocal) return -1 / (value * value);
  return law_ == Law::kRoot ? WindingSlope(value, nominal_) : 1;
}

bool HasSites(const Circuit& circuit, const Knob& knob) {
  if (const auto* open = std::get_if<Open>(&knob)) {
    const Device& part = circuit.devices[open->device];
    return HasMainValue(part) && part.kind != DeviceKind::kCurrentSource;
  }
  const auto* device = std::get_if<std::size_t>(&knob);
  return device == nullptr || circuit.devices[*device].kind != DeviceKind::kParameter;
}

Network NetworkFor(const Circuit& circuit, std::span<const Knob> knobs,
                   std::span<const Probe> probes) {
  NetworkNeeds needs;
  needs.dc = std::ranges::any_of(probes, [](const Probe& probe) { return !probe.frequency; });
  for (const Knob& knob : knobs) {
    if (const auto* device = std::get_if<std::size_t>(&knob)) needs.varying.insert(*device);
    if (const auto* open = std::get_if<Open>(&knob))
      needs.opens.emplace(open->device, open->terminal);
  }
  return {circuit, needs};
}

std::vector<ProbeGroup> GroupProbes(const Circuit& circuit, std::span<const Probe> probes) {
  std::map<std::pair<std::optional<std::size_t>, std::optional<std::size_t>>, ProbeGroup> by_key;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const auto& [output, frequency, source] = probes[i];
    ProbeGroup& group = by_key[{frequency, frequency ? source : std::nullopt}];
    group.point = frequency ? FrequencyPoint{*frequency, circuit.frequencies[*frequency]}
                            : FrequencyPoint{.is_dc = true};
    if (frequency) group.source = source;
    group.probes.push_back(i);
  }
  std::vector<ProbeGroup> groups;
  groups.reserve(by_key.size());
  for (auto& [key, group] : by_key) groups.push_back(std::move(group));
  return groups;
}

std::unique_ptr<ResponseModel> MakeLinearModel(const Circuit& circuit, std::span<const Knob> knobs,
                                               std::span<const Probe> probes) {
  return std::make_unique<LinearModel>(circuit, knobs, probes);
}

std::unique_ptr<ResponseModel> MakeResolvedModel(const Circuit& circuit,
                                                 std::span<const Knob> knobs,
                                                 std::span<const Probe> probes,
                                                 Resolver& resolver) {
  return std::make_unique<ResolvedModel>(circuit, knobs, probes, resolver);
}

}  // namespace ngfault
