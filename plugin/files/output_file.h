// A result file that is replaced whole or not at all.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "ngspice-glue/descriptor.h"

namespace ngfault::plugin {

// The text goes to a file without a name in the target's folder, so a killed run leaves nothing
// behind. Close() gives it a temporary name, and Commit() the target's. A symbolic link is followed
// rather than replaced. What cannot be replaced (a pipe, /dev/stdout) is written directly.
// Each function throws Error with the file's name and the cause.
class OutputFile {
 public:
  // Checks that the file can be written.
  explicit OutputFile(std::string name);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void Write(std::string_view text);
  // A full disk may show only here, so close all of a run's files before committing any.
  void Close();
  void Commit();

  [[nodiscard]] bool WouldReplaceSameFileAs(const OutputFile& other) const {
    return !target_.empty() && target_ == other.target_;
  }
  [[nodiscard]] bool WouldReplace(const std::string& name) const;

 private:
  void OpenDirectly(const std::filesystem::path& path);
  void OpenTemporary();
  void NameTemporary(const std::function<bool(const char*)>& create);
  void Discard() noexcept;
  [[noreturn]] void Fail(int error) const;

  std::string name_;
  std::filesystem::path target_;     // Empty if it is written directly.
  std::filesystem::path temporary_;  // Empty while it has no name.
  bool needs_name_ = false;          // From the start.
  glue::Descriptor file_;
};

}  // namespace ngfault::plugin
