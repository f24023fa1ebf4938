// `sterilctl setup`. It keeps no state of its own: after a reboot, the settings and config.txt say how far it has come.

#include <fmt/ranges.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>

#include "daemon/protocol/paths.hpp"
#include "daemon/sterilctl/child.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/examination.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/own_files.hpp"
#include "daemon/sterilctl/setup/plan.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

constexpr const char* drawings_file = "/etc/sterild/wiring.txt";

struct SetupOptions {
  std::optional<std::string> preset;
  std::optional<std::string> output;
  bool yes = false;
};

std::string content_of(const std::string& file) { return hal::read_file(file, std::size_t{1} << 20U); }

void write_whole(const std::string& file, const std::string& content) {
  hal::WholeFile whole{file, hal::WholeFile::Readers::everyone};
  whole.append(content);
  whole.finish();
}

// No earlier copy is ever replaced.
void write_keeping_a_copy(const std::string& file, const std::string& content) {
  if (hal::may_exist(file)) {
    auto copy = file + ".before-setup";
    for (int number = 2; hal::may_exist(copy); ++number) copy = fmt::format("{}.before-setup-{}", file, number);
    write_whole(copy, content_of(file));
    Dialogue::say(fmt::format("The old {} is kept as {}.", printable(file), printable(copy)));
  }
  write_whole(file, content);
}

const setup::Preset* preset_named(const std::optional<std::string>& name) {
  std::vector<std::string_view> names;
  for (const auto& preset : setup::presets()) {
    if (name && text::ascii_lower(*name) == preset.name) return &preset;
    names.push_back(preset.name);
  }
  if (name)
    throw UsageError{fmt::format("there is no preset {}; choose from: {}", text::quote(*name), fmt::join(names, ", "))};
  return nullptr;
}

class Setup {
 public:
  Setup(Session& session, const SetupOptions& options)
      : session_{session}, preset_{preset_named(options.preset)}, file_{options.output.value_or(paths::config)} {
    std::error_code unknown;
    is_real_ =
        std::filesystem::weakly_canonical(file_, unknown) == std::filesystem::weakly_canonical(paths::config, unknown);
    if (session.json) throw UsageError{"setup is a conversation, and has no JSON"};
    if (is_real_ && ::geteuid() != 0)
      throw Failure{Exit::refused, "setting up this machine needs sudo; to rehearse, add --output FILE"};
    refuse_a_daemons_own_file(file_);
    static_cast<void>(hal::WholeFile{file_});  // so that no answers are given in vain
    if (!options.yes) person_.emplace();
  }

  void run() {
    Dialogue::say(
        is_real_ ? "This sets up a UV-C cabinet. KEEP THE LAMP DISCONNECTED until the end. Ctrl-C leaves at any time."
                 : "This is a rehearsal: it writes only " + printable(file_) + ". Ctrl-C leaves at any time.");
    const bool is_new = !keeps_settings() && write_settings();
    const auto loaded = settings::load_file(file_);
    if (!loaded.settings)
      throw Failure{Exit::refused, loaded.errors.front() + "; correct that, or run setup again and start afresh"};
    const auto report = examine_this_machine(loaded);
    if (!is_real_) return rehearse(report);
    join_group();
    // The old daemon must not go on driving pins that are about to be rewired.
    if (is_new && hal::may_exist("/run/systemd/system")) output_of({"systemctl", "stop", "sterild"});
    if (adds_boot_lines(report) || is_new) {
      return Dialogue::say(
          "\nNext, run `sudo poweroff`, and wire the cabinet as drawn, with an ordinary bulb or a meter in the lamp's "
          "place. Then power the Pi up, and run `sudo sterilctl setup` again, which goes on with the checks.");
    }
    check_machine(report);
  }

 private:
  bool agrees(const std::string& question) { return !person_ || person_->confirm(question); }

  bool keeps_settings() {
    if (!hal::may_exist(file_)) return false;
    if (person_) {
      return person_->choose(fmt::format("\nThere are settings in {} already.", printable(file_)),
                             {"Keep them, and go on with the checks", "Start afresh, and keep a copy of them"}) == 0;
    }
    if (content_of(file_) == settings_of(preset_->plan)) return true;
    throw Failure{Exit::refused,
                  file_ + " has other settings, which are left alone; to replace them, run setup without --yes"};
  }

  void refuse_during_a_cycle() try {
    const auto status = session_.client().call(methods::status);
    if (status.lamp || (status.cycle && !status.outcome))
      throw Failure{Exit::refused, "a cycle is under way, so nothing has been written; let it end, or stop it"};
  } catch (const client::Unreachable& /*so there is none*/) {  // NOLINT(bugprone-empty-catch)
  }

