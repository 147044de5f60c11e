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

Interval interval_in(const Value& object, const char* key) {
  const Value* found = object.find(key);
  if (found == nullptr || found->type() == Value::Type::number) {
    const double number = found == nullptr ? missing : found->number();
    return {number, number, number};
  }
  const auto number = [&](const char* part) {
    return found->find(part) == nullptr ? missing : found->at(part).number();
  };
  return {number("value"), number("low"), number("high")};
}

std::string text_in(const Value& object, const char* key) {
  const Value* found = object.find(key);
  return found != nullptr && found->type() == Value::Type::text ? found->text() : "";
}

Vector3 vector_of(const Value& numbers) {
  const Value::List& list = numbers.list();
  return {list.at(0).number(), list.at(1).number(), list.at(2).number()};
}

CurvePoint curve_point_of(const Value& summary) {
  CurvePoint point{summary.at("pressure_GPa").number(),
                   interval_in(summary, "melting_temperature_K"),
                   interval_in(summary, "solid_volume_A3"),
                   {},
                   text_in(summary, "crystal"),
                   interval_in(summary, "latent_heat_eV"),
                   interval_in(summary, "volume_change_A3"),
                   text_in(summary, "failure")};
  if (const Value* cell = summary.find("unit_cell")) {
    point.unit_cell.box_A = vector_of(cell->at("edges_A"));
    for (const Value& atom : cell->at("atoms").list()) {
      point.unit_cell.elements.push_back(atom.at("element").text());
      point.unit_cell.positions_A.push_back(vector_of(atom.at("position_A")));
    }
  }
  return point;
}

}  // namespace

Value CurvePoint::summary() const {
  Value members = Value::Object{{"pressure_GPa", pressure_GPa},
                                {"melting_temperature_K", melting_temperature_K.summary()},
                                {"solid_volume_A3", solid_volume_A3.summary()},
                                {"crystal", crystal.empty() ? Value() : crystal},
                                {"latent_heat_eV", latent_heat_eV.summary()},
                                {"volume_change_A3", volume_change_A3.summary()},
                                {"failure", failure.empty() ? Value() : failure}};
  const auto list_of = [](const Vector3& v) { return Value::List(v.begin(), v.end()); };
  Value::List atoms;
  for (std::size_t atom = 0; atom < unit_cell.positions_A.size(); ++atom) {
    atoms.emplace_back(Value::Object{{"element", unit_cell.element_of(atom)},
                                     {"position_A", list_of(unit_cell.positions_A[atom])}});
  }
  if (!atoms.empty()) {
    members["unit_cell"] = Value::Object{{"edges_A", list_of(unit_cell.box_A)}, {"atoms", atoms}};
  }
  return members;
}

std::string MeltingPoint::in_words() const {
  std::ostringstream pressure;
  pressure << std::setprecision(3) << pressure_GPa.value << " GPa";
  return (is_from_z_method() ? "the Z-method's T_m = " : "T_m = ") +
         melting_temperature_K.in_words("K") + " at " +
         (std::isnan(pressure_GPa.value) ? "an unknown pressure" : pressure.str());
}

bool MeltingPoint::is_offered_by(const StageResult& stage) {
  return stage.product == product || stage.product == final_product;
}

MeltingPoint MeltingPoint::of(const StageResult& stage) {
  MeltingPoint point;
  if (!is_offered_by(stage)) {
    return point;
  }
  for (const auto& [key, member] : estimates) {
    point.*member = interval_in(stage.summary, key);
  }
  point.atoms = interval_in(stage.summary, "atoms").value;
  point.formula = text_in(stage.summary, "formula");
  if (const Value* points = stage.summary.find("curve");
      points != nullptr && points->type() == Value::Type::list) {
    std::ranges::transform(points->list(), std::back_inserter(point.curve), curve_point_of);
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
