#include "algorithms/diagnosis/diagnosis.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "algorithms/diagnosis/hypothesis_search.h"
#include "algorithms/ports/reference_check.h"
#include "algorithms/support/jobs.h"

namespace ngfault {
namespace {

// Two fits differ by more than chance if their costs do by this: four standard deviations.
constexpr double kTellingCost = 16;

double RootMeanSquare(const Evidence& evidence, const HypothesisFit& fit) {
  return std::sqrt(fit.cost / static_cast<double>(evidence.residuals.size()));
}

Candidate CandidateOf(const Evidence& evidence, const Tried& tried) {
  const HypothesisFit& fit = tried.fit;
  Candidate candidate{
      {}, RootMeanSquare(evidence, fit), fit.worst_misfit, fit.worst_measurement, {}};
  candidate.good_parts = fit.good_parts;
  for (std::size_t i = 0; i < tried.suspects.size(); ++i) {
    candidate.findings.push_back({tried.suspects[i], fit.values[i], fit.uncertainties[i]});
  }
  return candidate;
}

// Those that the data cannot tell from the best. `tried` is best first.
std::vector<Tried> Survivors(const std::vector<Tried>& tried, FitQuality worst_allowed) {
  std::vector<Tried> survivors;
  for (const Tried& each : tried) {
    if (each.fit.quality > worst_allowed) continue;
    if (survivors.empty() || each.fit.quality == FitQuality::kWithinError ||
        each.fit.cost <= survivors[0].fit.cost + kTellingCost) {
      survivors.push_back(each);
    }
  }
  return survivors;
}

std::optional<NextMeasurement> ChooseNext(const DiagnosisRequest& request,
                                          const std::vector<const HypothesisFit*>& fits) {
  const auto predicts = [](const HypothesisFit* fit) { return !fit->expected.empty(); };
  if (!std::ranges::all_of(fits, predicts)) return std::nullopt;
  std::optional<NextMeasurement> next;
  std::pair<std::size_t, double> best{0, kInfinity};  // Pairs, and the smallest margin among them.
  for (std::size_t probe = 0; probe < request.offered.size(); ++probe) {
    const bool is_complex = request.tester.reads_phase || !request.offered[probe].frequency;
    const auto reading = [&](const HypothesisFit* fit) {
      return is_complex ? fit->expected[probe] : std::abs(fit->expected[probe]);
    };
    const auto blur = [&](const HypothesisFit* fit) {
      return fit->spreads[probe] + request.tester.accuracy * std::abs(fit->expected[probe]) +
             request.tester.floor;
    };
    std::pair<std::size_t, double> score{0, kInfinity};
    for (std::size_t a = 0; a < fits.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        const double margin =
            std::abs(reading(fits[a]) - reading(fits[b])) / (blur(fits[a]) + blur(fits[b]));
        if (margin > 1) score = {score.first + 1, std::min(score.second, margin)};
      }
    }
    if (score <= best) continue;
    best = score;
    next = {request.offered[probe], score.first, {}};
    for (const HypothesisFit* fit : fits) next->expected.push_back(fit->expected[probe]);
  }
  return next;
}

// One candidate for each set of parts.
void ListCandidates(const Evidence& evidence, const std::vector<Tried>& survivors,
                    Diagnosis& diagnosis) {
  std::map<std::vector<std::string>, std::size_t> place_of_parts;
  std::vector<const HypothesisFit*> fits;
  for (const Tried& tried : survivors) {
    std::vector<std::string> parts;
    for (const std::size_t i : tried.suspects) parts.push_back(evidence.request.suspects[i].part);
    std::ranges::sort(parts);
    const auto [place, is_new] = place_of_parts.try_emplace(parts, fits.size());
    if (is_new) {
      diagnosis.candidates.push_back(CandidateOf(evidence, tried));
      fits.push_back(&tried.fit);
    }
    Candidate& candidate = diagnosis.candidates[place->second];
    for (const std::size_t suspect : tried.suspects) {
      if (std::ranges::count(candidate.findings, suspect, &Finding::suspect) == 0 &&
          std::ranges::count(candidate.alternatives, suspect) == 0) {
        candidate.alternatives.push_back(suspect);
      }
    }
  }
  diagnosis.next = ChooseNext(evidence.request, fits);
}

// Runs `work` on a hypothesis, with a resolver if it needs one.
template <class Work>
auto WithHypothesis(const Evidence& evidence, const std::vector<std::size_t>& devices,
                    Simulator* simulator, const Work& work) {
  const std::vector<Knob> changes(devices.begin(), devices.end());
  const auto run = [&](Resolver* resolver) {
    Hypothesis hypothesis(evidence, changes, resolver);
    return work(hypothesis, std::vector<double>(devices.size()));
  };
  if (evidence.IsLinear(changes)) return run(nullptr);
  if (simulator == nullptr) throw Error("estimating these parameters needs a simulator");
  return ComputeInJob(*simulator, [&](Resolver& resolver) { return run(&resolver); });
}

}  // namespace

