#include "runtime/campaign/messages.hpp"

#include <cstring>
#include <type_traits>

namespace zmelt::runtime {
namespace {

struct Encoder {
  std::string bytes;

  void raw(void* data, std::size_t size) { bytes.append(static_cast<const char*>(data), size); }
};

struct Decoder {
  std::string_view bytes;

  void raw(void* data, std::size_t size) {
    if (size > bytes.size()) {
      throw Error("a message between ranks is cut short; do all run the same zmelt?");
    }
    std::memcpy(data, bytes.data(), size);
    bytes.remove_prefix(size);
  }
};

/// One list of each type's fields serves both directions.
template <class Coder, class T>
void code(Coder& coder, T& value) {
  const auto fields = [&](auto&... each) { (code(coder, each), ...); };
  if constexpr (std::is_trivially_copyable_v<T>) {
    coder.raw(&value, sizeof value);
  } else if constexpr (std::is_same_v<T, Run>) {
    fields(value.initial_temperature_K, value.index, value.melted, value.waiting_time_ps,
           value.window_ps, value.solid_temperature_K, value.liquid_temperature_K, value.energy_eV,
           value.solid_pressure_GPa, value.liquid_pressure_GPa);
  } else if constexpr (std::is_same_v<T, RunRecord>) {
    fields(value.run, value.refroze, value.transformed, value.steps, value.trace_interval_ps,
           value.trace_K);
  } else if constexpr (std::is_same_v<T, Job>) {
    fields(value.stage, value.position, value.key, value.checkpoint);
  } else if constexpr (std::is_same_v<T, Event>) {
    fields(value.kind, value.position, value.record, value.bytes);
  } else if constexpr (std::is_same_v<T, Orders>) {
    fields(value.kind, value.jobs);
  } else if constexpr (std::is_same_v<T, Report>) {
    fields(value.appetite, value.events, value.physics);
  } else {
    std::size_t size = value.size();
    fields(size);
    value.resize(size);
    if constexpr (!std::is_trivially_copyable_v<typename T::value_type>) {
      for (auto& element : value) {
        fields(element);
      }
    } else if (size > 0) {
      coder.raw(value.data(), size * sizeof value[0]);
    }
  }
}

template <class T>
std::string encoded(T& value) {
  Encoder encoder;
  code(encoder, value);
  return std::move(encoder.bytes);
}

template <class T>
T decoded(std::string_view bytes) {
  Decoder decoder{bytes};
  T value;
  code(decoder, value);
  return value;
}

}  // namespace

std::string encode(Orders orders) { return encoded(orders); }
std::string encode(Report report) { return encoded(report); }
Orders decode_orders(std::string_view bytes) { return decoded<Orders>(bytes); }
Report decode_report(std::string_view bytes) { return decoded<Report>(bytes); }

}  // namespace zmelt::runtime
