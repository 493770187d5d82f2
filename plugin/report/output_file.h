// A result file that is replaced whole or not at all.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ngfault::plugin {

// Reads a leading "~/" as a shell does.
[[nodiscard]] std::string ExpandHome(const std::string& name);

// The text goes to a temporary file beside the target, and Commit() renames it. A symbolic link is
// followed rather than replaced. What cannot be replaced (a pipe, /dev/stdout) is written directly.
// Each function throws Error with the file's name and the cause.
class OutputFile {
 public:
  // Checks that the file can be written. Nothing stays on disk until the first Write(), so a run
  // that is killed while it computes leaves no litter.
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
  void Discard() noexcept;
  [[noreturn]] void Fail(int error) const;

  std::string name_;
  std::filesystem::path target_;  // Empty if it is written directly.
  std::filesystem::path temporary_;
  int descriptor_ = -1;
};

}  // namespace ngfault::plugin
