// What some probes read, as a function of some of a circuit's values.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "algorithms/circuit/simulator.h"
#include "algorithms/diagnosis/diagnosis.h"
#include "algorithms/ports/network.h"

namespace ngfault {

// A device's value, or the resistance of an open or a short.
using Knob = decltype(Suspect::change);

struct Responses {
  std::vector<Complex> values;       // By probe.
  std::vector<Complex> derivatives;  // By probe, then knob.
};

class ResponseModel {
 public:
  virtual ~ResponseModel() = default;

  // `values` are by knob. Throws Error if that circuit has no solution.
  virtual void Evaluate(std::span<const double> values, bool with_derivatives,
                        Responses& responses) = 0;
};

// A knob's sites in a network that is ready for it, and their amount and its slope at a value.
struct KnobSites {
  KnobSites(const Circuit& circuit, const Network& network, const Knob& knob);

  [[nodiscard]] double Amount(double value) const;
  [[nodiscard]] double Slope(double value) const;

  std::vector<Site> sites;

 private:
  enum class Law { kDifference, kRoot, kReciprocal };
  Law law_ = Law::kDifference;
  double nominal_ = 0;
};

// Whether a linear circuit's own equations can model the knob.
[[nodiscard]] bool HasSites(const Circuit& circuit, const Knob& knob);
[[nodiscard]] Network NetworkFor(const Circuit& circuit, std::span<const Knob> knobs,
                                 std::span<const Probe> probes);

// The probes that share a solution: one source at one frequency, or DC.
struct ProbeGroup {
  FrequencyPoint point;
  std::optional<std::size_t> source;
  std::vector<std::size_t> probes;
};
[[nodiscard]] std::vector<ProbeGroup> GroupProbes(const Circuit& circuit,
                                                  std::span<const Probe> probes);

// For a linear circuit, by its own equations. `circuit` and `probes` must outlive the model.
[[nodiscard]] std::unique_ptr<ResponseModel> MakeLinearModel(const Circuit& circuit,
                                                             std::span<const Knob> knobs,
                                                             std::span<const Probe> probes);

// By re-solving, with derivatives by differences. The knobs are all devices; `resolver` holds any
// opens and shorts already.
[[nodiscard]] std::unique_ptr<ResponseModel> MakeResolvedModel(const Circuit& circuit,
                                                               std::span<const Knob> knobs,
                                                               std::span<const Probe> probes,
                                                               Resolver& resolver);

}  // namespace ngfault
