#include <algorithm>

#include "tests/plugin/support.h"

namespace ngfault::plugin {
namespace {

Device Resistor(const std::string& name, Unknown a, Unknown b, double ohms) {
  Device device;
  device.name = name;
  device.kind = DeviceKind::kResistor;
  device.linear = true;
  device.terminals = {a, b};
  device.value = ohms;
  for (const Unknown row : {a, b}) {
    for (const Unknown column : {a, b}) {
      if (row == kGround || column == kGround) continue;
      device.stamp.push_back({row, column, (row == column ? 1 : -1) / ohms, 0});
    }
  }
  return device;
}

// v(out) = r2 / (r1 + r2), with both at 1k. r3 only loads the source, so no test can see it.
Circuit Divider() {
  Device source;
  source.name = "vin";
  source.kind = DeviceKind::kVoltageSource;
  source.linear = true;
  source.terminals = {0, kGround};
  source.branch = 2;
  source.stamp = {{0, 2, 1, 0}, {2, 0, 1, 0}};
  source.drives = {{2, 1}};

  Circuit circuit;
  circuit.unknowns = {{"in", true}, {"out", true}, {"vin#branch", false}};
  circuit.devices = {Resistor("r1", 0, 1, 1e3), Resistor("r2", 1, kGround, 1e3),
                     Resistor("r3", 0, kGround, 1e3), source};
  circuit.operating_point = {0, 0, 0};
  circuit.reference.x = {1, 0.5, -1.5e-3};
  return circuit;
}

class Commands : public testing::Test {
 protected:
  Commands() { host_.circuit = Divider(); }

  // As the glue does it.
  void Run(const glue::Card& card) {
    const std::vector<glue::Command> commands = glue::PluginCommands();
    const auto command = std::ranges::find(commands, card.name, &glue::Command::name);
    ASSERT_NE(command, commands.end());
    command->run(host_, card);
    if (command->kind == glue::Command::Kind::kDeclaration) host_.declarations.push_back(card);
  }
  void Run(const std::string& text) { Run(DeckCard(text)); }

  void Type(const std::string& text) {
    glue::Card card = DeckCard(text);
    card.file.clear();
    Run(card);
  }

