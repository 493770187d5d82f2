#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "algorithms/faults/equivalence.h"
#include "algorithms/faults/sampling.h"
#include "tests/algorithms/netlist.h"

namespace ngfault::testing {
namespace {

using Indices = std::vector<std::size_t>;

Fault OpenOf(std::size_t device, double resistance = 1e9) {
  return {"", 1, Open{device, 0, resistance}};
}

// r1, l1 and c1 are in series, through nodes 2 and 3. Three parts meet at node 4.
class Equivalence : public ::testing::Test {
 protected:
  Equivalence() {
    netlist_.Add("r1", {1, 2}, 1e3);
    netlist_.Add("l1", {3, 2}, 1e-3);
    netlist_.Add("c1", {3, 4}, 1e-6);
    netlist_.Add("r2", {4, 0}, 1e3);
    netlist_.Add("r3", {4, 0}, 2e3);
    netlist_.Add("vin", {1, 0}, 1);
    circuit_ = netlist_.ToCircuit({1e3});
  }

  [[nodiscard]] Indices OfOpens(const Output& output = VoltageAt(4)) const {
    const std::vector faults{OpenOf(0), OpenOf(1), OpenOf(2), OpenOf(3)};
    return FirstEquivalents(circuit_, faults, {&output, 1});
  }

