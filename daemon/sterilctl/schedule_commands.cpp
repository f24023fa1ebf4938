// Schedules are instances of systemd's sterild-cycle@.timer, which holds the protection against late runs.

#include <fmt/ranges.h>
#include <unistd.h>

#include <sstream>

#include "daemon/protocol/paths.hpp"
#include "daemon/settings/load.hpp"
#include "daemon/sterilctl/child.hpp"
#include "daemon/sterilctl/commands.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

struct Schedule {
  std::string program;
  std::string calendar;
  std::optional<WallTime> next_at;
  std::optional<WallTime> last_at;
  std::optional<std::string> last_result;  // a cycle's outcome, or `missed`
  std::optional<std::string> last_cause;   // of a miss
  void each_field(json::Fields& field) {
    field("program", program);
    field("calendar", calendar);
    field("next_at", next_at);
    field("last_at", last_at);
    field("last_result", last_result);
    field("last_cause", last_cause);
  }
};

struct Schedules {
  std::vector<Schedule> all;
  bool has_results = false;  // false if the daemon could not be asked
  void each_field(json::Fields& field) {
    field("schedules", all);
    field("has_results", has_results);
  }
};

constexpr std::string_view timer_prefix = "sterild-cycle@";
std::string timer_of(std::string_view program) { return fmt::format("{}{}.timer", timer_prefix, program); }

// Drop-ins are read in the order of their names, so this one overrides what `systemctl edit` has written.
std::filesystem::path calendar_file(const std::string& program) {
  return fmt::format("/etc/systemd/system/{}.d/schedule.conf", timer_of(program));
}

// The text between the two marks, in each line that has the first.
std::vector<std::string> found_between(const std::string& text, std::string_view before,
                                       std::string_view after = "\n") {
  std::vector<std::string> found;
  for (auto at = text.find(before); at != std::string::npos; at = text.find(before, at)) {
    at += before.size();
    found.push_back(text.substr(at, text.find(after, at) - at));
  }
  return found;
}

void need_systemd() {
  if (!hal::may_exist("/run/systemd/system"))
    throw Failure{Exit::refused, "schedules are systemd's timers, and this machine does not run systemd"};
}

void need_root() {
  need_systemd();
  if (::geteuid() != 0) throw Failure{Exit::refused, "only root may change a schedule; use sudo"};
}

std::vector<Schedule> timers() {
  const auto shown =
      output_of({"env", "TZ=UTC", "systemctl", "show",
                 "--property=Id,ActiveState,UnitFileState,TimersCalendar,NextElapseUSecRealtime", timer_of("*")});
  std::vector<Schedule> all;
  for (const auto& unit : found_between("\n\n" + shown + '\n', "\n\n", "\n\n")) {
    const auto name = found_between(unit, fmt::format("Id={}", timer_prefix), "\n");
    if (name.empty() || (unit.find("ActiveState=active") == std::string::npos &&
                         unit.find("UnitFileState=enabled") == std::string::npos))
      continue;
    auto& schedule =
        all.emplace_back(Schedule{name.front().substr(0, name.front().rfind('.')),
                                  fmt::to_string(fmt::join(found_between(unit, "OnCalendar=", " ;"), " and "))});
    std::string weekday;
    std::string day;
    std::string time;
    if (std::istringstream{found_between(unit + "\nRealtime=", "Realtime=").front()} >> weekday >> day >> time)
      schedule.next_at = parse_utc(fmt::format("{}T{}Z", day, time));
  }
  std::ranges::sort(all, {}, &Schedule::program);
  return all;
}

void add_results(client::Client& client, std::vector<Schedule>& schedules) {
  const auto cycles = client.call(methods::history, {{.limit = 1000}}).records;
  const auto misses = client.call(methods::events, {{.limit = 1000}, "missed"}).records;
  for (auto& schedule : schedules) {
    const auto cycle = std::ranges::find_if(
        cycles, [&](const auto& each) { return each.scheduled_for && each.program == schedule.program; });
    if (cycle != cycles.end()) {
      schedule.last_at = cycle->started_at;
      schedule.last_result = cycle->is_still_owed == true ? "still_owed" : printable(cycle->outcome);
    }
    for (const auto& event : misses) {
      const auto missed = protocol::Missed::from_event(event.at, event.detail.value_or(""));
      if (!missed.message.starts_with(schedule.program + ": ") || schedule.last_at >= event.at) continue;
      schedule.last_at = event.at;
      schedule.last_result = "missed";
      schedule.last_cause = missed.message.substr(schedule.program.size() + 2);
    }
  }
}

std::string last_run_words(const Schedule& schedule, bool has_results) {
  if (!has_results) return "not known, since the daemon's records can't be read";
  if (!schedule.last_at) return "none among the latest records";
  const auto when = format_local(*schedule.last_at);
  if (schedule.last_cause) return fmt::format("{}, MISSED: {}", when, printable(schedule.last_cause));
  if (schedule.last_result == "still_owed")
    return when + ", completed, but the load is NOT FINISHED from an earlier cycle";
  return when +
         (schedule.last_result == "completed" ? ", completed" : ", NOT FINISHED: " + printable(schedule.last_result));
}

