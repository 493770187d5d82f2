#include "plugin/resolve/readings.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numbers>
#include <set>

#include "algorithms/circuit/error.h"
#include "plugin/resolve/nodes.h"
#include "plugin/resolve/parts.h"
#include "plugin/resolve/pattern.h"

namespace ngfault::plugin {
namespace {

Output OutputNamed(const Circuit& circuit, const std::string& text) {
  const std::optional<OutputName> name = ParseOutputName(text);
  if (!name) throw Error(fmt::format("'{}' is not an output such as v(out) or i(vcc)", text));
  return FindOutput(circuit, *name);
}

// Unset for all of the deck's AC sources.
std::optional<std::size_t> SourceNamed(const Circuit& circuit, const std::string& name) {
  if (name.empty()) {
    RequireAcSource(circuit);
    return std::nullopt;
  }
  const std::size_t source = FindPart(circuit, name, "");
  if (!IsIndependentSource(circuit.devices[source])) {
    throw Error(fmt::format("{} is not a source that a tester can drive; name a V or an I",
                            Describe(circuit.devices[source])));
  }
  return source;
}

// At most `most` of the items, evenly spread.
template <class T>
std::vector<T> Thinned(const std::vector<T>& items, std::size_t most) {
  const std::size_t count = std::min(items.size(), most);
  std::vector<T> kept(count);
  for (std::size_t i = 0; i < count; ++i) kept[i] = items[(2 * i + 1) * items.size() / (2 * count)];
  return kept;
}

}  // namespace

std::vector<double> FrequenciesOf(std::span<const Reading> readings) {
  std::set<double> frequencies;
  for (const Reading& reading : readings) {
    if (reading.frequency != 0) frequencies.insert(reading.frequency);
  }
  return {frequencies.begin(), frequencies.end()};
}

std::vector<Measurement> ResolveReadings(const Circuit& circuit, std::span<const Reading> readings,
                                         const std::string& file) {
  std::map<std::string, Output> outputs;
  std::map<std::string, std::optional<std::size_t>> sources;
  std::vector<Measurement> measurements;
  for (const Reading& reading : readings) {
    try {
      if (!outputs.contains(reading.output)) {
        outputs.emplace(reading.output, OutputNamed(circuit, reading.output));
      }
      const bool needs_source = reading.frequency != 0 || !reading.source.empty();
      if (needs_source && !sources.contains(reading.source)) {
        sources.emplace(reading.source, SourceNamed(circuit, reading.source));
      }
    } catch (const Error& error) {
      throw Error(reading.line > 0
                      ? fmt::format("{}: line {}: {}", file, reading.line, error.what())
                      : fmt::format("{}: {}", file, error.what()));
    }
    Measurement& measurement = measurements.emplace_back();
    measurement.probe.output = outputs.at(reading.output);
    measurement.magnitude = reading.magnitude;
    if (reading.frequency == 0) continue;
    measurement.probe.frequency =
        static_cast<std::size_t>(std::ranges::lower_bound(circuit.frequencies, reading.frequency) -
                                 circuit.frequencies.begin());
    measurement.probe.source = sources.at(reading.source);
    if (reading.phase) measurement.phase = *reading.phase * std::numbers::pi / 180;
  }
  return measurements;
}

std::vector<Probe> OfferProbes(const Circuit& circuit, std::span<const Measurement> measurements) {
  constexpr std::size_t kMostProbes = 300;
  std::vector<Unknown> nodes;
  for (std::size_t i = 0; i < circuit.unknowns.size(); ++i) {
    const auto& [name, is_voltage] = circuit.unknowns[i];
    // A device's inner node, such as q1#base, cannot be touched.
    if (is_voltage && IsTopLevel(name) && name.find('#') == std::string::npos) {
      nodes.push_back(static_cast<Unknown>(i));
    }
  }
  if (nodes.empty()) return {};
  nodes = Thinned(nodes, kMostProbes);

  using Setting = std::pair<std::optional<std::size_t>, std::optional<std::size_t>>;
  std::map<Setting, std::set<Unknown>> measured;  // By source and frequency.
  for (const Measurement& measurement : measurements) {
    const Probe& probe = measurement.probe;
    std::set<Unknown>& known = measured[{probe.source, probe.frequency}];
    if (probe.output.minus == kGround) known.insert(probe.output.plus);
  }
  std::vector<Setting> settings;
  for (const auto& [setting, known] : measured) {
    if (setting.second) settings.push_back(setting);
  }
  settings = Thinned(settings, kMostProbes / nodes.size());
  const bool is_nonlinear = std::ranges::any_of(circuit.devices, [](const Device& device) {
    return !device.linear && device.kind != DeviceKind::kParameter;
  });
  if (is_nonlinear || measured.contains({})) settings.emplace_back();

  std::vector<Probe> offered;
  for (const Setting& setting : settings) {
    for (const Unknown node : nodes) {
      if (measured[setting].contains(node)) continue;
      offered.push_back({.output = {fmt::format("v({})", NodeName(circuit, node)), node, kGround},
                         .frequency = setting.second,
                         .source = setting.first});
    }
  }
  return offered;
}

}  // namespace ngfault::plugin