  FakeHost host_;
  ScratchFolder folder_;
};

TEST_F(Commands, WorstCaseOfADividerIsItsCorners) {
  Run("tol r1 r2 10%");
  Run("worstcase v(out) ac list 1k");
  EXPECT_NEAR(host_.vectors.at("v_out_mag_inner_lo").at(0), 900.0 / 2000, 1e-12);
  EXPECT_NEAR(host_.vectors.at("v_out_mag_hi").at(0), 1100.0 / 2000, 1e-3);
  EXPECT_TRUE(Contains(host_.printed, "reaches 0.55 with r1=900 r2=1.1k"));
  EXPECT_EQ(host_.texts.at("guarantee"), "proved");
  EXPECT_EQ(host_.diagnostics, "");
}

TEST_F(Commands, FaultSimWeighsItsCoverage) {
  Run("tol r* 1%");
  Run("fault r1 open weight=3");
  Run("fault r3 open");
  Run("faultsim v(out) ac list 1k quiet csv=" + folder_.Path("Faults.csv"));
  const std::map<std::string, double> expected{
      {"coverage", 0.75},       {"coverage_hi", 0.75},   {"coverage_ci_lo", 0.75},
      {"coverage_ci_hi", 0.75}, {"faults_total", 2},     {"faults_detected", 1},
      {"faults_escapes", 1},    {"faults_undecided", 0}, {"faults_failed", 0}};
  EXPECT_EQ(host_.numbers, expected);
  EXPECT_NEAR(host_.vectors.at("r1_open_v_out_mag_nominal").at(0), 1e3 / (1e9 + 2e3), 1e-12);
  EXPECT_TRUE(Contains(folder_.Read("Faults.csv"), "\"r3:open\",1,escapes,proved"));
  EXPECT_EQ(host_.printed + host_.diagnostics, "");
}

TEST_F(Commands, FaultSimWithoutDeclarationsSaysWhatItAssumes) {
  Run("faultsim v(out) ac list 1k");
  EXPECT_EQ(host_.numbers.at("faults_total"), 6);
  EXPECT_TRUE(Contains(host_.diagnostics, "no .fault card"));
  EXPECT_TRUE(Contains(host_.diagnostics, "no part has a tolerance"));
  EXPECT_LT(host_.printed.find("r3:open"), host_.printed.find("r1:open"));
}

TEST_F(Commands, FrozenBiasOfANonlinearCircuitWarnsEvenWhenQuiet) {
  Run("worstcase v(out) ac list 1k bias=frozen quiet");
  EXPECT_EQ(host_.diagnostics, "");

  host_.circuit.devices[2].kind = DeviceKind::kDiode;
  host_.circuit.devices[2].linear = false;
  Run("worstcase v(out) ac list 1k bias=frozen quiet");
  EXPECT_TRUE(Contains(host_.diagnostics, "move the operating point"));
  EXPECT_EQ(host_.texts.at("guarantee"), "linearized");
}

TEST_F(Commands, EquivalentFaultsAreAllReportedAndAllCount) {
  Run("fault r1 short");
  Run("fault r3 open");
  Run("fault bridge out in weight=2");
  Run("faultsim v(out) ac list 1k json=" + folder_.Path("a.json"));
  EXPECT_EQ(host_.numbers.at("coverage"), 0.75);
  EXPECT_EQ(host_.vectors.at("bridge_out_in_v_out_mag_lo"),
            host_.vectors.at("r1_short_v_out_mag_lo"));
  EXPECT_TRUE(Contains(folder_.Read("a.json"), R"("equivalent_to":"r1:short")"));
  EXPECT_TRUE(Contains(host_.printed, "(1 equivalent to others)"));
}

TEST_F(Commands, SampleGivesAnIntervalUnlessItIsTheWholeList) {
  Run("faultsim v(out) ac list 1k sample=6");
  const double whole = host_.numbers.at("coverage");
  EXPECT_EQ(host_.numbers.at("coverage_ci_lo"), whole);
  EXPECT_FALSE(Contains(host_.printed, "confidence"));

  Run("faultsim v(out) ac list 1k sample=3 seed=5 json=" + folder_.Path("a.json"));
  EXPECT_EQ(host_.numbers.at("faults_total"), 3);
  EXPECT_LT(host_.numbers.at("coverage_ci_lo"), whole);
  EXPECT_GT(host_.numbers.at("coverage_ci_hi"), whole);
  EXPECT_TRUE(Contains(host_.printed, "from 3 of 6 faults (seed=5); 95% confidence"));
  EXPECT_TRUE(Contains(folder_.Read("a.json"), R"("sample":{"size":3,"population":6,"seed":5,)"));
  EXPECT_TRUE(FailsWith("unknown option 'sample'", [&] { Run("worstcase v(out) op sample=3"); }));
}

TEST_F(Commands, NeedsAnAcSource) {
  host_.circuit.devices.back().drives.front().value = 0;
  EXPECT_TRUE(FailsWith("no AC source", [&] { Run("worstcase v(out) ac list 1k"); }));
}

TEST_F(Commands, UnwritableFileIsRefusedBeforeAnyWork) {
  EXPECT_TRUE(FailsWith("cannot write", [&] {
    Run("worstcase v(out) ac list 1k json=" + folder_.Path("none/a.json"));
  }));
  EXPECT_EQ(host_.captures, 0);
}

TEST_F(Commands, InterruptedRunLeavesNothing) {
  host_.interrupted = true;
  EXPECT_THROW(Run("faultsim v(out) ac list 1k json=" + folder_.Path("a.json")), Interrupted);
  EXPECT_TRUE(folder_.Names().empty());
  EXPECT_TRUE(host_.vectors.empty());
}

TEST_F(Commands, MistypedDeclarationIsRefusedAtOnce) {
  EXPECT_TRUE(FailsWith("unknown part 'r9'", [&] { Type("tol r9 1%"); }));
  EXPECT_TRUE(FailsWith("unknown node 'otu'", [&] { Type("fault bridge in otu"); }));
  EXPECT_TRUE(FailsWith("unknown parameter", [&] { Type("tol param:gain 1%"); }));
  EXPECT_TRUE(FailsWith("unknown node 'otu'", [&] { Type("testlimit vm(otu) max=1"); }));
  EXPECT_TRUE(host_.declarations.empty());
}

TEST_F(Commands, DeclarationNeedsNoOperatingPoint) {
  host_.capture_error = "no operating point";
  Type("tol r1 1%");
  EXPECT_EQ(host_.declarations.size(), 1U);
  EXPECT_TRUE(FailsWith("no operating point", [&] { Type("worstcase v(out) ac list 1k"); }));
}

}  // namespace
}  // namespace ngfault::plugin
