#include <cmath>

#include "plugin/resolve/faults.h"
#include "plugin/resolve/nodes.h"
#include "plugin/resolve/pattern.h"
#include "plugin/resolve/tolerances.h"
#include "tests/plugin/support.h"

namespace ngfault::plugin {
namespace {

using Names = std::vector<std::string>;

TEST(Pattern, MatchesWithinOneLevel) {
  EXPECT_TRUE(Pattern("r*", "").Matches("r10"));
  EXPECT_TRUE(Pattern("*a*b", "").Matches("raabab"));
  EXPECT_TRUE(Pattern("r*", "").Matches("r1.a"));
  EXPECT_TRUE(Pattern("x*.r?", "").Matches("x12.r2"));
  EXPECT_FALSE(Pattern("c?", "").Matches("c10"));
  EXPECT_FALSE(Pattern("*", "").Matches("x1.r2"));
  EXPECT_FALSE(Pattern("x1.*", "").Matches("x1.x2.r1"));
  EXPECT_FALSE(Pattern("x1.*", "").Matches("x10.r1"));
}

TEST(Pattern, TakesNgspiceNamesAndScopes) {
  EXPECT_TRUE(Pattern("r.x1.r2", "").Matches("x1.r2"));
  EXPECT_FALSE(Pattern("r.x1.*", "").Matches("x1.c1"));
  EXPECT_TRUE(Pattern("r*", "x1.x2").Matches("x1.x2.r1"));
  EXPECT_FALSE(Pattern("r*", "x1").Matches("r1"));
  EXPECT_FALSE(Pattern("*", "x1").Matches("x1.x2.r1"));
}

class Resolve : public testing::Test {
 protected:
  Resolve() {
    circuit_.unknowns = {{"in", true},
                         {"out", true},
                         {"x1.mid", true},
                         {"net-(r1-pad1", true},
                         {"vin#branch", false}};
    Add("c1", DeviceKind::kCapacitor, 1e-9);
    Add("e1", DeviceKind::kVcvs, -2);
    Add("k1", DeviceKind::kCoupling, 0.9);
    Add("q1", DeviceKind::kBjt, 0);
    Add("r1", DeviceKind::kResistor, 1000);
    Add("r2", DeviceKind::kResistor, 100);
    Add("vin", DeviceKind::kVoltageSource, 5).branch = 4;
    Add("x1.r1", DeviceKind::kResistor, 50);
    Add("x2.r1", DeviceKind::kResistor, 50);
  }

  Device& Add(const std::string& name, DeviceKind kind, double value) {
    Device& device = circuit_.devices.emplace_back();
    device.name = name;
    device.kind = kind;
    device.value = value;
    if (kind != DeviceKind::kCoupling) device.terminals = {0, 1};
    return device;
  }

  static std::vector<glue::Card> Deck(const Names& lines) {
    std::vector<glue::Card> cards;
    for (const std::string& line : lines) {
      cards.push_back(DeckCard(line, "", static_cast<int>(cards.size()) + 1));
    }
    return cards;
  }

  Tolerances Tol(const Names& lines) { return ResolveTolerances(circuit_, Deck(lines), notes_); }
  std::vector<Fault> Faults(const Names& lines) {
    return ResolveFaults(circuit_, Deck(lines), notes_);
  }

  [[nodiscard]] Names NamesOf(const Tolerances& tolerances) const {
    Names names;
    for (const Tolerance& part : tolerances.parts) {
      names.push_back(circuit_.devices[part.device].name);
    }
    return names;
  }

  static Names NamesOf(const std::vector<Fault>& faults) {
    Names names;
    for (const Fault& fault : faults) names.push_back(fault.name);
    return names;
  }

