#include "zmelt/melting_point.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace zmelt {
namespace {

constexpr std::array<std::pair<const char*, Interval MeltingPoint::*>, 4> estimates = {
    {{"melting_temperature_K", &MeltingPoint::melting_temperature_K},
     {"superheating_limit_K", &MeltingPoint::superheating_limit_K},
     {"superheating_energy_eV", &MeltingPoint::superheating_energy_eV},
     {"pressure_GPa", &MeltingPoint::pressure_GPa}}};

}  // namespace

std::string MeltingPoint::in_words() const {
  std::ostringstream pressure;
  pressure << std::setprecision(3) << pressure_GPa.value << " GPa";
  return "the Z-method's T_m = " + melting_temperature_K.in_words("K") + " at " +
         (std::isnan(pressure_GPa.value) ? "an unknown pressure" : pressure.str());
}

MeltingPoint MeltingPoint::of(const StageResult& stage) {
  MeltingPoint point;
  for (const auto& [key, member] : estimates) {
    const auto number = [interval = stage.product == product ? stage.summary.find(key)
                                                             : nullptr](const char* part) {
      const Value* found = interval == nullptr ? nullptr : interval->find(part);
      return found == nullptr ? missing : found->number();
    };
    point.*member = {number("value"), number("low"), number("high")};
  }
  return point;
}

Value MeltingPoint::summary() const {
  Value members;
  for (const auto& [key, member] : estimates) {
    members[key] = (this->*member).summary();
  }
  return members;
}

}  // namespace zmelt
