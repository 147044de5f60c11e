// LAMMPS as a child process. It reads commands from its standard input, and writes the numbers that
// they ask for to a pipe. No file is made on disk, and the kernel kills the child when this process
// ends in any way.
#pragma once

#include <sys/types.h>

#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace zmelt::lammps {

/// As the child sees them: the pipe for answers, and the file that `set_input` fills.
inline constexpr std::string_view answer_path = "/dev/fd/3";
inline constexpr std::string_view input_path = "/dev/fd/4";
/// As the child sees one of the folders that it was given. The folder's own name may hold anything,
/// and so stays out of commands.
std::string folder_path(std::size_t folder);

/// The absolute path of ZMELT_LAMMPS, or else of `lmp` on the PATH. Throws Error if there is none.
std::string find_program();

/// An open file, closed at the end of scope.
class Descriptor {
 public:
  /// Takes the result of a system call. Throws Error if that failed.
  explicit Descriptor(int number);
  Descriptor() = default;
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int number() const { return number_; }

 private:
  int number_ = -1;
};

class Child {
 public:
  Child(const std::string& program, std::span<const std::string> folders);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  void set_input(std::string_view contents);
  /// Runs whole lines of commands, and returns what they wrote to `answer_path`. That is good until
  /// the next call. Throws Error, with LAMMPS's own message, if the child ends.
  std::string_view execute(const std::string& commands);
  /// Lets the child end, and returns the end of its screen output, which it does not flush before.
  std::string finish();

 private:
  void read_screen();
  [[noreturn]] void fail();
  int kill_and_wait();

  std::string program_;
  std::span<const std::string> folders_;
  pid_t id_ = 0;
  Descriptor commands_;
  Descriptor screen_;
  Descriptor answers_;
  Descriptor input_;
  /// Its closing kills the child.
  Descriptor guard_;
  std::string answer_;
  std::string screen_text_;
};

}  // namespace zmelt::lammps
