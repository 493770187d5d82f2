#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "algorithms/design/quantity.h"
#include "algorithms/sensitivity/precise_solver.h"

namespace ngfault {

// Values of devices, in place of those in the deck.
using Choice = std::map<std::size_t, double>;

struct Sides {
  double left = 0;
  double right = 0;
};

// Evaluates targets on circuits that the simulator solves.
class Evaluator {
 public:
  // `varying` holds every device that any later Choice will name. All arguments must outlive this.
  Evaluator(const Circuit& circuit, std::span<const Target> targets,
            std::span<const std::size_t> varying, Resolver& resolver);

  // Throws Error if that circuit has no solution.
  [[nodiscard]] std::vector<Sides> Evaluate(const Choice& choice);

 private:
  void AddSensedParts(const Quantity& quantity);
  // The values of these quantities, in one circuit.
  [[nodiscard]] std::vector<Complex> Values(std::span<const Quantity* const> quantities,
                                            const Choice& choice);

  const Circuit& circuit_;
  std::span<const Target> targets_;
  Resolver& resolver_;
  PreciseSolver solver_;
  Choice nominal_;
};

}  // namespace ngfault
