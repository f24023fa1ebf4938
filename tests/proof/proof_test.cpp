// Searches the real rules until no new class of state turns up, so that what holds then holds for sequences of any
// length. docs/assurance.md says what that proves.

#include <iostream>
#include <random>
#include <set>
#include <unordered_map>

#include "tests/proof/situation.hpp"
#include "tests/support/testing.hpp"

namespace sterild::proof {
namespace {

using cycle::Contact;

// It goes breadth first, so the first breach is a shortest one. A state is kept only as the moves that first led to it.
class Search {
 public:
  explicit Search(const Cabinet& cabinet) : cabinet_{cabinet}, moves_{moves_for(cabinet)} {
    trail_.emplace_back(0, Situation{cabinet});
    places_.emplace(class_of(cabinet, trail_.front().second), 0);
    nodes_.emplace_back();
    for (std::uint32_t node = 0; node < nodes_.size() && breach.empty(); ++node) expand(node);
  }

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::size_t depth() const { return nodes_.back().depth; }
  [[nodiscard]] const std::vector<Move>& moves() const { return moves_; }
  // The state that the search took to stand for this one's class, if it met that class.
  [[nodiscard]] std::optional<Situation> stand_in_for(const Situation& situation) {
    const auto place = places_.find(class_of(cabinet_, situation));
    return place == places_.end() ? std::nullopt : std::optional{replay(place->second)};
  }
  [[nodiscard]] std::string path_to(const Situation& situation) const {
    return path_to(places_.at(class_of(cabinet_, situation)));
  }

  std::string breach;
  std::set<cycle::Outcome> outcomes;
  std::set<bool> done_with_a_dose;

 private:
  struct Node {
    std::uint32_t parent = 0;
    std::uint16_t move = 0;
    std::uint16_t depth = 0;
  };
  struct Hash {
    std::size_t operator()(const Class& key) const { return static_cast<std::size_t>(key.second); }
  };

  // Neighbours in the queue share most of their way, so the last way is kept.
  const Situation& replay(std::uint32_t node) {
    std::vector<std::uint32_t> way;
    for (; nodes_[node].depth >= trail_.size() || trail_[nodes_[node].depth].first != node; node = nodes_[node].parent)
      way.push_back(node);
    trail_.erase(trail_.begin() + nodes_[node].depth + 1, trail_.end());
    for (; !way.empty(); way.pop_back())
      moves_[nodes_[way.back()].move].make(trail_.emplace_back(way.back(), Situation{trail_.back().second}).second);
    return trail_.back().second;
  }

  [[nodiscard]] std::string path_to(std::uint32_t node) const {
    std::string path;
    for (; node != 0; node = nodes_[node].parent) path.insert(0, "; " + moves_[nodes_[node].move].name);
    return "start up" + path;
  }

  void expand(std::uint32_t node) {
    const auto& from = replay(node);
    if (!reaches_darkness(from)) breach = "darkness can't be reached, after: " + path_to(node);
    for (std::uint16_t move = 0; move < moves_.size() && breach.empty(); ++move) {
      auto next = from;
      moves_[move].make(next);
      if (!next.auditor.breach.empty())
        breach = std::string{next.auditor.breach} + ", after: " + path_to(node) + "; " + moves_[move].name;
      if (const auto& run = next.state.run; run && run->outcome) outcomes.insert(*run->outcome);
      if (next.state.phase == cycle::Phase::done) done_with_a_dose.insert(next.state.run->set_dose.has_value());
      if (places_.try_emplace(class_of(cabinet_, next), static_cast<std::uint32_t>(nodes_.size())).second)
        nodes_.push_back({node, move, static_cast<std::uint16_t>(nodes_[node].depth + 1)});
    }
  }

  // With a relay that can be written, a stop puts it off at once, and 300 ms of darkness end all claims of light.
  [[nodiscard]] bool reaches_darkness(Situation situation) const {
    if (situation.relay_is_broken) situation.break_or_mend_relay();
    situation.request(cycle::Stop{});
    if (situation.auditor.is_on) return false;
    for (Duration time{}; time < 300ms && situation.state.uv_may_be_on(); time += cabinet_.tick)
      situation.tick(cycle::Light::dark);
    return !situation.state.uv_may_be_on();
  }

