// One guess at what is wrong, fitted to the measurements.
//
// Its variables are those of the freed suspects, on a logarithmic scale, and then those of the
// other parts' tolerances, in [-1, 1].
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "algorithms/diagnosis/comparison.h"
#include "algorithms/diagnosis/response_model.h"
#include "algorithms/fitting/least_squares.h"
#include "algorithms/fitting/value_scale.h"
#include "algorithms/ports/tolerance_box.h"

namespace ngfault {

// What all hypotheses about one unit share. The arguments must outlive it.
struct Evidence {
  Evidence(const Circuit& unit_circuit, const DiagnosisRequest& unit_request);

  // Whether the circuit's own equations can model these changes, so that nothing is re-solved.
  [[nodiscard]] bool IsLinear(std::span<const Knob> changes) const;
  // The largest cost that noise with the tester's error as its standard deviation explains.
  [[nodiscard]] double CostLimit() const;

  const Circuit& circuit;
  const DiagnosisRequest& request;
  ToleranceBox box;
  std::vector<Probe> probes;
  Comparison residuals;
  Comparison plain_residuals;
  bool has_linear_equations;
};

[[nodiscard]] ValueScale ScaleOfKnob(const Circuit& circuit, const Knob& knob);

// From best to worst.
enum class FitQuality {
  kWithinError,  // Some unit meets every measurement within the tester's error.
  kWithinNoise,  // It would, if that error were a standard deviation.
  kStrained,     // So it would, but it fits much better with parts beyond their tolerances.
  kRejected,
};

struct HypothesisFit {
  FitQuality quality = FitQuality::kRejected;
  double cost = kInfinity;  // Of the measurements alone.
  double rank = kInfinity;  // With a little more for good parts that are far from nominal.
  double worst_misfit = kInfinity;
  std::size_t worst_measurement = 0;
  std::vector<double> values;  // By change; likewise:
  std::vector<double> uncertainties;
  Unit good_parts;
  std::vector<double> variables;
  // Unless it is rejected: what the offered probes would read, and two standard deviations of that.
  std::vector<Complex> expected;
  std::vector<double> spreads;
};

class Hypothesis {
 public:
  // With a resolver, opens and shorts go into it, and keep their resistances.
  Hypothesis(const Evidence& evidence, std::span<const Knob> changes, Resolver* resolver);

  // The changes that are fitted.
  [[nodiscard]] std::size_t freed() const { return scales_.size(); }

  // With those at these variables, and all other parts in the middle of their tolerances.
  [[nodiscard]] double RoughDistance(std::span<const double> freed_variables);
  [[nodiscard]] Linearization Linearize(std::span<const double> freed_variables);

  // The best of the fits from these starts, each with a variable for each fitted change.
  [[nodiscard]] HypothesisFit Fit(std::span<const std::vector<double>> starts);
  // Tries harder, from random points around an earlier fit. A notch that moves across a measured
  // frequency, or a device that switches, walls the true values off from a nearby start.
  [[nodiscard]] HypothesisFit FitAgain(const HypothesisFit& earlier);

 private:
  [[nodiscard]] HypothesisFit FitUntil(double hopeless_cost,
                                       std::span<const std::vector<double>> starts);
  [[nodiscard]] std::vector<double> KnobValues(std::span<const double> x) const;
  // The derivatives of one probe by the variables.
  [[nodiscard]] std::vector<Complex> Chain(std::span<const double> x, const Responses& responses,
                                           std::size_t probe) const;
  bool Evaluate(std::span<const double> x, bool with_jacobian, Linearization& at);
  [[nodiscard]] std::unique_ptr<ResponseModel> MakeModel(std::span<const Probe> probes) const;
  [[nodiscard]] FitQuality Judge(const LeastSquaresFit& fit, const Linearization& data) const;
  void Predict(std::span<const double> x, std::span<const double> covariance,
               HypothesisFit& result);

  const Evidence& evidence_;
  std::vector<Knob> changes_;
  Resolver* resolver_;
  const Comparison* comparison_ = &evidence_.residuals;
  std::vector<Knob> knobs_;  // The fitted changes, and then the parts of laws_.
  std::vector<ValueScale> scales_;
  std::vector<PartLaw> laws_;  // Their variables are renumbered as this hypothesis's.
  std::vector<Range> bounds_;
  std::unique_ptr<ResponseModel> model_;
  Responses responses_;
};

}  // namespace ngfault
