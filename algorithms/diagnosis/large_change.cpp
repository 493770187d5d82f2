#include "algorithms/diagnosis/large_change.h"

#include <algorithm>
#include <array>

#include "algorithms/diagnosis/probe_group.h"
#include "algorithms/linear/sweep_solver.h"

namespace ngfault {
namespace {

Complex Divide(Complex a, Complex b) { return a * std::conj(b) / std::norm(b); }

}  // namespace

LargeChanges::LargeChanges(const Evidence& evidence, bool in_pairs)
    : evidence_(evidence), in_pairs_(in_pairs), places_(evidence.request.suspects.size()) {
  const Circuit& circuit = evidence.circuit;
  const auto is_linear = [&](const Knob& knob) { return evidence.IsLinear(std::span(&knob, 1)); };
  std::vector<Knob> knobs;
  for (const Suspect& suspect : evidence.request.suspects) {
    if (is_linear(suspect.change)) knobs.push_back(suspect.change);
  }
  if (knobs.empty()) return;
  const Network network = NetworkFor(circuit, knobs, evidence.probes);
  std::vector<Site> sites;
  for (std::size_t suspect = 0; suspect < places_.size(); ++suspect) {
    const Knob& knob = evidence.request.suspects[suspect].change;
    if (!is_linear(knob)) continue;
    const KnobSites found(circuit, network, knob);
    if (found.sites.size() != 1) continue;
    places_[suspect] = {sites.size(), found, ScaleOfKnob(circuit, knob)};
    sites.push_back(found.sites[0]);
  }

  SweepSolver solver(network.system());
  for (const ProbeGroup& group : GroupProbes(circuit, evidence.probes)) {
    Reduced& reduced = groups_.emplace_back();
    reduced.probes = group.probes;
    const auto read_site = [&](const Site& site, std::span<const Complex> x) {
      return site.FactorAt(group.point) * site.columns.Of(x);
    };
    const auto read_probes = [&](std::span<const Complex> x, std::vector<Complex>& values) {
      for (const std::size_t probe : group.probes)
        values.push_back(evidence.probes[probe].output.Of(x));
    };
    const std::span<const Complex> x =
        solver.Solve(group.point, group.point.is_dc ? network.system().dc_drives
                                                    : DrivesOf(circuit, group.source));
    read_probes(x, reduced.y);
    for (const Site& site : sites) {
      reduced.z.push_back(read_site(site, x));
      const std::span<const Complex> column = solver.SolveAgain(site.rows, /*transposed=*/false);
      read_probes(column, reduced.w);
      for (const Site& row : in_pairs ? std::span<const Site>(sites) : std::span(&site, 1)) {
        reduced.h.push_back(read_site(row, column));
      }
    }
  }
}

bool LargeChanges::Covers(std::span<const std::size_t> suspects) const {
  return !suspects.empty() && suspects.size() <= (in_pairs_ ? 2U : 1U) &&
         std::ranges::all_of(suspects, [&](std::size_t i) { return places_[i].has_value(); });
}

double LargeChanges::RoughDistance(std::span<const std::size_t> suspects,
                                   std::span<const double> variables) const {
  // One suspect is a pair whose second has no amount.
  std::array<std::size_t, 2> sites{};
  std::array<double, 2> amounts{};
  for (std::size_t i = 0; i < 2; ++i) {
    const Place& place = places_[suspects[std::min(i, suspects.size() - 1)]].value();
    sites[i] = place.site;
    if (i < suspects.size()) amounts[i] = place.knob.Amount(place.scale.Value(variables[i]));
  }
  std::vector<Complex> responses(evidence_.probes.size());
  for (const Reduced& group : groups_) {
    const auto entry = [&](std::size_t row, std::size_t column) {
      const std::size_t index =
          in_pairs_ ? sites[column] * group.z.size() + sites[row] : sites[row];
      return (row == column ? 1.0 : 0.0) + group.h[index] * amounts[column];
    };
    const Complex determinant = entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(1, 0);
    const std::array z{group.z[sites[0]], group.z[sites[1]]};
    const Complex first = amounts[0] * Divide(entry(1, 1) * z[0] - entry(0, 1) * z[1], determinant);
    const Complex second =
        amounts[1] * Divide(entry(0, 0) * z[1] - entry(1, 0) * z[0], determinant);
    const std::size_t count = group.probes.size();
    for (std::size_t i = 0; i < count; ++i) {
      responses[group.probes[i]] = group.y[i] - group.w[sites[0] * count + i] * first -
                                   group.w[sites[1] * count + i] * second;
    }
  }
  return evidence_.residuals.RoughDistance(responses);
}

}  // namespace ngfault
