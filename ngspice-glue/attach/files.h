// File descriptors, and files that live in memory only.
#pragma once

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
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }
  // A name under which ngspice can open the same file.
  [[nodiscard]] std::string Path() const;

 private:
  int number_;
};

[[nodiscard]] Descriptor MemoryFile(std::string_view contents = {});
[[nodiscard]] bool WriteAll(int descriptor, std::string_view bytes);
// Empty if the file cannot be read.
[[nodiscard]] std::string ReadFile(const std::string& path);

}  // namespace ngfault::glue
