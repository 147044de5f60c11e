// Every plugin is handed out behind a guard: an object of the same interface that forwards each
// call, and turns an exception into a failure with the plugin's name. A new virtual member of an
// interface needs a line in its guard, and the test "guards-forward" fails until it has one.
//
// The guards also refuse NaN, except from distributions and laws. Whether a NaN is a fault there
// depends on the search that met it, so statistics/nan_check.hpp judges those.
#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <string_view>

#include "zmelt/plugin.hpp"

namespace zmelt::runtime {

/// The plugin behind its guard. A kind that the SDK does not define has none.
std::shared_ptr<Plugin> guarded(std::string_view kind, const std::shared_ptr<Plugin>& plugin);

/// The guards of one family; null for a kind outside it.
std::shared_ptr<Plugin> guard_potential(std::string_view kind,
                                        const std::shared_ptr<Plugin>& plugin);
std::shared_ptr<Plugin> guard_dynamics(std::string_view kind,
                                       const std::shared_ptr<Plugin>& plugin);
std::shared_ptr<Plugin> guard_statistics(std::string_view kind,
                                         const std::shared_ptr<Plugin>& plugin);

/// Puts one plugin's name on a fault.
class Blame {
 public:
  Blame(std::string_view kind, std::string name) : kind_(kind), name_(std::move(name)) {}

  /// InputError and Interrupted pass unchanged. A call that does not throw costs nothing more.
  template <class Work>
  auto operator()(const Work& work) const {
    try {
      return work();
    } catch (...) {
      rethrow();
    }
  }

  template <class Object, class Member, class... Arguments>
  auto call(Object& object, Member member, const Arguments&... arguments) const {
    return (*this)([&] { return (object.*member)(arguments...); });
  }

  /// For work that must give an object.
  template <class Work>
  auto owned(const Work& work) const {
    auto object = (*this)(work);
    if (object == nullptr) {
      fail("returned a null pointer");
    }
    return object;
  }

  /// Throws PluginFault.
  [[noreturn]] void fail(std::string_view symptom) const;

 private:
  [[noreturn]] void rethrow() const;

  std::string kind_;
  std::string name_;
};

/// Guards a plugin, or an object that a plugin made and that may outlive it.
template <class Interface>
class Guard : public Interface {
 public:
  explicit Guard(const std::shared_ptr<Plugin>& plugin)
      : Guard(std::static_pointer_cast<Interface>(plugin), {Interface::kind, plugin->name()}) {}
  Guard(std::shared_ptr<Interface> inner, Blame blame)
      : inner_(std::move(inner)), blame_(std::move(blame)) {}

 protected:
  /// Forwards one call.
  template <class Member, class... Arguments>
  auto call(Member member, const Arguments&... arguments) const {
    return blame_.call(*inner_, member, arguments...);
  }
  /// The same, for a number that may not be NaN.
  template <class Member>
  double number(Member member, const char* meaning) const {
    const double result = call(member);
    if (std::isnan(result)) {
      blame_.fail(std::string("returned NaN as its ") + meaning);
    }
    return result;
  }

  std::shared_ptr<Interface> inner_;
  Blame blame_;
};

}  // namespace zmelt::runtime
