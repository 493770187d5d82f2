#include "algorithms/faults/band_sweep.h"

#include <algorithm>
#include <cmath>

#include "algorithms/bands/hansen.h"
#include "algorithms/circuit/error.h"

namespace ngfault {
namespace {

// Enough to give a fault's band an upper edge at a resonance.
constexpr RefineOptions kJustFinite{.gap = 1, .budget = 1e4};

}  // namespace

bool BandSweep::Load(const Reduction& reduction, const Scenario& scenario) {
  const Variation& variation = *scenario.variation;
  model_.Load(reduction.centred, scenario);
  NominalResponses(reduction, scenario, model_, scratch_, nominal_);
  centre_.resize(model_.outputs());
  for (std::size_t output = 0; output < centre_.size(); ++output) {
    centre_[output] = model_.Response(output);
    if (!centre_[output].IsBounded() || std::isnan(nominal_[output].real())) return false;
  }
  if (!variation.slacks.empty()) {
    point_.assign(variation.variables, 0);
    variation.Realize(point_);
    centre_ = unit_solver_.Solve(model_, point_);
  }
  return true;
}

void BandSweep::BoundQuickly() {
  bands_.resize(model_.outputs());
  if (options_->method == Method::kHansen) {
    for (std::size_t output = 0; output < bands_.size(); ++output) {
      bands_[output].nominal = nominal_[output];
    }
    BoundByHansen(model_, bands_);
  } else {
    enclosures_.resize(model_.outputs());
    linear_bound_.Enclose(model_, enclosures_);
    std::ranges::transform(enclosures_, nominal_, bands_.begin(), BandOf);
  }
  for (std::size_t output = 0; output < bands_.size(); ++output) {
    if (centre_[output].mid == model_.Response(output).mid) continue;
    const Band unit = BandOfUnit(centre_[output].mid, nominal_[output], model_.is_dc());
    bands_[output].inner_magnitude = unit.inner_magnitude;
    bands_[output].inner_phase = unit.inner_phase;
  }
}

void BandSweep::BoundGood(const Reduction& reduction, std::size_t frequency, GoodResult& good) {
  const Scenario& scenario = parts_->good();
  if (!Load(reduction, scenario)) throw Error("the circuit's response is too large to compute");
  const bool is_hansen = options_->method == Method::kHansen;
  if (is_hansen) BoundQuickly();
  // For Hansen's method the refiner gives only the inner band, from its first local search.
  const RefineOptions options = is_hansen ? RefineOptions{.gap = options_->good_gap, .budget = 0}
                                          : RefineOptions{.gap = options_->good_gap};
  for (std::size_t output = 0; output < model_.outputs(); ++output) {
    Band& band = good.bands[output][frequency];
    band = refiner_.Refine(model_, output, *scenario.variation, nominal_[output], options);
    if (is_hansen) {
      band.magnitude = bands_[output].magnitude;
      band.phase = bands_[output].phase;
    }
    for (const Edge edge : kEdges) {
      good.edge_values[output][frequency][static_cast<std::size_t>(edge)] =
          parts_->box().Values(refiner_.witness(edge));
    }
  }
}

bool BandSweep::BoundFault(const Reduction& reduction, const Scenario& scenario,
                           std::size_t frequency, ByTest<Band>& bands) {
  if (!Load(reduction, scenario)) return false;
  const bool may_refine = options_->method == Method::kStructured;
  const bool must_refine = may_refine && options_->fault_gap;
  if (!must_refine) BoundQuickly();
  for (std::size_t output = 0; output < model_.outputs(); ++output) {
    Band& band = bands[output][frequency];
    if (must_refine || (may_refine && std::isinf(bands_[output].magnitude.hi))) {
      band = refiner_.Refine(model_, output, *scenario.variation, nominal_[output],
                             must_refine ? RefineOptions{*options_->fault_gap} : kJustFinite);
    } else {
      band = bands_[output];
    }
  }
  return true;
}

void BandSweep::Tighten(const Reduction& reduction, const Scenario& scenario, std::size_t output,
                        Band& band) {
  if (!Load(reduction, scenario)) return;
  const Band tight =
      refiner_.Refine(model_, output, *scenario.variation, band.nominal, {options_->good_gap});
  if (tight.magnitude.hi - tight.magnitude.lo < band.magnitude.hi - band.magnitude.lo) band = tight;
}

}  // namespace ngfault