void list_schedules(Session& session) {
  need_systemd();
  Schedules found{timers()};
  try {
    add_results(session.client(), found.all);
    found.has_results = true;
  } catch (const std::runtime_error& /*the words say so*/) {  // NOLINT(bugprone-empty-catch)
  }
  std::vector<std::string> lines;
  lines.reserve(found.all.size());
  for (const auto& each : found.all) {
    lines.push_back(fmt::format(
        "{}: {}\n  Next run  {}\n  Last run  {}", printable(each.program), printable(each.calendar),
        each.next_at ? format_local(*each.next_at) : "none is planned", last_run_words(each, found.has_results)));
  }
  session.print(found, lines.empty() ? "There is no schedule." : joined_lines(lines));
}

void check_name(const std::string& program) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '-' || letter == '_' || letter == '.';
  };
  if (program.empty() || !std::ranges::all_of(program, is_plain))
    throw UsageError{text::quote(program) +
                     " can't be scheduled; a program's name may then have only ASCII letters, digits, -, _ and ."};
}

// The running daemon's programs count, since it may not have been reloaded. Returns the name as the settings spell it.
std::string known_program(Session& session, const std::string& wanted) {
  std::vector<settings::Program> programs;
  try {
    const auto list = session.client().call(methods::programs);
    for (const auto& program : list.programs) programs.push_back({program.name});
  } catch (const client::Unreachable& /*the file will do*/) {
    const auto loaded = settings::load_file(paths::config);
    if (!loaded.settings) throw Failure{Exit::refused, loaded.errors.front()};
    programs = loaded.settings->programs;
  }
  const auto index = settings::find_program(programs, wanted);
  if (!index) throw Failure{Exit::refused, settings::no_such_program(programs, wanted)};
  return programs[*index].name;
}

// Only systemd's own spelling of the calendar goes into the unit.
std::string normal_calendar(const std::string& calendar) {
  const auto answer = Child{{"systemd-analyze", "calendar", "--", calendar}}.wait();
  const auto forms = found_between(answer.output, "Normalized form: ");
  if (!answer.has_succeeded || forms.empty() || !text::is_printable(calendar))
    throw UsageError{text::quote(calendar) +
                     " is not a calendar; write it as 03:00, 'Mon..Fri 18:30' or 'Sat 08,20:00'"};
  if (answer.output.find("Next elapse: never") != std::string::npos)
    throw UsageError{text::quote(calendar) + " names no time that is still to come"};
  return forms.back();
}

void add_schedule(Session& session, const std::string& wanted, const std::vector<std::string>& words) {
  check_name(wanted);
  need_root();
  const auto calendar = normal_calendar(fmt::to_string(fmt::join(words, " ")));
  const auto program = known_program(session, wanted);
  const auto timer = timer_of(program);
  std::filesystem::create_directories(calendar_file(program).parent_path());
  hal::WholeFile file{calendar_file(program), hal::WholeFile::Readers::everyone};
  file.append(fmt::format("# Written by `sterilctl schedule add`.\n[Timer]\nOnCalendar=\nOnCalendar={}\n", calendar));
  output_of({"systemctl", "stop", timer});
  file.finish();
  output_of({"systemctl", "daemon-reload"});
  output_of({"systemctl", "enable", "--no-reload", "--now", timer});
  list_schedules(session);
}

void remove_schedule(Session& session, const std::string& program) {
  check_name(program);
  need_root();
  if (std::ranges::count(timers(), program, &Schedule::program) == 0 && !hal::may_exist(calendar_file(program)))
    throw Failure{Exit::refused, text::quote(program) + " has no schedule; see `sterilctl schedule list`"};
  output_of({"systemctl", "disable", "--no-reload", "--now", timer_of(program)});
  std::error_code has_other_files;
  std::filesystem::remove(calendar_file(program));
  std::filesystem::remove(calendar_file(program).parent_path(), has_other_files);
  output_of({"systemctl", "daemon-reload"});
  list_schedules(session);
}

}  // namespace

void add_schedule_commands(Command& root, Session& session) {
  auto& program = session.arguments<std::string>();
  auto& calendar = session.arguments<std::vector<std::string>>();
  auto& group = root.subcommand("schedule", "Run a program at set times");
  group.subcommand("add", "Give a program a schedule, in place of any that it has; this starts no cycle")
      .text("PROGRAM", program, "")
      .texts("CALENDAR", calendar, "Such as 03:00, or Mon..Fri 18:30; see systemd.time(7)")
      .runs([&] { add_schedule(session, program, calendar); });
  group.subcommand("list", "List the schedules, with each one's next run and last result").runs([&] {
    list_schedules(session);
  });
  group.subcommand("remove", "Remove a program's schedule; a cycle that is under way goes on")
      .text("PROGRAM", program, "")
      .runs([&] { remove_schedule(session, program); });
}

}  // namespace sterild::cli
