// Reads a whole file, if it is one and not too large.
#pragma once

#include <cstddef>
#include <string>

#include "ngspice-glue/descriptor.h"

namespace ngfault::plugin {

// Reads a leading "~/" as a shell does.
[[nodiscard]] std::string ExpandHome(const std::string& name);

// Each throws Error with the cause, to follow the file's name: "is larger than 32 MiB".
[[nodiscard]] std::string ReadWholeFile(const std::string& name, std::size_t most_mebibytes);
[[nodiscard]] std::string ReadWholeFile(const glue::Descriptor& file, std::size_t most_mebibytes);

}  // namespace ngfault::plugin
