#include "ngspice-glue/attach/exit_status.h"

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace ngfault::glue {
namespace {

bool failed = false;
bool complaint_dropped = false;

[[noreturn]] void Exit(int status) {
  if (complaint_dropped) status = EXIT_SUCCESS;
  std::exit(failed && status == EXIT_SUCCESS ? EXIT_FAILURE : status);
}

// The compiler turns ngspice's fprintf of a constant into fwrite.
std::size_t Write(const void* data, std::size_t size, std::size_t count, std::FILE* stream) {
  const std::string_view text(static_cast<const char*>(data), size * count);
  // ngspice 46 goes by `sim_status`, which we set. It complains only after a failure, and that may
  // be one of its own analyses.
  if (stream == stderr && text.find("no simulations run") != text.npos &&
      (failed || text.starts_with("Note:"))) {
    complaint_dropped = true;
    return count;
  }
  return std::fwrite(data, size, count, stream);
}

void Watch(const Module& program) {
  static bool watching = false;
  if (!watching && program.Redirect("exit", Exit)) program.Redirect("fwrite", Write);
  watching = true;
}

}  // namespace

void RecordBatchAnalysis(const Module& program) { Watch(program); }

void RecordBatchFailure(const Module& program) {
  failed = true;
  Watch(program);
}

}  // namespace ngfault::glue