  Netlist netlist_;
  Circuit circuit_;
};

TEST_F(Equivalence, OpensInSeriesAreOne) { EXPECT_EQ(OfOpens(), (Indices{0, 0, 0, 3})); }

TEST_F(Equivalence, MeasuredNodeBreaksTheChain) {
  EXPECT_EQ(OfOpens(VoltageAt(2)), (Indices{0, 1, 1, 3}));
  EXPECT_EQ(OfOpens(VoltageAt(4, 3)), (Indices{0, 0, 2, 3}));
}

TEST_F(Equivalence, NodeThatOnlyAStampReadsBreaksTheChain) {
  Device& reader = circuit_.devices.emplace_back();
  reader.linear = true;
  reader.stamp = {{3, 1, 1e-3, 0}};
  EXPECT_EQ(OfOpens(), (Indices{0, 1, 1, 3}));
  reader.linear = false;
  EXPECT_EQ(OfOpens(), (Indices{0, 1, 2, 3}));
}

TEST_F(Equivalence, ModelsMustAgree) {
  const std::vector<Fault> faults{{"", 1, Short{3, kGround, 1}},
                                  {"", 2, Short{kGround, 3, 1}},
                                  {"", 1, Short{3, kGround, 2}},
                                  OpenOf(0, 1e6),
                                  OpenOf(1),
                                  OpenOf(0, kInfinity),
                                  OpenOf(1, kInfinity)};
  EXPECT_EQ(FirstEquivalents(circuit_, faults, {}), (Indices{0, 0, 2, 3, 4, 5, 6}));
}

TEST_F(Equivalence, MergedFaultsGiveOneResponseWhateverIsMeasured) {
  netlist_.Add("r4", {5, 6}, 500);
  netlist_.Add("c2", {6, 0}, 2e-7);
  netlist_.Add("e1", {5, 0, 3, 0}, 2);
  circuit_ = netlist_.ToCircuit({1e3});
  std::vector<Fault> faults;
  for (std::size_t device = 0; device < circuit_.devices.size(); ++device)
    faults.push_back(OpenOf(device, 1e4));
  int merged = 0;
  for (int node = 1; node <= 6; ++node) {
    const Output output = VoltageAt(node);
    const auto response = [&](std::size_t i) {
      return netlist_.WithDefect(faults[i].defect).Voltage(output, 1e3);
    };
    const Indices first = FirstEquivalents(circuit_, faults, {&output, 1});
    for (std::size_t i = 0; i < faults.size(); ++i) {
      if (first[i] == i) continue;
      ++merged;
      EXPECT_LT(std::abs(response(i) - response(first[i])), 1e-12) << node << " " << i;
    }
  }
  EXPECT_EQ(merged, 15);
}

std::vector<Fault> Weighing(const std::vector<double>& weights) {
  std::vector<Fault> faults(weights.size());
  for (std::size_t i = 0; i < weights.size(); ++i) faults[i].weight = weights[i];
  return faults;
}

Indices Drawn(const std::vector<Fault>& faults, std::size_t size, std::uint64_t seed) {
  Indices drawn;
  for (const Draw& draw : DrawSample(faults, size, seed)) drawn.push_back(draw.fault);
  return drawn;
}

TEST(Sampling, ChancesFollowTheWeights) {
  constexpr int kRuns = 4000;
  const std::vector<Fault> faults = Weighing({1, 4, 100, 2, 0.5, 2.5});
  const std::vector chances{0.2, 0.8, 1.0, 0.4, 0.1, 0.5};
  std::vector<double> seen(faults.size());
  for (int seed = 0; seed < kRuns; ++seed) {
    const Indices drawn = Drawn(faults, 3, seed);
    ASSERT_EQ(drawn.size(), 3U);
    ASSERT_TRUE(drawn[0] < drawn[1] && drawn[1] < drawn[2]);
    for (const std::size_t i : drawn) seen[i] += 1.0 / kRuns;
  }
  for (std::size_t i = 0; i < seen.size(); ++i) EXPECT_NEAR(seen[i], chances[i], 0.03) << i;
  EXPECT_EQ(Drawn(Weighing({1, 1e100, 1e100, 1}), 2, 1), (Indices{1, 2}));
}

// Users record their seeds, so this may never change.
TEST(Sampling, SeedFixesTheSample) {
  EXPECT_EQ(Drawn(Weighing(std::vector(100, 1.0)), 4, 7), (Indices{6, 45, 60, 87}));
}

TEST(Sampling, WholeListIsExact) {
  const std::vector<Fault> faults = Weighing({1, 3, 4});
  std::vector<FaultResult> results(3);
  results[0].verdict = Verdict::kDetected;
  results[2].verdict = Verdict::kEscapes;
  for (const std::size_t size : {3, 50}) {
    const CoverageEstimate estimate = EstimateCoverage(DrawSample(faults, size, 1), results);
    for (const Range& range : {estimate.coverage, estimate.interval}) {
      EXPECT_EQ(range.lo, 0.125);
      EXPECT_EQ(range.hi, 0.5);
    }
  }
}

TEST(Sampling, IntervalIsClopperAndPearsons) {
  std::vector<FaultResult> results(20);
  for (std::size_t i = 0; i < results.size(); ++i)
    results[i].verdict = i < 5 ? Verdict::kDetected : Verdict::kEscapes;
  const Range interval =
      EstimateCoverage(DrawSample(Weighing(std::vector(100, 1.0)), 20, 1), results).interval;
  EXPECT_NEAR(interval.lo, 0.0866, 1e-4);
  EXPECT_NEAR(interval.hi, 0.4910, 1e-4);
}

TEST(Sampling, EstimateIsUnbiasedAndItsIntervalCovers) {
  constexpr int kRuns = 400;
  constexpr std::size_t kSize = 20;
  std::mt19937 random(1);
  std::vector<double> weights(200);
  for (double& weight : weights) weight = std::pow(1.5, random() % 12);
  weights[17] = 1000;
  const std::vector<Fault> faults = Weighing(weights);
  // Escapes are rare, go with the weight, or repeat along the list.
  using Rule = bool (*)(std::size_t, double);
  for (const Rule escapes :
       std::initializer_list<Rule>{[](std::size_t i, double) { return i % 40 == 0; },
                                   [](std::size_t, double weight) { return weight < 30; },
                                   [](std::size_t i, double) { return i % 2 == 0; }}) {
    std::vector<FaultResult> all(faults.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      all[i].verdict = escapes(i, weights[i]) ? Verdict::kEscapes : Verdict::kDetected;
    }
    const double truth = CoverageOf(faults, all).lo;
    double mean = 0;
    int covered = 0;
    for (int seed = 0; seed < kRuns; ++seed) {
      const std::vector<Draw> draws = DrawSample(faults, kSize, seed);
      std::vector<FaultResult> results(draws.size());
      for (std::size_t i = 0; i < draws.size(); ++i) results[i] = all[draws[i].fault];
      const CoverageEstimate estimate = EstimateCoverage(draws, results);
      mean += estimate.coverage.lo / kRuns;
      covered += estimate.interval.lo <= truth && truth <= estimate.interval.hi ? 1 : 0;
    }
    EXPECT_NEAR(mean, truth, 4 * std::sqrt(truth * (1 - truth) / kSize / kRuns));
    EXPECT_GE(covered, kConfidence * kRuns);
  }
}

}  // namespace
}  // namespace ngfault::testing
