#include <fmt/core.h>

#include <algorithm>

#include "plugin/commands/campaign_command.h"
#include "plugin/commands/commands.h"
#include "plugin/report/faultsim_summary.h"
#include "plugin/resolve/faults.h"

namespace ngfault::plugin {
namespace {

void Run(glue::Host& host, const glue::Card& card) {
  const auto list_faults = [&](PartSelector& parts, std::span<const glue::Card> declarations,
                               Notes& notes) {
    const bool is_declared = std::ranges::count(declarations, "fault", &glue::Card::name) > 0;
    FaultList list =
        is_declared ? ResolveFaults(parts, declarations, notes) : DefaultFaults(parts.circuit());
    if (list.faults.empty()) {
      throw Error("there are no faults to simulate: " +
                  (list.excluded.empty()
                       ? "no .fault card, and no top-level part but sources"
                       : fmt::format("all are left out, such as {} ({})",
                                     list.excluded.front().name, list.excluded.front().reason)));
    }
    if (!is_declared) {
      notes.Add(card,
                "no .fault card, so the faults are opens and shorts of every top-level part but "
                "the sources");
    }
    return list;
  };
  RunCampaignCommand(host, card, {.list_faults = list_faults, .summarize = FaultSimSummary});
}

}  // namespace

glue::Command FaultSimCommand() {
  return {.name = "faultsim",
          .help =
              "OUTPUTS SWEEP [options] : Find which faults a test catches in spite of tolerances.\n"
              "    OUTPUTS: v(out) v(a,b) i(vcc)\n"
              "    SWEEP: ac dec|oct|lin N F1 F2, or ac list F1 F2 ...; op, alone or beside it\n"
              "    The tester: accuracy=0.1% floor=1u measure=mag\n"
              "    Options: json=FILE csv=FILE gap=1% threads=N bias=frozen method=hansen quiet\n"
              "    Faults: timeout=SECONDS sample=N seed=S\n"
              "    Long runs: shard=I/N (see faultmerge) resume resume=FILE",
          .kind = glue::Command::Kind::kAnalysis,
          .run = Run};
}

}  // namespace ngfault::plugin