  bool write_settings() {
    const auto plan = person_ ? ask_for_plan(*person_, preset_) : preset_->plan;
    Dialogue::say(
        "\nHere is the wiring. \"pin\" is the place on the Pi's header; pin 1 is at the end that is farthest from the "
        "USB "
        "sockets, on the inner row. Any ground pin will do, and several parts may share a pin for ground or a supply. "
        "Wire nothing while the Pi has power.");
    const auto drawings = drawings_of(plan);
    for (const auto& drawing : drawings) {
      if (person_) person_->ask("\nPress Enter to go on.");
      std::cout << '\n' << drawing << std::endl;
    }
    if (!agrees(fmt::format("\nWrite the settings for this wiring to {}?", printable(file_))))
      throw Failure{Exit::refused, "nothing has been written"};
    if (is_real_) refuse_during_a_cycle();
    write_keeping_a_copy(file_, settings_of(plan));
    if (is_real_) write_whole(drawings_file, fmt::format("{}\n", fmt::join(drawings, "\n\n")));
    Dialogue::say(is_real_ ? fmt::format("The settings are written, and the drawings are in {}.", drawings_file)
                           : "The settings are written.");
    return true;
  }

  void join_group() {
    const char* user = ::secure_getenv("SUDO_USER");
    if (!person_ || user == nullptr || std::string_view{user} == "root") return;
    const auto groups = ' ' + std::string{text::trimmed(Child{{"id", "-Gn", "--", user}}.wait().output)} + ' ';
    if (groups.find(" sterild ") != std::string::npos) return;
    if (!agrees(
            fmt::format("\nMay the user {} run the cabinet without sudo, from the next login on?", printable(user))))
      return;
    output_of({"usermod", "--append", "--groups", "sterild", "--", user});
  }

  static void show_boot_lines(const doctor::Examined& report) {
    Dialogue::say(
        fmt::format("\nThis wiring needs these lines at the end of {}. Among other things, they hold the relay open "
                    "while the Pi starts.\n\n  {}",
                    report.config_txt, fmt::join(report.missing, "\n  ")));
  }

  bool adds_boot_lines(const doctor::Examined& report) {
    if (report.missing.empty()) return false;
    show_boot_lines(report);
    if (!report.has_config_txt) return Dialogue::say("\nThat file can't be read here, so add them yourself."), false;
    if (!agrees("\nAdd them now, and keep a copy of the old file?")) return false;
    write_keeping_a_copy(report.config_txt,
                         fmt::format("{}\n# For sterild, by `sterilctl setup`.\n{}\n", content_of(report.config_txt),
                                     fmt::join(report.missing, "\n")));
    return true;
  }

  void check_machine(const doctor::Examined& report) {
    Dialogue::say("\nThis is what `sterilctl doctor` finds:\n\n" + findings_in_words(report));
    if (problems_in(report) > 0)
      throw Failure{Exit::refused, "mend each PROBLEM, and run `sudo sterilctl setup` again"};
    output_of({"systemctl", "start", "sterild"});
    if (!person_ || !agrees("\nThe service is running. Test the wiring now? The test asks before it lights anything."))
      return Dialogue::say("\nBefore you connect the lamp, run `sterilctl selftest`.");
    selftest(session_);
    Dialogue::say(
        "\nLast, go through \"Check what no program can see\" in /usr/share/doc/sterild/docs/install.md. Only then "
        "connect "
        "the lamp, close the door, and press START or run `sterilctl start`.");
  }

  void rehearse(const doctor::Examined& report) {
    if (!report.missing.empty()) show_boot_lines(report);
    const auto by_hand = fmt::format("\nTo try this cabinet, run `sterild --simulate --config {}`.", printable(file_));
    if (!person_ || !agrees("\nOn a Pi, setup would add those, and go on with `doctor` and the self-test. Rehearse "
                            "that test on a simulated cabinet?"))
      return Dialogue::say(by_hand);
    auto folder = (std::filesystem::temp_directory_path() / "sterild-XXXXXX").string();
    if (::mkdtemp(folder.data()) == nullptr) throw hal::failure(errno, "make " + folder);
    const std::shared_ptr<void> removes_it{nullptr, [folder](void* /*none*/) {
                                             std::error_code ignored;
                                             std::filesystem::remove_all(folder, ignored);
                                           }};
    Session simulated;
    simulated.socket = folder + "/control.sock";
    const Child daemon{{own_daemon(), "--simulate", "--config", file_, "--socket", *simulated.socket}};
    person_->wait([&] { return hal::may_exist(*simulated.socket); }, 30s);
    selftest(simulated);
    Dialogue::say(by_hand);
  }

  Session& session_;
  const setup::Preset* preset_;
  std::string file_;
  bool is_real_ = false;            // the settings are this machine's own
  std::optional<Dialogue> person_;  // none with --yes
};

}  // namespace

void add_setup_command(Command& root, Session& session) {
  auto& options = session.arguments<SetupOptions>();
  std::vector<std::string_view> names;
  for (const auto& preset : setup::presets()) names.push_back(preset.name);
  root.subcommand("setup", "Set up a new cabinet: its wiring, its settings, config.txt and the checks")
      .text("--preset", options.preset, fmt::format("Start from one of: {}", fmt::join(names, ", ")))
      .path("--output", options.output, "Rehearse: write the settings here, and change nothing else", "FILE")
      .flag("--yes", options.yes, "Ask nothing; the relay must be wired as the preset draws it")
      .needs("--preset")
      .runs([&] {
        try {
          Setup{session, options}.run();
        } catch (const Dialogue::Abandoned& abandoned) {
          Dialogue::say("\n");
          throw Failure{Exit::refused,
                        fmt::format("setup has not finished, since {}; run it again to go on", abandoned.what())};
        }
      });
}

}  // namespace sterild::cli
