#include "two_phase/task.hpp"

#include <algorithm>

namespace zmelt::two_phase {
namespace {

constexpr std::array contents_names = {"crystal", "liquid", "both", "other solid", "gas"};

// These keys are in stores, so they stay as they are. A stored value may lack the later ones.
void for_each_member(Task& task, const auto& visit) {
  visit("start", task.start);
  visit("pressure_GPa", task.pressure_GPa);
  visit("temperature_K", task.temperature_K);
  visit("edges_A", task.edges_A);
  visit("repeats", task.repeats);
  visit("duration", task.duration);
  visit("crystal_order", task.crystal_order);
  visit("replica", task.replica);
  visit("sublattice", task.sublattice);
}

void for_each_member(Result& result, const auto& visit) {
  visit("end", result.end);
  visit("steps", result.steps);
  visit("share_beyond_table", result.share_beyond_table);
  visit("edges_A", result.edges_A);
  visit("volume_A3", result.volume_A3);
  visit("energy_eV", result.energy_eV);
  visit("order", result.order);
  visit("kept_order", result.kept_order);
  visit("sublattice", result.sublattice);
  visit("molten_sublattices", result.molten_sublattices);
  visit("block_ps", result.block_ps);
  visit("temperatures_K", result.temperatures_K);
  visit("stress_GPa", result.stress_GPa);
  visit("crystal_share", result.crystal_share);
  visit("box_A", result.box_A);
  visit("order_along_z", result.order_along_z);
  visit("atoms", result.atoms);
}

template <class Record>
Value value_of(Record record) {
  Value value;
  for_each_member(record, [&]<class T>(const char* key, const T& member) {
    if constexpr (std::is_same_v<T, Contents>) {
      value[key] = contents_names.at(static_cast<std::size_t>(member));
    } else if constexpr (std::is_arithmetic_v<T>) {
      value[key] = member;
    } else {
      value[key] = Value::List(member.begin(), member.end());
    }
  });
  return value;
}

template <class Record>
Record record_from(const Value& value) {
  Record record;
  for_each_member(record, [&]<class T>(const char* key, T& member) {
    if (value.find(key) == nullptr) {
      return;
    }
    const Value& given = value.at(key);
    if constexpr (std::is_same_v<T, Contents>) {
      member = static_cast<Contents>(std::ranges::find(contents_names, given.text()) -
                                     contents_names.begin());
    } else if constexpr (std::is_arithmetic_v<T>) {
      member = static_cast<T>(given.number());
    } else {
      if constexpr (requires { member.resize(0); }) {
        member.resize(given.list().size());
      }
      for (std::size_t i = 0; i < member.size(); ++i) {
        member[i] = static_cast<typename T::value_type>(given.list().at(i).number());
      }
    }
  });
  return record;
}

}  // namespace

Task Task::from(const Value& value) { return record_from<Task>(value); }

// A task is its own key in the store, and those of one element have no "sublattice".
Value Task::value() const {
  Value::Object members = value_of(*this).object();
  std::erase_if(members,
                [&](const auto& each) { return each.first == "sublattice" && sublattice == 0; });
  return members;
}

Result Result::from(const Value& value) { return record_from<Result>(value); }
Value Result::value() const { return value_of(*this); }

}  // namespace zmelt::two_phase
