// Files in memory, for ngspice to read, and small files of the system.
#pragma once

#include <string>
#include <string_view>

#include "ngspice-glue/descriptor.h"

namespace ngfault::glue {

[[nodiscard]] Descriptor MemoryFile(std::string_view contents = {});
// Empty if the file cannot be read.
[[nodiscard]] std::string ReadFile(const std::string& path);

}  // namespace ngfault::glue
