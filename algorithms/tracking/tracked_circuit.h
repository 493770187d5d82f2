// Estimated bands of one circuit, good or faulty, whose bias moves with its parts.
//
// Each variable that can move the bias is re-solved at both ends, which gives each test a model
// (bias_effect.h). Then the corners are re-solved at which the model puts the extremes, those that
// drive some device's voltages furthest, and some at random; and units near any change of region.
// The model's band, widened by how wrong the model was for all these units (doubt.h), is the outer
// band; the units are the inner one.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "algorithms/bands/band_refiner.h"
#include "algorithms/faults/verdict_search.h"
#include "algorithms/tracking/bias_effect.h"
#include "algorithms/tracking/corners.h"
#include "algorithms/tracking/doubt.h"
#include "algorithms/tracking/frozen_model.h"
#include "algorithms/tracking/sampler.h"

namespace ngfault {

// How many units of each kind to re-solve, at most, and how far to refine a model's band.
struct TrackingEffort {
  std::size_t response_corners = 0;
  std::size_t device_corners = 0;
  std::size_t random_corners = 0;
  std::size_t transitions = 0;     // Changes of region to close in on.
  std::size_t climbing_units = 0;  // Towards the extremes of a test that no model fits.
  std::size_t edge_units = 0;      // To bring the inner band within the gap of the model's.
  RefineOptions refine;
};

class TrackedCircuit : public SearchedCircuit {
 public:
  // Re-solves the units. `resolver` holds any open or short already. All must outlive this.
  TrackedCircuit(const Circuit& original, std::span<const Output> outputs, const TestPlan& plan,
                 const ToleranceBox& box, Resolver& resolver, const TrackingEffort& effort);

  [[nodiscard]] const Sampler& sampler() const { return sampler_; }
  // From all units re-solved so far.
  [[nodiscard]] ByTest<Band> Bands();
  // The sample that reaches an inner edge of the last Bands().
  [[nodiscard]] const Sample& Witness(Test test, Edge edge) const;

  [[nodiscard]] const Variation& variation() const override { return variation_; }
  void Load(Test test, PortModel& model) override;
  [[nodiscard]] Window Allowing(Test test, const Window& window) const override;
  void Respond(const Point& point, ByTest<Ball>& responses) override;
  [[nodiscard]] double ResponseCost() const override;

 private:
  struct Fit {
    BiasEffect effect;
    Doubt doubt;
    std::array<std::size_t, kEdges.size()> witnesses{};
    // The model's own band, for the chart that it was computed with.
    std::optional<std::pair<Chart, Band>> model_band;

    [[nodiscard]] bool Fits() const;
  };

  void ListVariables(const Circuit& original, const ToleranceBox& box);
  void TakeCorners(const std::vector<Direction>& corners);
  [[nodiscard]] std::vector<Direction> ResponseSlopes();
  [[nodiscard]] std::vector<Direction> DeviceSlopes() const;
  void FindTransitions();
  void Climb();
  void TakeEdgeUnits();
  void FitAll();
  void FitTest(Test test);
  [[nodiscard]] const Band& ModelBand(Test test);
  [[nodiscard]] Band InnerBand(Test test);
  [[nodiscard]] double Noise(Test test) const;
  [[nodiscard]] double ConvergenceError(Test test) const;
  [[nodiscard]] bool IsDc(Test test) const { return plan_->points()[test.frequency].is_dc; }
  [[nodiscard]] Score ScoreOf(Test test, Edge edge) const;
  [[nodiscard]] Fit& FitOf(Test test) { return fits_[test.output][test.frequency]; }

  const TestPlan* plan_;
  TrackingEffort effort_;
  Sampler sampler_;
  ByTest<double> device_sensitivities_;
  FrozenModel frozen_;
  ByTest<Complex> nominal_;
  std::vector<Test> tests_;
  std::vector<std::size_t> variables_;  // Those that move some part.
  std::vector<std::size_t> bias_variables_;
  Variation variation_;
  std::pair<std::size_t, std::size_t> transitions_;  // The samples that FindTransitions took.
  std::vector<ByTest<Complex>> frozen_responses_;    // By sample, as far as they have been fitted.
  std::vector<std::vector<double>> bias_points_;     // Likewise: the values of bias_variables_.
  ByTest<Fit> fits_;
  PortModel model_;
  BandRefiner refiner_;
};

}  // namespace ngfault
