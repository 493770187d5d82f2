// An open file of the operating system. The plugin may use this too.
#pragma once

#include <unistd.h>

#include <cerrno>
#include <string>
#include <string_view>
#include <utility>

namespace ngfault::glue {

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { static_cast<void>(Close()); }

  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] bool is_open() const { return number_ >= 0; }
  // A name under which the same file can be opened.
  [[nodiscard]] std::string Path() const { return "/proc/self/fd/" + std::to_string(number_); }
  // If this fails, errno tells why.
  [[nodiscard]] bool Close() { return !is_open() || close(std::exchange(number_, -1)) == 0; }

 private:
  int number_;
};

// If these fail, errno tells why.
[[nodiscard]] inline bool WriteAll(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

// Appends to `bytes` until the file ends, or until there are more than `most` of them.
[[nodiscard]] inline bool ReadAll(int descriptor, std::string& bytes,
                                  std::size_t most = std::string::npos) {
  char block[1 << 14];
  while (bytes.size() <= most) {
    const ssize_t count = read(descriptor, block, sizeof block);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.append(block, count);
  }
  return true;
}

}  // namespace ngfault::glue
