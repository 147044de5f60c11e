// The ranks of an MPI job, as seen from one of them. Only the main thread uses it.
#pragma once

#include <memory>
#include <optional>
#include <string>

namespace zmelt::runtime {

struct Message {
  int sender = 0;
  std::string bytes;
};

/// A process that no launcher started as one of several is a cluster of one, and never starts MPI.
class Cluster {
 public:
  /// Throws InputError if this is one of several ranks, but zmelt was built without MPI.
  Cluster();
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  ~Cluster();

  int rank() const { return rank_; }
  int size() const { return size_; }
  /// How many ranks share this machine.
  int ranks_here() const { return ranks_here_; }

  /// Neither call waits for the other side.
  void send(int receiver, std::string bytes);
  std::optional<Message> receive();

  /// Leaves together with the other ranks, and discards what they still send.
  void finish();
  /// Ends the whole job at once, since another rank may be dead or not listening.
  void abort(int status);

 private:
  struct Outbox;

  int rank_ = 0;
  int size_ = 1;
  int ranks_here_ = 1;
  /// Null unless MPI is running.
  std::unique_ptr<Outbox> outbox_;
};

}  // namespace zmelt::runtime
