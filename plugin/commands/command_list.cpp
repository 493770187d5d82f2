#include "plugin/commands/commands.h"

namespace ngfault::glue {

std::vector<Command> PluginCommands() {
  return {
      plugin::TolCommand(),       plugin::FaultCommand(),    plugin::TestLimitCommand(),
      plugin::WorstCaseCommand(), plugin::FaultSimCommand(), plugin::FaultMergeCommand(),
  };
}

}  // namespace ngfault::glue
