#include "gnuplot.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace zmelt::report {
namespace {

constexpr const char* log_name = "gnuplot.log";

/// A temporary folder and the gnuplot that runs in it. Neither outlives this object.
class Workplace {
 public:
  Workplace() : folder_(std::filesystem::temp_directory_path() / "zmelt-report-XXXXXX") {
    if (mkdtemp(folder_.data()) == nullptr) {
      throw Error(fmt::format("{}: cannot make the folder: {}", folder_, std::strerror(errno)));
    }
  }
  Workplace(const Workplace&) = delete;
  Workplace& operator=(const Workplace&) = delete;
  ~Workplace() {
    if (child_ != 0) {
      kill(child_, SIGKILL);
      waitpid(child_, nullptr, 0);
    }
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  void write(const std::string& name, const std::string& contents) const {
    if (!(std::ofstream(folder_ + "/" + name) << contents << std::flush)) {
      throw Error(fmt::format("{}/{} cannot be written", folder_, name));
    }
  }

  std::string read(const std::string& name) const {
    std::ostringstream contents;
    contents << std::ifstream(folder_ + "/" + name).rdbuf();
    return contents.str();
  }

  /// Returns 0, or the errno of the failure.
  int start(std::string script) {
    std::string program = "gnuplot";
    std::string no_startup_files = "--default-settings";
    const std::array<char*, 4> words = {program.data(), no_startup_files.data(), script.data()};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, folder_.c_str());
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log_name, O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    pid_t child = 0;
    const int failure = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    child_ = failure == 0 ? child : 0;
    return failure;
  }

  /// Returns whether gnuplot succeeded.
  bool wait(const StageContext& context) {
    int status = 0;
    while (waitpid(child_, &status, WNOHANG) == 0) {
      context.poll();
      usleep(2000);
    }
    child_ = 0;
    // Ctrl-C reaches gnuplot too, and that is no fault of the figure.
    context.poll();
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
  }

 private:
  std::string folder_;
  pid_t child_ = 0;
};

/// gnuplot echoes the command first, and gives the cause last.
std::string last_line(std::string log) {
  log.erase(log.find_last_not_of(" \t\r\n") + 1);
  return log.empty() ? "it gave no reason" : log.substr(log.rfind('\n') + 1);
}

}  // namespace

Drawing run_gnuplot(const std::string& name, const Script& script, const StageContext& context) {
  try {
    Workplace workplace;
    workplace.write(name + ".gp", script.commands);
    workplace.write(name + ".dat", script.data);
    if (const int failure = workplace.start(name + ".gp"); failure != 0) {
      return {"", fmt::format("gnuplot cannot be started: {}", std::strerror(failure)),
              failure == ENOENT};
    }
    const bool succeeded = workplace.wait(context);
    std::string svg = workplace.read(name + ".svg");
    if (!succeeded || svg.find("<svg") == std::string::npos ||
        svg.find("</svg>") == std::string::npos) {
      return {"", "gnuplot failed: " + last_line(workplace.read(log_name))};
    }
    return {std::move(svg), ""};
  } catch (const Interrupted&) {
    throw;
  } catch (const std::runtime_error& error) {
    return {"", error.what()};
  }
}

}  // namespace zmelt::report