  const Cabinet& cabinet_;
  std::vector<Move> moves_;
  std::vector<Node> nodes_;
  std::unordered_map<Class, std::uint32_t, Hash> places_;
  std::vector<std::pair<std::uint32_t, Situation>> trail_;
};

// The settings are the shortest that leave each rule something to decide.
Cabinet cabinet_called(const std::string& name) {
  const Duration tick = std::chrono::milliseconds{amount("STERILD_TICK_MS", name == "Plain" ? 100 : 500)};
  Cabinet cabinet{{.max_on = (1300ms / tick + 1) * tick,
                   .min_off = tick,
                   .max_pause = 3 * tick,
                   .strike_time = 2 * tick,
                   .afterglow = tick,
                   .remote_start = cycle::RemoteStart::never},
                  {Contact::door},
                  tick};
  auto& rules = cabinet.rules;
  if (name == "TwoSwitches") {
    cabinet.contacts = {Contact::door, Contact::second_channel, cycle::guard_at(0), cycle::guard_at(1)};
    rules.contacts = {.latching = {cycle::guard_at(1)}, .longest_disagreement = tick, .open_between_cycles = true};
    rules.on_close = cycle::OnClose::resume;
  }
  if (name == "Plain" || name == "TwoSwitches") rules.max_pause += cycle::door_settle_time;
  if (name == "SenseLine") rules.witness = cycle::Witness::line;
  if (name == "Guarded" || name == "RequiredSensor") {
    rules.witness = cycle::Witness::sensor;
    rules.sensors = 1;
    rules.irradiance = Irradiance{1};
    rules.require_light = name == "RequiredSensor";
  }
  if (name == "Guarded") {
    cabinet.contacts.set(cycle::guard_at(0), true);
    rules.remote_start = cycle::RemoteStart::armed;
    rules.contacts.clear_for[cycle::guard_at(0)] = rules.warning = tick;
    rules.arm_for = (750ms / tick + 3) * tick;  // which outlasts a long stall, and clear_for after it
  }
  return cabinet;
}

// Each state of a long random history must answer every move just as the search's stand-in for its class does, and go
// on to the same class. Half of the moves are ticks, or few cycles would get far.
void expect_that_the_classes_hide_nothing(const Cabinet& cabinet, Search& search) {
  const auto& moves = search.moves();
  const auto kinds_of_tick =
      std::ranges::count_if(moves, [](const Move& move) { return move.name.starts_with("a tick"); });
  std::mt19937 random{1};
  Situation own{cabinet};
  for (int left = amount("STERILD_STEPS", 20'000); left > 0; --left) {
    const auto stand_in = search.stand_in_for(own);
    ASSERT_TRUE(stand_in);
    std::vector<Situation> news;
    for (const auto& move : moves) {
      auto first = own;
      auto second = *stand_in;
      first.answer = second.answer = std::nullopt;
      move.make(first);
      move.make(second);
      ASSERT_TRUE(first.answer == second.answer && first.auditor.breach.empty() &&
                  class_of(cabinet, first) == class_of(cabinet, second))
          << move.name << " tells a state from that after: " << search.path_to(own);
      if (first.state.under_way() || random() % 8 == 0) news.push_back(first);
    }
    if (random() % 2 == 0 || news.empty())
      moves[random() % static_cast<std::size_t>(kinds_of_tick)].make(own);
    else
      own = news[random() % news.size()];
  }
}

struct AnyLength : testing::TestWithParam<std::string> {};

INSTANTIATE_TEST_SUITE_P(Cabinet, AnyLength,
                         testing::Values("Plain", "TwoSwitches", "SenseLine", "RequiredSensor", "Guarded"),
                         [](const auto& test) { return test.param; });

TEST_P(AnyLength, TheSearchClosesWithNoBreachAndItsClassesHideNothing) {
  const auto cabinet = cabinet_called(GetParam());
  Search search{cabinet};
  ASSERT_EQ(search.breach, "");
  std::cout << GetParam() << ", in ticks of " << cabinet.tick / 1ms << " ms: " << search.size() << " classes, "
            << search.moves().size() << " moves from each, closed at depth " << search.depth() << '\n';
  EXPECT_THAT(search.outcomes, SizeIs(cycle::all_outcomes.size()));
  EXPECT_THAT(search.done_with_a_dose, SizeIs(1 + cabinet.rules.sensors));
  expect_that_the_classes_hide_nothing(cabinet, search);
}

}  // namespace
}  // namespace sterild::proof
