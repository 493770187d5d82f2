#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "algorithms/bands/band_refiner.h"
#include "algorithms/bands/linear_bound.h"
#include "algorithms/faults/campaign.h"
#include "algorithms/ports/reducer.h"

namespace ngfault {

// Bounds the good circuit and its faults at one frequency after another. One serves one thread.
class BandSweep {
 public:
  BandSweep(const PartModel& parts, const CampaignOptions& options)
      : parts_(&parts), options_(&options) {}

  // Fills in that frequency of `good`.
  void BoundGood(const Reduction& reduction, std::size_t frequency, GoodResult& good);

  // Fills in that frequency of `bands`. Returns false if the faulty circuit is singular.
  [[nodiscard]] bool BoundFault(const Reduction& reduction, const Scenario& scenario,
                                std::size_t frequency, ByTest<Band>& bands);

  // After BoundFault: the response of one real unit, which is that at the centre of the box.
  [[nodiscard]] const Ball& CentreResponse(std::size_t output) const { return centre_[output]; }

  // Tightens one of a fault's bands to the good band's gap.
  void Tighten(const Reduction& reduction, const Scenario& scenario, std::size_t output,
               Band& band);

 private:
  [[nodiscard]] bool Load(const Reduction& reduction, const Scenario& scenario);
  void BoundQuickly();

  const PartModel* parts_;
  const CampaignOptions* options_;
  PortModel model_;
  PortModel scratch_;
  BandRefiner refiner_;
  LinearBound linear_bound_;
  UnitSolver unit_solver_;
  Point point_;
  std::vector<Complex> nominal_;
  std::vector<Ball> centre_;
  std::vector<Enclosure> enclosures_;
  std::vector<Band> bands_;
};

}  // namespace ngfault
