#include "algorithms/faults/port_campaign.h"

#include <algorithm>
#include <cmath>

#include "algorithms/bands/linear_bound.h"
#include "algorithms/faults/band_sweep.h"
#include "algorithms/faults/verdict_search.h"
#include "algorithms/ports/reducer.h"
#include "algorithms/support/parallel.h"

namespace ngfault {
namespace {

// The memory for reductions that are kept for the search. Beyond it they are made again, for as
// many open faults at a time as fit.
constexpr std::size_t kKeptBytes = std::size_t{256} << 20;

// What the sweep learned of one fault at one frequency.
struct Sighting {
  bool is_singular = false;
  Standing centre = Standing::kInside;
};

// Widens a band's inner edges to a response that a real unit has.
void Attain(Band& band, Complex response, bool is_dc) {
  const Band unit = BandOfUnit(response, band.nominal, is_dc);
  const auto include = [](Range& inner, const Range& outer, double value) {
    if (value < outer.lo || value > outer.hi) return;
    inner = {std::min(inner.lo, value), std::max(inner.hi, value)};
  };
  include(band.inner_magnitude, band.magnitude, unit.inner_magnitude.lo);
  include(band.inner_phase, band.phase, unit.inner_phase.lo);
}

class ReducedFault : public SearchedCircuit {
 public:
  ReducedFault(std::span<const Reduction> reductions, const Scenario& scenario)
      : reductions_(reductions), scenario_(scenario) {}

  [[nodiscard]] const Variation& variation() const override { return *scenario_.variation; }
  void Load(Test test, PortModel& model) override {
    model_.Load(reductions_[test.frequency].centred, scenario_);
    model.CopyOutput(model_, test.output);
  }
  void Respond(const Point& point, ByTest<Ball>& responses) override {
    for (std::size_t frequency = 0; frequency < reductions_.size(); ++frequency) {
      model_.Load(reductions_[frequency].centred, scenario_);
      const std::vector<Ball>& outputs = solver_.Solve(model_, point);
      for (std::size_t output = 0; output < outputs.size(); ++output) {
        responses[output][frequency] = outputs[output];
      }
    }
  }
  [[nodiscard]] double ResponseCost() const override {
    return UnitSolver::Cost(variation().ports.size()) * static_cast<double>(reductions_.size());
  }

 private:
  std::span<const Reduction> reductions_;
  const Scenario& scenario_;
  PortModel model_;
  UnitSolver solver_;
};

class CampaignRun {
 public:
  CampaignRun(const Circuit& circuit, const Campaign& campaign, const TestPlan& plan,
              std::span<const std::size_t> faults, const Monitor& monitor, CampaignResult& result)
      : campaign_(campaign),
        plan_(plan),
        faults_(faults),
        monitor_(monitor),
        parts_(circuit, {circuit, campaign.tolerances}, campaign.faults, campaign.measures_dc),
        reducer_(circuit, parts_),
        frequencies_(plan.points().size()),
        threads_(ThreadCount(campaign.options.threads)),
        result_(result) {}

  void Run() {
    const TransferLayout layout = reducer_.LayoutFor(faults_, campaign_.outputs);
    Prepare(!faults_.empty() && layout.Bytes() * frequencies_ <= kKeptBytes);
    ParallelFor(frequencies_, threads_, "frequencies", monitor_,
                [&](std::size_t frequency, unsigned thread) { Sweep(frequency, layout, thread); });
    std::vector<std::size_t> open(faults_.begin(), faults_.end());
    std::erase_if(open, [&](std::size_t fault) { return Judge(fault); });
    if (!kept_.empty()) {
      Search(open);
    } else {
      SearchInBatches(open);
    }
  }

 private:
  struct Worker {
    BandSweep sweep;
    VerifiedSolver solver{};
    Reduction reduction{};
    VerdictSearch search{};
  };

  void Prepare(bool keep_reductions) {
    result_.good.bands = plan_.Table<Band>();
    result_.good.edge_values = plan_.Table<std::array<std::vector<double>, kEdges.size()>>();
    windows_ = plan_.Table<Window>();
    for (const std::size_t fault : faults_) result_.faults[fault].bands = result_.good.bands;
    sightings_.assign(frequencies_, std::vector<Sighting>(campaign_.faults.size()));
    if (keep_reductions) kept_.resize(frequencies_);
    threads_ = std::min<std::size_t>(threads_, std::max(frequencies_, campaign_.faults.size()));
    for (unsigned thread = 0; thread < threads_; ++thread) {
      workers_.push_back({BandSweep(parts_, campaign_.options)});
    }
  }

  void Sweep(std::size_t frequency, const TransferLayout& layout, unsigned thread) {
    Worker& worker = workers_[thread];
    const Tester& tester = campaign_.options.tester;
    Reduction& reduction = kept_.empty() ? worker.reduction : kept_[frequency];
    reducer_.Reduce(plan_.points()[frequency], layout, worker.solver, reduction);
    worker.sweep.BoundGood(reduction, frequency, result_.good);
    for (std::size_t output = 0; output < windows_.size(); ++output) {
      windows_[output][frequency] =
          plan_.PassWindow({output, frequency}, result_.good.bands[output][frequency]);
    }
    for (const std::size_t fault : faults_) {
      const auto& scenario = parts_.faulty(fault).scenario;
      if (!scenario) continue;
      CheckInterrupt(monitor_);
      Sighting& sighting = sightings_[frequency][fault];
      sighting.is_singular =
          !worker.sweep.BoundFault(reduction, *scenario, frequency, result_.faults[fault].bands);
      for (std::size_t output = 0; output < windows_.size() && !sighting.is_singular; ++output) {
        sighting.centre = std::max(
            sighting.centre,
            StandingOf(windows_[output][frequency], tester, worker.sweep.CentreResponse(output)));
      }
    }
  }

