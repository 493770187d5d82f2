// Each command has a file of its own, and a line in command_list.cpp.
#pragma once

#include "ngspice-glue/host.h"

namespace ngfault::plugin {

[[nodiscard]] glue::Command TolCommand();
[[nodiscard]] glue::Command FaultCommand();
[[nodiscard]] glue::Command TestLimitCommand();
[[nodiscard]] glue::Command WorstCaseCommand();
[[nodiscard]] glue::Command FaultSimCommand();
[[nodiscard]] glue::Command FaultMergeCommand();
[[nodiscard]] glue::Command SensitivityCommand();
[[nodiscard]] glue::Command TestabilityCommand();
[[nodiscard]] glue::Command TestPointsCommand();
[[nodiscard]] glue::Command DiagnoseCommand();
[[nodiscard]] glue::Command SymbolicCommand();
[[nodiscard]] glue::Command TargetCommand();
[[nodiscard]] glue::Command DesignCommand();

}  // namespace ngfault::plugin
