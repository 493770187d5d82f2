#include "plugin/report/output_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <system_error>
#include <utility>

#include "algorithms/circuit/error.h"

namespace ngfault::plugin {
namespace {

namespace fs = std::filesystem;

constexpr int kMostLinks = 40;
constexpr int kMostAttempts = 1000;

// Where the links at `path` lead, even if nothing is there yet. Nothing if they lead through /proc,
// as /dev/fd/3 does: such a link stands for an open file rather than for a name.
std::optional<fs::path> FollowLinks(const fs::path& start) {
  fs::path path = fs::absolute(start);
  for (int i = 0; i < kMostLinks && fs::is_symlink(path); ++i) {
    struct statfs folder {};
    if (statfs(path.parent_path().c_str(), &folder) == 0 && folder.f_type == PROC_SUPER_MAGIC) {
      return std::nullopt;
    }
    path = path.parent_path() / fs::read_symlink(path);
  }
  return fs::canonical(path.parent_path()) / path.filename();
}

std::optional<int> StandardStreamOf(const struct stat& file) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat status {};
    if (fstat(stream, &status) == 0 && status.st_dev == file.st_dev &&
        status.st_ino == file.st_ino) {
      return stream;
    }
  }
  return std::nullopt;
}

}  // namespace

std::string ExpandHome(const std::string& name) {
  const char* home = std::getenv("HOME");
  return home != nullptr && name.starts_with("~/") ? home + name.substr(1) : name;
}

OutputFile::OutputFile(std::string name) : name_(std::move(name)) {
  const fs::path path = ExpandHome(name_);
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) {
    if (const std::optional<int> stream = StandardStreamOf(status)) {
      // Opened anew, it would have an offset of its own, and ngspice would write over our text.
      descriptor_ = fcntl(*stream, F_DUPFD_CLOEXEC, 0);
      if (descriptor_ < 0) Fail(errno);
      return;
    }
    if (!S_ISREG(status.st_mode)) {
      OpenDirectly(path);
      return;
    }
    if (access(path.c_str(), W_OK) != 0) Fail(errno);
  } else if (errno != ENOENT) {
    Fail(errno);
  }

  try {
    target_ = FollowLinks(path).value_or(fs::path());
  } catch (const fs::filesystem_error& error) {
    Fail(error.code().value());
  }
  if (target_.empty()) {
    OpenDirectly(path);
    return;
  }
  OpenTemporary();
  Discard();
}

OutputFile::~OutputFile() { Discard(); }

void OutputFile::Write(std::string_view text) {
  if (descriptor_ < 0) OpenTemporary();
  if (target_.empty()) std::fflush(stdout);  // What ngspice has printed so far comes first.
  while (!text.empty()) {
    const ssize_t written = write(descriptor_, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno != EINTR) {
      Fail(errno);
    }
  }
}

void OutputFile::Close() {
  if (descriptor_ >= 0 && close(std::exchange(descriptor_, -1)) != 0) Fail(errno);
}

void OutputFile::Commit() {
  Close();
  if (temporary_.empty()) return;
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) Fail(errno);
  temporary_.clear();
}

bool OutputFile::WouldReplace(const std::string& name) const {
  std::error_code error;
  return !target_.empty() && fs::weakly_canonical(fs::absolute(ExpandHome(name)), error) == target_;
}

void OutputFile::OpenDirectly(const fs::path& path) {
  // Without O_NONBLOCK, a pipe that nobody reads would hang the host.
  descriptor_ = open(path.c_str(), O_WRONLY | O_APPEND | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  if (descriptor_ < 0) Fail(errno);
  fcntl(descriptor_, F_SETFL, O_APPEND);
}

void OutputFile::OpenTemporary() {
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    fs::path path = target_.parent_path() / fmt::format(".ngfault-{}-{}.tmp", getpid(), attempt);
    descriptor_ = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ >= 0) {
      temporary_ = std::move(path);
    } else if (errno != EEXIST || attempt == kMostAttempts) {
      Fail(errno);
    }
  }
  // Some file systems have no permissions to keep, so this may fail.
  struct stat earlier {};
  if (stat(target_.c_str(), &earlier) == 0) fchmod(descriptor_, earlier.st_mode & 0777);
}

void OutputFile::Discard() noexcept {
  if (descriptor_ >= 0) close(std::exchange(descriptor_, -1));
  if (!temporary_.empty()) unlink(temporary_.c_str());
  temporary_.clear();
}

void OutputFile::Fail(int error) const {
  throw Error(fmt::format("cannot write '{}': {}", name_, std::generic_category().message(error)));
}

}  // namespace ngfault::plugin