Diagnosis Diagnose(const Circuit& circuit, const DiagnosisRequest& request, const Monitor& monitor,
                   Simulator* simulator) {
  const DefaultRounding rounding;
  if (request.measurements.empty()) throw Error("there are no measurements");
  CheckAgainstReference(circuit);
  const Evidence evidence(circuit, request);
  Diagnosis diagnosis;
  std::vector<Tried> tried;
  std::vector<Tried> survivors;
  std::optional<Tried> nearest;
  for (std::size_t faults = 0; faults <= request.max_faults; ++faults) {
    tried = TryOneFaultMore(evidence, tried, monitor, simulator, diagnosis.warnings);
    if (tried.empty()) break;
    if (!nearest || tried[0].fit.cost < nearest->fit.cost) nearest = tried[0];
    if (std::vector<Tried> clear = Survivors(tried, FitQuality::kWithinNoise); !clear.empty()) {
      survivors = std::move(clear);
      break;
    }
    // A strained fit stands only if more faults do no better.
    if (survivors.empty()) survivors = Survivors(tried, FitQuality::kStrained);
  }

  if (survivors.empty()) {
    diagnosis.nearest = CandidateOf(evidence, nearest.value());
  } else if (survivors[0].suspects.empty()) {
    diagnosis.verdict = DiagnosisVerdict::kGood;
    diagnosis.nearest = CandidateOf(evidence, survivors[0]);
  } else {
    diagnosis.verdict = DiagnosisVerdict::kFaulty;
    ListCandidates(evidence, survivors, diagnosis);
  }
  return diagnosis;
}

Estimation EstimateParameters(const Circuit& circuit, const DiagnosisRequest& request,
                              const std::vector<std::size_t>& parameters, Simulator* simulator) {
  const DefaultRounding rounding;
  DiagnosisRequest plain = request;
  plain.offered.clear();
  std::erase_if(plain.tolerances.parts, [&](const Tolerance& part) {
    return std::ranges::count(parameters, part.device) > 0;
  });
  const Evidence evidence(circuit, plain);
  const Linearization nominal = WithHypothesis(
      evidence, parameters, simulator,
      [](Hypothesis& hypothesis, const std::vector<double>& x) { return hypothesis.Linearize(x); });
  // A parameter counts if changing it by a third shows above the tester's error.
  constexpr double kLeastEffect = 3;
  const ColumnBasis basis = FindColumnBasis(nominal, parameters.size(), kLeastEffect);
  std::vector<std::size_t> freed;
  for (const std::size_t k : basis.independent) freed.push_back(parameters[k]);
  const HypothesisFit fit = WithHypothesis(
      evidence, freed, simulator, [](Hypothesis& hypothesis, const std::vector<double>& x) {
        return hypothesis.Fit(std::span(&x, 1));
      });
  if (fit.values.size() != freed.size()) throw Error("the circuit has no solution to start from");

  Estimation estimation{{}, {}, RootMeanSquare(evidence, fit)};
  for (const std::size_t device : parameters) {
    estimation.estimates.push_back({device, circuit.devices[device].value, 0, /*is_assumed=*/true});
  }
  for (std::size_t i = 0; i < freed.size(); ++i) {
    estimation.estimates[basis.independent[i]] = {freed[i], fit.values[i], fit.uncertainties[i]};
  }
  for (const std::vector<std::size_t>& dependency : basis.dependencies) {
    std::vector<std::size_t>& group = estimation.ambiguity_groups.emplace_back();
    for (const std::size_t k : dependency) {
      group.push_back(parameters[k]);
      estimation.estimates[k].is_ambiguous = true;
    }
  }
  return estimation;
}

}  // namespace ngfault
