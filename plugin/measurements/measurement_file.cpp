#include "plugin/measurements/measurement_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "algorithms/circuit/error.h"
#include "plugin/measurements/file_text.h"
#include "plugin/measurements/formats.h"

namespace ngfault::plugin {
namespace {

constexpr std::size_t kLargestFile = std::size_t{32} << 20;

[[noreturn]] void ThrowUnreadable() {
  throw Error(std::string("cannot be read: ") + std::strerror(errno));
}

class InputFile {
 public:
  // Without O_NONBLOCK, opening a pipe waits for a writer.
  explicit InputFile(const std::string& path)
      : descriptor_(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC)) {
    if (descriptor_ < 0) ThrowUnreadable();
  }
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile() { close(descriptor_); }

  [[nodiscard]] std::string ReadAll() const {
    struct stat status {};
    if (fstat(descriptor_, &status) != 0) ThrowUnreadable();
    if (S_ISDIR(status.st_mode)) throw Error("is a directory, not a file of measurements");
    if (!S_ISREG(status.st_mode)) throw Error("is a device or a pipe, not a file of measurements");
    std::string bytes;
    std::array<char, 1 << 14> block{};
    // The stated size is not enough: a file can grow.
    while (static_cast<std::size_t>(status.st_size) <= kLargestFile &&
           bytes.size() <= kLargestFile) {
      const ssize_t count = read(descriptor_, block.data(), block.size());
      if (count == 0) return bytes;
      if (count < 0 && errno != EINTR) ThrowUnreadable();
      if (count > 0) bytes.append(block.data(), static_cast<std::size_t>(count));
    }
    throw Error("is larger than " + std::to_string(kLargestFile >> 20) + " MiB");
  }

 private:
  int descriptor_;
};

std::vector<Reading> ParseAnyFormat(std::string_view bytes, const MeasurementHints& hints) {
  if (measurements::IsRawfile(bytes)) return measurements::ParseRawfile(bytes);
  const std::string text = measurements::DecodeText(bytes);
  if (measurements::Trim(text).empty()) measurements::Fail(1, "the file is empty");
  if (measurements::IsRawfile(text)) return measurements::ParseRawfile(text);
  if (auto readings = measurements::ParseTable(text, hints.decimal_mark))
    return *std::move(readings);
  if (measurements::IsWrdata(text)) return measurements::ParseWrdata(text, hints);
  measurements::FailForLackOfHeader(text);
}

}  // namespace

std::vector<Reading> ParseMeasurementFile(std::string_view bytes, const MeasurementHints& hints) {
  std::vector<Reading> readings = ParseAnyFormat(bytes, hints);
  if (readings.empty()) measurements::Fail(1, "the file holds no voltage or current to measure");
  return readings;
}

std::vector<Reading> ReadMeasurementFile(const std::string& path, const MeasurementHints& hints) {
  try {
    return ParseMeasurementFile(InputFile(path).ReadAll(), hints);
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
}

}  // namespace ngfault::plugin
