// The tasks that a stage has asked for in one call. To the dispatcher, the threads and the ranks, a
// task and its result are only bytes. A batch knows what they mean, and how they are stored.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/campaign/sqlite.hpp"

namespace zmelt::runtime {

/// A task that has finished or, if it has a checkpoint, one that has not.
struct Update {
  std::size_t position = 0;
  std::string checkpoint = {};
};

/// The tasks of a batch that have no usable result in the store.
struct Absent {
  std::vector<std::size_t> positions = {};
  /// How many of them have a damaged one.
  std::size_t damaged = 0;
};

class Batch {
 public:
  virtual ~Batch() = default;

  virtual std::size_t size() const = 0;
  virtual std::string task(std::size_t position) const = 0;
  /// The task's name in messages.
  virtual std::string describe(std::size_t position) const = 0;
  virtual void accept(std::size_t position, std::string_view result) = 0;

  /// Takes the results that are stored and intact.
  virtual Absent load(const Database& database) = 0;
  /// The last one that this version of zmelt stored; empty if there is none, or it is damaged.
  virtual std::string checkpoint(const Database& database, std::size_t position) const = 0;
  /// Called within a transaction.
  virtual void save(const Database& database, std::span<const Update> updates) const = 0;
};

}  // namespace zmelt::runtime
