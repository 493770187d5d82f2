#include "ngspice-glue/attach/files.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "algorithms/circuit/error.h"

namespace ngfault::glue {

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

std::string Descriptor::Path() const { return "/proc/self/fd/" + std::to_string(number_); }

Descriptor MemoryFile(std::string_view contents) {
  Descriptor file(memfd_create("ngfault", MFD_CLOEXEC));
  if (file.number() < 0 || !WriteAll(file.number(), contents)) {
    throw Error(std::string("cannot make a file in memory: ") + std::strerror(errno));
  }
  return file;
}

bool WriteAll(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

std::string ReadFile(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  std::string contents;
  char block[16384];
  for (ssize_t count; (count = read(file.number(), block, sizeof block)) != 0;) {
    if (count < 0 && errno != EINTR) break;
    if (count > 0) contents.append(block, count);
  }
  return contents;
}

}  // namespace ngfault::glue
