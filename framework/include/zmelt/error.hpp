// The exceptions that cross the plugin boundary. Each maps to an exit status of the command.
#pragma once

#include <stdexcept>
#include <string_view>

/// Marks what the core library exports; every other symbol is hidden.
#define ZMELT_API __attribute__((visibility("default")))

namespace zmelt {

/// Work that was started and failed: exit status 1.
class ZMELT_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  ~Error() override;
};

/// Input that the user has to correct: exit status 2. The message reads "file: place: cause".
class ZMELT_API InputError : public Error {
 public:
  using Error::Error;
  ~InputError() override;
};

/// The user asked the command to stop: exit status 130. Let it pass through your code.
class ZMELT_API Interrupted : public Error {
 public:
  Interrupted() : Error("interrupted") {}
  ~Interrupted() override;
};

/// A plugin broke its contract. The message reads: the KIND "NAME" SYMPTOM. It is no Error, since a
/// caller may take an Error for a deliberate refusal, such as a distance that a table lacks.
class ZMELT_API PluginFault : public std::runtime_error {
 public:
  PluginFault(std::string_view kind, std::string_view name, std::string_view symptom);
  ~PluginFault() override;
};

}  // namespace zmelt
