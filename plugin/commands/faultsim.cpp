#include "plugin/commands/campaign_command.h"
#include "plugin/commands/commands.h"
#include "plugin/report/faultsim_summary.h"
#include "plugin/resolve/faults.h"

namespace ngfault::plugin {
namespace {

void Run(glue::Host& host, const glue::Card& card) {
  const auto list_faults = [&](const Circuit& circuit, std::span<const glue::Card> declarations,
                               Notes& notes) {
    std::vector<Fault> faults = ResolveFaults(circuit, declarations, notes);
    if (!faults.empty()) return faults;
    faults = DefaultFaults(circuit);
    if (faults.empty()) {
      throw Error(
          "there are no faults to simulate: no .fault card, and no top-level R, C or L to open "
          "and short");
    }
    notes.Add(card, "no .fault card, so the faults are opens and shorts of top-level R, C and L");
    return faults;
  };
  RunCampaignCommand(host, card, {.list_faults = list_faults, .summarize = FaultSimSummary});
}

}  // namespace

glue::Command FaultSimCommand() {
  return {.name = "faultsim",
          .help =
              "OUTPUTS SWEEP [options] : Find which faults a test catches in spite of tolerances.\n"
              "    OUTPUTS: v(out) v(a,b) i(vcc)\n"
              "    SWEEP: ac dec|oct|lin N F1 F2, or ac list F1 F2 ...\n"
              "    The tester: accuracy=0.1% floor=1u measure=mag\n"
              "    Options: json=FILE csv=FILE gap=1% threads=N bias=frozen method=hansen quiet",
          .kind = glue::Command::Kind::kAnalysis,
          .run = Run};
}

}  // namespace ngfault::plugin
