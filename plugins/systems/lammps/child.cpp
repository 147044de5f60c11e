#include "child.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <vector>

#include "text/fields.hpp"
#include "waiting.hpp"
#include "zmelt/error.hpp"

namespace zmelt::lammps {
namespace {

constexpr std::size_t first_folder_number = 6;
constexpr std::size_t kept_screen_bytes = 1 << 15;

[[noreturn]] void fail_call(int number) {
  throw Error(fmt::format("LAMMPS cannot be started or reached: {}", std::strerror(number)));
}

struct Ends {
  Descriptor reading;
  Descriptor writing;
};

Ends make_pipe() {
  std::array ends = {-1, -1};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    fail_call(errno);
  }
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

/// Unlike a pipe, a socket can be written to without the risk of SIGPIPE.
Ends make_socket() {
  std::array ends = {-1, -1};
  socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data());
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

/// False at the end of the file.
bool append_from(const Descriptor& file, std::string& text) {
  std::array<char, 1 << 16> buffer;
  const ssize_t size = read(file.number(), buffer.data(), buffer.size());
  text.append(buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
  return size > 0 || (size < 0 && errno == EINTR);
}

/// The child must run alone on one thread, and not try to join the MPI job that zmelt may be a rank
/// of. OpenMP's settings could also bind all children to the same core.
std::vector<std::string> child_environment(const std::string& temporary_folder) {
  // LAMMPS_POTENTIALS would let it read files that the store does not know of.
  constexpr std::string_view dropped_starts =
      "OMPI_ ORTE_ PRTE_ PMI_ PMIX_ HYDRA_ MPI_LOCAL SLURM_ FLUX_ PALS_ OMP_ GOMP_ KMP_AFFINITY= "
      "MKL_NUM_THREADS= OPENBLAS_NUM_THREADS= LAMMPS_POTENTIALS=";
  const std::vector<std::string_view> dropped = text::split_words(dropped_starts);
  // Open MPI 4 would otherwise start a daemon, make a folder in /tmp and probe the network.
  std::vector<std::string> entries = {"OMPI_MCA_ess_singleton_isolated=1",
                                      "OMPI_MCA_orte_create_session_dirs=0", "OMPI_MCA_pml=ob1",
                                      "OMPI_MCA_btl=self", "OMP_NUM_THREADS=1"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (std::ranges::none_of(dropped,
                             [&](std::string_view start) { return text.starts_with(start); })) {
      entries.emplace_back(text);
    }
  }
  if (!temporary_folder.empty()) {
    std::erase_if(entries, [](const std::string& entry) { return entry.starts_with("TMPDIR="); });
    entries.push_back("TMPDIR=" + temporary_folder);
  }
  return entries;
}

std::vector<char*> pointers_to(std::vector<std::string>& texts) {
  std::vector<char*> pointers(texts.size() + 1);
  std::ranges::transform(texts, pointers.begin(), [](std::string& text) { return text.data(); });
  return pointers;
}

/// The child gets `files` under the numbers 0, 1, 2 and so on. It leads a process group of its own,
/// so that Ctrl-C reaches only zmelt, and a kill also reaches what a wrapper script has started.
pid_t spawn(const std::string& program, const std::vector<int>& files,
            const std::string& temporary_folder) {
  std::vector<Descriptor> copies;
  copies.reserve(files.size());
  for (const int file : files) {
    // Above all the new numbers, so that none is overwritten before it is used.
    copies.emplace_back(fcntl(file, F_DUPFD_CLOEXEC, static_cast<int>(files.size())));
  }
  std::vector<std::string> words = {program, "-log", "none", "-nocite"};
  std::vector<std::string> environment = child_environment(temporary_folder);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (std::size_t number = 0; number < copies.size(); ++number) {
    posix_spawn_file_actions_adddup2(&actions, copies[number].number(), static_cast<int>(number));
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t id = 0;
  const int failure = posix_spawn(&id, program.c_str(), &actions, &attributes,
                                  pointers_to(words).data(), pointers_to(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) {
    throw Error(fmt::format("{} cannot be started: {}", program, std::strerror(failure)));
  }
  return id;
}

/// From the word ERROR on, or else the last line. Open MPI's notice of the abort is left out.
std::string last_message(std::string_view screen) {
  const std::size_t error = screen.find("ERROR");
  std::string message;
  for (std::string_view line : text::split_lines(screen.substr(error == screen.npos ? 0 : error))) {
    line = text::trim(line);
    if (error != screen.npos && (line.starts_with("-----") || message.size() > 600)) {
      break;
    }
    // LAMMPS marks a bad word by a line of carets below it.
    if (line.find_first_not_of('^') != line.npos) {
      // Without an error, the last line tells most.
      message.erase(error == screen.npos ? 0 : message.size());
      message += fmt::format("{}{:.400}", message.empty() ? "" : "; ", line);
    }
  }
  std::ranges::replace_if(
      message, [](unsigned char letter) { return letter < ' '; }, ' ');
  return message;
}

}  // namespace

std::string folder_path(std::size_t folder) {
  return fmt::format("/dev/fd/{}", first_folder_number + folder);
}

std::string find_program() {
  const char* chosen = std::getenv("ZMELT_LAMMPS");
  const bool is_chosen = chosen != nullptr && *chosen != '\0';
  const std::filesystem::path name = is_chosen ? chosen : "lmp";
  const char* path = std::getenv("PATH");
  std::istringstream folders(name.has_parent_path() || path == nullptr ? "." : path);
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::error_code unreadable;
    if (const auto candidate = folder / name;
        std::filesystem::is_regular_file(candidate, unreadable) &&
        access(candidate.c_str(), X_OK) == 0) {
      return std::filesystem::absolute(candidate);
    }
  }
  throw Error(is_chosen
                  ? fmt::format("ZMELT_LAMMPS is \"{}\", and there is no such program", chosen)
                  : "there is no program \"lmp\" on the PATH; install LAMMPS, or set "
                    "ZMELT_LAMMPS to its path");
}

Descriptor::Descriptor(int number) : number_(number) {
  if (number < 0) {
    fail_call(errno);
  }
}

Descriptor::~Descriptor() {
  if (number_ >= 0) {
    close(number_);
  }
}

MemoryFile::MemoryFile() : file_(memfd_create("lammps-input", MFD_CLOEXEC)) {}

std::string MemoryFile::path() const { return fmt::format("/proc/self/fd/{}", number()); }

void MemoryFile::clear() {
  if (ftruncate(number(), 0) != 0 || lseek(number(), 0, SEEK_SET) != 0) {
    fail_call(errno);
  }
}

void MemoryFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t size = write(number(), bytes.data(), bytes.size());
    if (size <= 0) {
      throw Error(fmt::format("the input for LAMMPS cannot be written: {}{}", std::strerror(errno),
                              errno == EFBIG ? "; raise `ulimit -f`" : ""));
    }
    bytes.remove_prefix(static_cast<std::size_t>(size));
  }
}

std::string MemoryFile::contents() const {
  std::ostringstream all;
  all << std::ifstream(path()).rdbuf();
  return std::move(all).str();
}

Child::Child(const std::string& program, std::span<const std::string> folders)
    : program_(program), folders_(folders), startup_folder_(program) {
  Ends commands = make_socket();
  Ends screen = make_pipe();
  Ends answers = make_pipe();
  Ends guard = make_pipe();
  std::vector files = {commands.reading.number(), screen.writing.number(), screen.writing.number(),
                       answers.writing.number(),  input_.number(),         guard.reading.number()};
  std::vector<Descriptor> open_folders;
  for (const std::string& folder : folders) {
    files.push_back(open_folders.emplace_back(open(folder.c_str(), O_PATH | O_CLOEXEC)).number());
  }
  id_ = spawn(program, files, startup_folder_.path());
  // When a pipe loses its last writer, the kernel signals the owner of the reading end: see O_ASYNC
  // in pipe(7). Until this is set, the child is idle, and would end with its standard input.
  fcntl(guard.reading.number(), F_SETOWN, -id_);
  fcntl(guard.reading.number(), F_SETSIG, SIGKILL);
  fcntl(guard.reading.number(), F_SETFL, O_ASYNC);
  commands_ = std::move(commands.writing);
  screen_ = std::move(screen.reading);
  answers_ = std::move(answers.reading);
  guard_ = std::move(guard.writing);
}

Child::~Child() { kill_and_wait(); }

int Child::kill_and_wait() {
  int status = 0;
  if (id_ != 0) {
    kill(-id_, SIGKILL);
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_ = 0;
  }
  return status;
}

void Child::set_input(std::string_view contents) {
  input_.clear();
  input_.append(contents);
}

std::string_view Child::execute(const std::string& commands) {
  if (!has_answered_) {
    exchange("");
    has_answered_ = true;
    startup_folder_.remove();
  }
  exchange(commands);
  return answer_;
}

void Child::exchange(const std::string& commands) {
  constexpr std::string_view end = "done\n";
  const std::string all = fmt::format("{}print done append {} screen no\n", commands, answer_path);
  std::string_view unsent = all;
  answer_.clear();
  Waiting waiting(id_, program_, commands);
  while (!answer_.ends_with(end)) {
    if (!unsent.empty()) {
      const ssize_t sent =
          send(commands_.number(), unsent.data(), unsent.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
      unsent.remove_prefix(sent >= 0         ? static_cast<std::size_t>(sent)
                           : errno == EAGAIN ? 0
                                             : unsent.size());
    }
    std::array<pollfd, 3> files = {{{answers_.number(), POLLIN, 0},
                                    {screen_.number(), POLLIN, 0},
                                    {unsent.empty() ? -1 : commands_.number(), POLLOUT, 0}}};
    if (id_ == 0 ||
        (poll(files.data(), files.size(), Waiting::look_interval_ms) < 0 && errno != EINTR)) {
      fail();
    }
    if (files[1].revents != 0) {
      read_screen();
    }
    if (files[0].revents != 0 && !append_from(answers_, answer_)) {
      fail();
    }
    if (files[0].revents == 0) {
      waiting.look();
    }
  }
  answer_.resize(answer_.size() - end.size());
}

void Child::read_screen() {
  if (screen_text_.size() > 2 * kept_screen_bytes) {
    screen_text_.erase(0, screen_text_.size() - kept_screen_bytes);
  }
  if (!append_from(screen_, screen_text_)) {
    screen_ = {};
  }
}

std::string Child::finish() {
  commands_ = {};
  Waiting waiting(id_, program_, has_answered_ ? "quit" : "");
  while (screen_.number() >= 0) {
    if (pollfd file = {screen_.number(), POLLIN, 0};
        poll(&file, 1, Waiting::look_interval_ms) > 0) {
      read_screen();
    } else {
      waiting.look();
    }
  }
  for (std::size_t folder = 0; folder < folders_.size(); ++folder) {
    const std::string path = folder_path(folder) + "/";
    for (std::size_t at = 0; (at = screen_text_.find(path, at)) != std::string::npos;) {
      screen_text_.replace(at, path.size(), folders_[folder] + "/");
      at += folders_[folder].size();
    }
  }
  return screen_text_;
}

void Child::fail() {
  const std::string message = last_message(finish());
  const int status = kill_and_wait();
  const std::string advice = has_answered_ ? "" : fmt::format(". {}", wrapper_advice);
  if (message.starts_with("ERROR")) {
    throw Error("LAMMPS says: " + message + advice);
  }
  throw Error(fmt::format("LAMMPS ({}) {}{}{}", program_,
                          WIFSIGNALED(status)
                              ? fmt::format("was killed by signal {} ({})", WTERMSIG(status),
                                            strsignal(WTERMSIG(status)))
                              : fmt::format("ended with the status {}", WEXITSTATUS(status)),
                          message.empty() ? "" : "; its last output was: " + message, advice));
}

}  // namespace zmelt::lammps