  Circuit circuit_;
  Notes notes_;
};

TEST_F(Resolve, LastToleranceWinsAndZeroExempts) {
  const Tolerances tolerances = Tol({"tol r* c* 1% lot=2%", "tol r2 0", "tol c1 5%"});
  ASSERT_EQ(NamesOf(tolerances), (Names{"c1", "r1"}));
  EXPECT_EQ(tolerances.parts[0].own.above, 0.05);
  EXPECT_FALSE(tolerances.parts[0].lot);
  EXPECT_EQ(tolerances.parts[1].lot, 0U);
  EXPECT_TRUE(Tol({"tol r1 1% lot=2%", "tol r1 1%"}).lots.empty());
}

TEST_F(Resolve, EachSubcircuitInstanceHasItsOwnLot) {
  const std::vector cards{DeckCard("tol r* l* 1% lot=5%", "x1"),
                          DeckCard("tol r* l* 1% lot=5%", "x2")};
  const Tolerances tolerances = ResolveTolerances(circuit_, cards, notes_);
  ASSERT_EQ(NamesOf(tolerances), (Names{"x1.r1", "x2.r1"}));
  EXPECT_NE(tolerances.parts[0].lot, tolerances.parts[1].lot);
  EXPECT_EQ(notes_.Text(), "ngfault: note: deck.cir:1: .tol: 'l*' matches no part\n");
}

TEST_F(Resolve, PatternsSkipWhatNamesMayNot) {
  EXPECT_EQ(NamesOf(Tol({"tol * 1%"})), (Names{"c1", "e1", "k1", "r1", "r2"}));
  EXPECT_EQ(NamesOf(Faults({"fault k* q* open -50%"})), Names{"k1:-50%"});
  EXPECT_TRUE(Contains(notes_.Text(), "transistor q1 is not available"));
  EXPECT_TRUE(FailsWith("source vin is not available", [&] { return Tol({"tol vin 1%"}); }));
  EXPECT_TRUE(FailsWith("q1 is not available", [&] { return Faults({"fault q* open"}); }));
  EXPECT_TRUE(FailsWith("no terminals", [&] { return Faults({"fault k1 -5% short"}); }));
}

TEST_F(Resolve, UnknownNamesGetAdvice) {
  EXPECT_TRUE(FailsWith("unknown part 'r3'; did you mean r1 or r2?",
                        [&] { return Tol({"tol r1 r3 1%"}); }));
  EXPECT_TRUE(FailsWith("'l*' matches no part", [&] { return Tol({"tol l* 1%"}); }));
  EXPECT_TRUE(FailsWith("as in x1.*", [&] { return Tol({"tol x1 1%"}); }));
  EXPECT_TRUE(FailsWith("not available", [&] { return Tol({"tol @q1[area] 1%"}); }));
  EXPECT_TRUE(FailsWith("not available", [&] { return Tol({"tol param:gain 1%"}); }));
  Add("x2.l1", DeviceKind::kInductor, 1e-3);
  EXPECT_TRUE(FailsWith("x*.l* does", [&] { return Tol({"tol l* 1%"}); }));
}

TEST_F(Resolve, AbsoluteToleranceMayNotTakeAPassivePartToZero) {
  EXPECT_TRUE(FailsWith("resistor r2", [&] { return Tol({"tol r* 100"}); }));
  EXPECT_TRUE(FailsWith("resistor r2", [&] { return Tol({"tol r2 50 lot=50%"}); }));
  EXPECT_EQ(NamesOf(Tol({"tol r* 100", "tol r2 -99 +500", "tol e1 3"})), (Names{"e1", "r1", "r2"}));
}

TEST_F(Resolve, ErrorNamesTheCardThatCausedIt) {
  try {
    Tol({"tol r1 1%", "tol r2 200", "tol c1 1%"});
    ADD_FAILURE() << "no error";
  } catch (const glue::CardError& error) {
    EXPECT_EQ(error.card().line, 2);
  }
}

TEST_F(Resolve, EachFaultFormGivesItsDefect) {
  const std::vector<Fault> faults =
      Faults({"fault R1 open short +50% +20%..+50% value=4.7K tol=20% ropen=INF rshort=0 weight=2",
              "fault bridge out gnd"});
  ASSERT_EQ(NamesOf(faults), (Names{"r1:open", "r1:short", "r1:+50%", "r1:+20%..+50%",
                                    "r1:value=4.7k", "r1:tol=20%", "bridge:out-0"}));
  EXPECT_EQ(faults[0].weight, 2);
  EXPECT_TRUE(std::isinf(std::get<Open>(faults[0].defect).resistance));
  EXPECT_EQ(std::get<Short>(faults[1].defect).b, 1);
  EXPECT_EQ(std::get<Short>(faults[1].defect).resistance, 0);
  EXPECT_EQ(std::get<MovedValue>(faults[2].defect).value, 1500);
  EXPECT_EQ(std::get<ValueRange>(faults[3].defect).lo, 1200);
  EXPECT_EQ(std::get<MovedValue>(faults[4].defect).value, 4700);
  EXPECT_EQ(std::get<WidenedTolerance>(faults[5].defect).own.below, -0.2);
  EXPECT_EQ(std::get<Short>(faults[6].defect).b, kGround);
  EXPECT_EQ(std::get<Short>(faults[6].defect).resistance, 1);
}

TEST_F(Resolve, RangeOfANegativeGainIsOrdered) {
  const auto range = std::get<ValueRange>(Faults({"fault e1 -100%..+50%"}).at(0).defect);
  EXPECT_EQ(range.lo, -3);
  EXPECT_EQ(range.hi, 0);
}

TEST_F(Resolve, RepeatedFaultCountsOnceAndTheLaterCardWins) {
  const std::vector<Fault> faults =
      Faults({"fault r* r1 open +50%", "fault bridge in out", "fault r1 open weight=5",
              "fault r2 +50.0%", "fault bridge out in"});
  ASSERT_EQ(faults.size(), 5U);
  EXPECT_EQ(faults[0].name, "r1:open");
  EXPECT_EQ(faults[0].weight, 5);
}

TEST_F(Resolve, RejectsFaultsThatMeanNothing) {
  EXPECT_TRUE(FailsWith("use open or short", [&] { return Faults({"fault r1 -100%"}); }));
  EXPECT_TRUE(FailsWith("use open or short", [&] { return Faults({"fault c1 value=0"}); }));
  EXPECT_TRUE(FailsWith("resistor r2", [&] { return Faults({"fault r* tol=100"}); }));
  EXPECT_TRUE(FailsWith("same node", [&] { return Faults({"fault bridge 0 gnd"}); }));
  EXPECT_TRUE(FailsWith("did you mean out?", [&] { return Faults({"fault bridge in otu"}); }));
}

TEST_F(Resolve, DefaultFaultsAreTopLevelPassiveParts) {
  const std::vector<Fault> faults = DefaultFaults(circuit_);
  ASSERT_EQ(NamesOf(faults),
            (Names{"c1:open", "c1:short", "r1:open", "r1:short", "r2:open", "r2:short"}));
  EXPECT_EQ(std::get<Open>(faults[0].defect).resistance, 1e9);
}

TEST_F(Resolve, NodeInASubcircuitIsNeverTheTopLevelOne) {
  EXPECT_EQ(FindNode(circuit_, "mid", "x1"), 2);
  EXPECT_EQ(FindNode(circuit_, "0", "x1"), kGround);
  EXPECT_TRUE(FailsWith("unknown node 'x1.in'", [&] { return FindNode(circuit_, "in", "x1"); }));
}

TEST_F(Resolve, FindsOutputs) {
  const auto find = [&](const std::string& text) {
    const Names words{text, "ac", "list", "1"};
    return FindOutput(circuit_, ParseMeasurements(words, {}).outputs.at(0));
  };
  EXPECT_EQ(find("v(out,in)").minus, 0);
  EXPECT_EQ(find("v(net-(r1-pad1))").plus, 3);
  EXPECT_EQ(find("i(vin)").plus, 4);
  EXPECT_TRUE(FailsWith("0 V source", [&] { return find("i(r1)"); }));
  EXPECT_TRUE(FailsWith("unknown node", [&] { return find("v(vin#branch)"); }));
  EXPECT_TRUE(FailsWith("always zero", [&] { return find("v(gnd)"); }));
}

}  // namespace
}  // namespace ngfault::plugin
