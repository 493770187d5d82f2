#include "ngspice-glue/capture/snapshot.h"

#include <concepts>
#include <cstring>
#include <type_traits>

#include "algorithms/circuit/error.h"

namespace ngfault::glue {
namespace {

struct Writer {
  void Bytes(const void* data, std::size_t size) {
    if (size > 0) bytes.append(static_cast<const char*>(data), size);
  }
  void Size(const auto& container) {
    const std::size_t size = container.size();
    Bytes(&size, sizeof size);
  }
  std::string bytes;
};

struct Reader {
  void Bytes(void* data, std::size_t size) {
    Require(size);
    if (size > 0) std::memcpy(data, bytes.data(), size);
    bytes.remove_prefix(size);
  }
  void Size(auto& container) {
    std::size_t size = 0;
    Bytes(&size, sizeof size);
    Require(size);
    container.resize(size);
  }
  void Require(std::size_t size) const {
    if (size > bytes.size()) throw Error("the circuit came back from ngspice incomplete");
  }
  std::string_view bytes;
};

// One description serves both directions. The structured bindings stop compiling when a record
// gains a field, so none can be left behind.
template <class Archive, class T>
void Transfer(Archive& archive, T& value) {
  using Plain = std::remove_const_t<T>;
  const auto each = [&](auto&... fields) { (Transfer(archive, fields), ...); };
  if constexpr (std::is_trivially_copyable_v<Plain>) {
    archive.Bytes(&value, sizeof value);
  } else if constexpr (requires { value.data(); }) {
    archive.Size(value);
    if constexpr (std::is_trivially_copyable_v<typename Plain::value_type>) {
      archive.Bytes(value.data(), value.size() * sizeof *value.data());
    } else {
      for (auto& element : value) Transfer(archive, element);
    }
  } else if constexpr (std::same_as<Plain, Device>) {
    auto& [name, kind, linear, terminals, branch, sensed, main, scale, stamp, sampled, drives] =
        value;
    each(name, kind, linear, terminals, branch, sensed, main, scale, stamp, sampled, drives);
  } else if constexpr (std::same_as<Plain, Circuit>) {
    auto& [title, unknowns, devices, frequencies, operating_point, reference] = value;
    each(title, unknowns, devices, frequencies, operating_point, reference);
  } else if constexpr (std::same_as<Plain, SampledEntry>) {
    auto& [row, column, values] = value;
    each(row, column, values);
  } else {  // UnknownInfo, ReferenceSolution and Snapshot.
    auto& [first, second] = value;
    each(first, second);
  }
}

}  // namespace

std::string Encode(const Snapshot& snapshot) {
  Writer writer;
  Transfer(writer, snapshot);
  return std::move(writer.bytes);
}

Snapshot DecodeSnapshot(std::string_view bytes) {
  Reader reader{bytes};
  Snapshot snapshot;
  Transfer(reader, snapshot);
  return snapshot;
}

}  // namespace ngfault::glue
