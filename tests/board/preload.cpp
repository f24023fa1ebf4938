// For LD_PRELOAD: gives a real daemon a GPIO chip, /dev/null, that is wired to the board in $STERILD_BOARD.

#include <csignal>
#include <cstdlib>

#include "tests/board/board.hpp"
#include "tests/hal/linux/fake_kernel.hpp"

namespace sterild::test {
namespace {

class BoardKernel final : public FakeKernel {
 public:
  BoardKernel() { add_chip("board"); }

 private:
  static Instant now() { return std::chrono::steady_clock::now(); }

  std::optional<int> read_line(unsigned offset) override {
    if (offset == Board::sense) return board_.sense_is_broken ? std::nullopt : std::optional{senses_light() ? 0 : 1};
    const bool is_open = board_.door_is_open;
    if (board_.stop_after_door_is_read.exchange(false)) static_cast<void>(std::raise(SIGSTOP));
    return is_open ? 1 : 0;
  }

  void drive_lines(const std::vector<unsigned>& offsets, const std::vector<int>& values, bool /*requested*/) override {
    const bool on = values.front() != 0;
    if (offsets.front() != Board::relay || on == board_.relay_is_on) return;
    if (on) {
      board_.on_since = now();
      ++board_.relay_starts;
    } else {
      board_.on_time = board_.on_time.load() + (now() - board_.on_since.load());
    }
    board_.relay_is_on = on;
  }

  std::optional<int> open_edges(unsigned offset, bool second_version) override {
    if (offset != Board::door) return std::nullopt;
    board_.uses_second_version = second_version;
    return ::open(Board::edges_in(directory_).c_str(), O_RDWR | O_CLOEXEC);
  }

  [[nodiscard]] bool senses_light() const {
    const bool lit = !board_.lamp_is_dead && (board_.relay_is_on || board_.relay_is_welded);
    return lit && (!board_.sense_pulses || now().time_since_epoch() % 20ms < 6ms);
  }

  std::string directory_ = ::secure_getenv("STERILD_BOARD");
  Board& board_ = Board::map(directory_);
};

BoardKernel kernel;

}  // namespace
}  // namespace sterild::test
