#pragma once

#include <cstddef>
#include <vector>

#include "algorithms/bands/unit_solver.h"
#include "algorithms/faults/test_plan.h"
#include "algorithms/ports/part_model.h"
#include "algorithms/tracking/sampler.h"

namespace ngfault {

// The responses of a box's units if they all had the bias of its centre.
class FrozenModel {
 public:
  FrozenModel(const Circuit& original, std::span<const Output> outputs, const TestPlan& plan,
              const ToleranceBox& box, const Sampler& sampler);

  [[nodiscard]] const Variation& variation() const { return variation_; }
  // With all outputs. At the operating point it is a constant.
  [[nodiscard]] const PortModel& at(std::size_t point) const { return models_[point]; }

  [[nodiscard]] ByTest<Complex> Responses(Point point);

 private:
  const TestPlan* plan_;
  Variation variation_;
  std::vector<PortModel> models_;  // By point.
  UnitSolver solver_;
};

}  // namespace ngfault
