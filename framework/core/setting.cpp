#include "zmelt/setting.hpp"

namespace zmelt {
namespace {

Setting declare(Setting::Type type, std::string name, std::string help) {
  Setting declared;
  declared.type = type;
  declared.name = std::move(name);
  declared.help = std::move(help);
  return declared;
}

template <class Field>
Setting with(Setting changed, Field Setting::*field, Field value) {
  changed.*field = std::move(value);
  return changed;
}

Setting container_of(Setting::Type type, Setting element) {
  Setting container = declare(type, element.name, element.help).in(element.unit);
  container.members.push_back(std::move(element));
  return container;
}

}  // namespace

Setting Setting::in(std::string unit_name) const {
  return with(*this, &Setting::unit, std::move(unit_name));
}
Setting Setting::by_default(Value value) const {
  return with(optional(), &Setting::default_value, std::move(value));
}
Setting Setting::optional() const { return with(*this, &Setting::required, false); }
Setting Setting::above(double bound) const {
  return with(at_least(bound), &Setting::minimum_excluded, true);
}
Setting Setting::at_least(double bound) const { return with(*this, &Setting::minimum, bound); }
Setting Setting::at_most(double bound) const { return with(*this, &Setting::maximum, bound); }
Setting Setting::sized(std::size_t at_fewest, std::size_t at_most) const {
  return with(with(*this, &Setting::fewest, at_fewest), &Setting::most, at_most);
}
Setting Setting::advisory() const { return with(*this, &Setting::decides_results, false); }
Setting Setting::formerly(Value value) const {
  return with(*this, &Setting::former_value, std::move(value));
}
Setting Setting::implied_if_unique() const {
  return with(optional(), &Setting::compared_if_given, true);
}
Setting Setting::implying(std::string plugin_name) const {
  return with(*this, &Setting::implied_plugin, std::move(plugin_name));
}
Setting Setting::short_for(std::string member_name) const {
  return with(*this, &Setting::shorthand, std::move(member_name));
}

namespace setting {

Setting number(std::string name, std::string help) {
  return declare(Setting::Type::number, std::move(name), std::move(help));
}
Setting integer(std::string name, std::string help) {
  return declare(Setting::Type::integer, std::move(name), std::move(help));
}
Setting boolean(std::string name, std::string help) {
  return declare(Setting::Type::boolean, std::move(name), std::move(help));
}
Setting text(std::string name, std::string help) {
  return declare(Setting::Type::text, std::move(name), std::move(help));
}
Setting choice(std::string name, std::string help, std::vector<std::string> choices) {
  return with(text(std::move(name), std::move(help)), &Setting::choices, std::move(choices));
}
Setting series(std::string name, std::string help) {
  return declare(Setting::Type::series, std::move(name), std::move(help)).sized(1, 100000);
}
Setting list(Setting element) { return container_of(Setting::Type::list, std::move(element)); }
Setting map(Setting element) { return container_of(Setting::Type::map, std::move(element)); }
Setting group(std::string name, std::string help, std::vector<Setting> members) {
  return with(declare(Setting::Type::group, std::move(name), std::move(help)), &Setting::members,
              std::move(members));
}
Setting plugin(std::string name, std::string help, std::string kind) {
  return with(declare(Setting::Type::plugin, std::move(name), std::move(help)), &Setting::kind,
              std::move(kind));
}
Setting input(std::string product, std::string help) {
  return with(declare(Setting::Type::input, "input", std::move(help)), &Setting::kind,
              std::move(product));
}

}  // namespace setting
}  // namespace zmelt