  // Gives the verdict that the bands and the centre unit suffice for. Returns whether it is final.
  bool Judge(std::size_t fault) {
    FaultResult& result = result_.faults[fault];
    const FaultScenario& faulty = parts_.faulty(fault);
    const auto fail = [&](std::string reason) {
      result.verdict = Verdict::kFailed;
      result.bands.clear();
      result.reason = std::move(reason);
      return true;
    };
    if (!faulty.scenario) return fail(faulty.reason);
    Standing centre = Standing::kInside;
    for (std::size_t frequency = 0; frequency < frequencies_; ++frequency) {
      const Sighting& sighting = sightings_[frequency][fault];
      if (sighting.is_singular) {
        return fail("the faulty circuit is singular at " + plan_.points()[frequency].Name());
      }
      centre = std::max(centre, sighting.centre);
    }
    if (const auto test = FirstRejection(windows_, campaign_.options.tester, result.bands)) {
      result.verdict = Verdict::kDetected;
      result.caught_by = {*test};
      return true;
    }
    const Variation& variation = *faulty.scenario->variation;
    if (centre != Standing::kOutside) {
      Point point(variation.variables, 0);
      variation.Realize(point);
      Escape(fault, point, centre);
    }
    if (centre == Standing::kInside || variation.ports.empty()) return true;
    const bool is_hansen = campaign_.options.method == Method::kHansen;
    const bool is_final =
        is_hansen || !VerdictSearch::CanAfford(variation.ports.size(), frequencies_);
    if (centre == Standing::kOutside) {
      result.reason = is_final ? "its band overlaps every pass window"
                               : "the search found neither a proof nor a unit that passes";
    }
    return is_final;
  }

  void Escape(std::size_t fault, const Point& point, Standing standing) {
    FaultResult& result = result_.faults[fault];
    result.verdict = Verdict::kEscapes;
    result.witness = parts_.box().With(parts_.faulty(fault).changed_part).At(point);
    result.witness_is_marginal = standing == Standing::kMarginal;
    result.reason.clear();
  }

  void SearchInBatches(std::span<const std::size_t> faults) {
    const auto bytes = [&](std::size_t count) {
      return reducer_.LayoutFor(faults.first(count), campaign_.outputs).Bytes() * frequencies_;
    };
    while (!faults.empty()) {
      std::size_t count = faults.size();
      while (count > 1 && bytes(count) > bytes(0) + kKeptBytes) count = (count + 1) / 2;
      const TransferLayout layout = reducer_.LayoutFor(faults.first(count), campaign_.outputs);
      kept_.resize(frequencies_);
      ParallelFor(frequencies_, threads_, "frequencies", monitor_,
                  [&](std::size_t frequency, unsigned thread) {
                    reducer_.Reduce(plan_.points()[frequency], layout, workers_[thread].solver,
                                    kept_[frequency]);
                  });
      Search(faults.first(count));
      faults = faults.subspan(count);
    }
  }

  void Search(std::span<const std::size_t> faults) {
    ParallelFor(faults.size(), threads_, "open faults", monitor_,
                [&](std::size_t i, unsigned thread) { SearchOne(faults[i], workers_[thread]); });
  }

  void SearchOne(std::size_t fault, Worker& worker) {
    FaultResult& result = result_.faults[fault];
    const Scenario& scenario = *parts_.faulty(fault).scenario;
    ReducedFault circuit(kept_, scenario);
    const VerdictFinding finding = worker.search.Run({circuit, windows_, campaign_.options.tester});
    if (finding.caught_by) {
      result.verdict = Verdict::kDetected;
      result.reason.clear();
      result.caught_by.assign(finding.caught_by->begin(), finding.caught_by->end());
      if (campaign_.options.fault_gap) return;
      // So that the band shows what the proof saw.
      for (const auto [output, frequency] : result.caught_by) {
        worker.sweep.Tighten(kept_[frequency], scenario, output, result.bands[output][frequency]);
      }
      if (const auto test = FirstRejection(windows_, campaign_.options.tester, result.bands)) {
        result.caught_by = {*test};
      }
    } else if (finding.standing != Standing::kOutside) {
      Escape(fault, finding.witness, finding.standing);
      for (std::size_t output = 0; output < windows_.size(); ++output) {
        for (std::size_t frequency = 0; frequency < frequencies_; ++frequency) {
          Attain(result.bands[output][frequency], finding.responses[output][frequency].mid,
                 plan_.points()[frequency].is_dc);
        }
      }
    }
  }

  const Campaign& campaign_;
  const TestPlan& plan_;
  std::span<const std::size_t> faults_;
  const Monitor& monitor_;
  PartModel parts_;
  Reducer reducer_;
  std::size_t frequencies_;
  unsigned threads_;
  std::vector<Worker> workers_;
  std::vector<Reduction> kept_;
  ByTest<Window> windows_;
  std::vector<std::vector<Sighting>> sightings_;  // By frequency, then fault.
  CampaignResult& result_;
};

}  // namespace

void RunOnPorts(const Circuit& circuit, const Campaign& campaign, const TestPlan& plan,
                std::span<const std::size_t> faults, const Monitor& monitor,
                CampaignResult& result) {
  CampaignRun(circuit, campaign, plan, faults, monitor, result).Run();
}

}  // namespace ngfault
