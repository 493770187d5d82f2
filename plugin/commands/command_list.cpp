#include "plugin/commands/commands.h"

namespace ngfault::glue {

std::vector<Command> PluginCommands() {
  // clang-format off
  return {
      plugin::TolCommand(),
      plugin::FaultCommand(),
      plugin::TestLimitCommand(),
      plugin::WorstCaseCommand(),
      plugin::FaultSimCommand(),
      plugin::FaultMergeCommand(),
      plugin::SensitivityCommand(),
      plugin::TestabilityCommand(),
      plugin::TestPointsCommand(),
      plugin::DiagnoseCommand(),
      plugin::SymbolicCommand(),
      plugin::TargetCommand(),
      plugin::DesignCommand(),
  };
  // clang-format on
}

}  // namespace ngfault::glue
