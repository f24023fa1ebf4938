#pragma once

#include <sys/stat.h>

#include <csignal>
#include <thread>

#include "tests/board/board.hpp"
#include "tests/hal/linux/edge_record.hpp"
#include "tests/system/daemon_fixture.hpp"

namespace sterild::test {

// The real binaries with no simulator, judged at the board's pins.
struct BoardFixture : DaemonFixture {
  static constexpr const char* with_sense = ", sense: {pin: 22, lit: low}";

  ~BoardFixture() override { ::munmap(&board, sizeof board); }

  static Instant now() { return std::chrono::steady_clock::now(); }

  [[nodiscard]] Arguments command(const std::string& lamp_keys = "", const std::string& active = "high") const {
    const auto config = scratch.write(
        "sterild.yaml",
        "version: 1\ngpio: {chip: /dev/null}\ndoor: {pin: 4, closed: low}\nprograms: {a: {duration: 2s}}\n"
        "lamp: {min_off: 0s, relay: {pin: 17, active: " +
            active + "}" + lamp_keys + "}\n");
    return {"env",
            std::string{"LD_PRELOAD="} + STERILD_BOARD_LIBRARY,
            "STERILD_BOARD=" + scratch.path(),
            "TMPDIR=" + scratch.path(),
            sterild,
            "--config",
            config,
            "--socket",
            socket,
            "--state-dir",
            scratch.path("state")};
  }
  void power_up(const std::string& lamp_keys = "") { launch(command(lamp_keys)); }
  void shut_down() { EXPECT_EQ(stop_daemon().code, 0); }

  void move_door(bool open) const {
    board.door_is_open = open;
    const auto bytes = edge_record({now(), high_if(open)}, board.uses_second_version);
    EXPECT_EQ(::write(edges.get(), bytes.data(), bytes.size()), std::ssize(bytes));
  }

  [[nodiscard]] bool is_stopped() const {
    return std::ranges::all_of(std::filesystem::directory_iterator{daemon->proc("task")}, [](const auto& task) {
      return read_file(task.path() / "stat").find(") T ") != std::string::npos;
    });
  }
  // Returns for how long the relay had been on once every thread had stopped.
  Duration await_stall() const {
    EXPECT_TRUE(eventually([this] { return is_stopped(); }));
    return now() - board.on_since.load();
  }
  Duration stall() const { return daemon->signal(SIGSTOP), await_stall(); }
  void wake_after(Duration time) const {
    std::this_thread::sleep_for(time);
    daemon->signal(SIGCONT);
  }

  void light_for(const std::string& duration) const {
    json({"start", "--duration", duration});
    EXPECT_TRUE(eventually([this] { return board.relay_is_on.load(); }));
  }
  // The status, once the cycle has paused or ended.
  [[nodiscard]] Json when_dark() const {
    EXPECT_TRUE(eventually([this] { return json({"status"})["state"] != "running" && !board.relay_is_on; }));
    return json({"status"});
  }

  Board& board = Board::map(scratch.path());
  hal::FileDescriptor edges = [this] {
    ::mkfifo(Board::edges_in(scratch.path()).c_str(), S_IRUSR | S_IWUSR);
    return hal::checked(::open(Board::edges_in(scratch.path()).c_str(), O_RDWR | O_CLOEXEC), "open the edges");
  }();
};

}  // namespace sterild::test
