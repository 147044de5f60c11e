// LAMMPS as a child process. It reads commands from its standard input, and writes the numbers that
// they ask for to a pipe. It keeps no file on disk, and the kernel kills the child when this
// process ends in any way.
#pragma once

#include <sys/types.h>

#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "startup_folder.hpp"

namespace zmelt::lammps {

/// As the child sees them: the pipe for answers, and the file that `set_input` fills.
inline constexpr std::string_view answer_path = "/dev/fd/3";
inline constexpr std::string_view input_path = "/dev/fd/4";
/// As the child sees one of the folders or files that it was given. Its own name may hold anything,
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

/// A file that is on no disk. Its members throw Error.
class MemoryFile {
 public:
  MemoryFile();

  int number() const { return file_.number(); }
  /// By which this process can open it again.
  std::string path() const;
  void clear();
  void append(std::string_view bytes);
  std::string contents() const;

 private:
  Descriptor file_;
};

class Child {
 public:
  Child(const std::string& program, std::span<const std::string> folders);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  void set_input(std::string_view contents);
  /// With whatever the child has added to it.
  std::string input() const { return input_.contents(); }
  /// Runs whole lines of commands, and returns what they wrote to `answer_path`. That is good until
  /// the next call. Throws Error, with LAMMPS's own message, if the child ends.
  std::string_view execute(const std::string& commands);
  /// Lets the child end, and returns the end of its screen output, which it does not flush before.
  std::string finish();

 private:
  void exchange(const std::string& commands);
  void read_screen();
  [[noreturn]] void fail();
  int kill_and_wait();

  std::string program_;
  std::span<const std::string> folders_;
  StartupFolder startup_folder_;
  pid_t id_ = 0;
  bool has_answered_ = false;
  Descriptor commands_;
  Descriptor screen_;
  Descriptor answers_;
  MemoryFile input_;
  /// Its closing kills the child.
  Descriptor guard_;
  std::string answer_;
  std::string screen_text_;
};

}  // namespace zmelt::lammps
