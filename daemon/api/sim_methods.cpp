#include "daemon/api/sim_methods.hpp"

#include <fmt/core.h>

#include <list>

#include "daemon/api/status_json.hpp"
#include "daemon/protocol/json.hpp"
#include "daemon/values/duration.hpp"

namespace sterild {
namespace {

template <typename Part>
const Part& fitted(const std::optional<Part>& part, std::string_view name) {
  if (!part) throw Refused{refusals::no_such_part, fmt::format("this cabinet's settings have no {}", name)};
  return *part;
}

Json activity_json(const Simulator::Activity& activity) {
  return {{"on", activity.on}, {"starts", activity.starts}, {"on_us", activity.on_time / 1us}};
}

// Those that change something answer with the status once the safety thread has had a look.
class SimMethods {
 public:
  SimMethods(Simulator& simulator, Cabinet& cabinet, EventLoop& loop, const settings::Settings& settings)
      : simulator_{simulator}, cabinet_{cabinet}, loop_{loop}, settings_{settings} {}

  void door(const rpc::Call& call) {
    const bool open = call.choice("state", {"open", "close", "closed"}) == 0;
    const auto report = call.flag("lose_edge").value_or(false) ? mock::EdgeReport::lost : mock::EdgeReport::delivered;
    simulator_.set_contact(fitted(settings_.wiring.door, "door switch"), !open, report);
    cabinet_.send(cycle::Query{}, reply_to(call));
  }

  void glitch(const rpc::Call& call) {
    simulator_.chip().pulse(fitted(settings_.wiring.door, "door switch").pin, bounded(call, "width", 1ms));
    cabinet_.send(cycle::Query{}, reply_to(call));
  }

  void press(const rpc::Call& call) {
    const auto& buttons = settings_.buttons;
    const auto line = call.choice("button", {"start", "program"}) == 0 ? fitted(buttons.start, "start button")
                                                                       : fitted(buttons.program, "program button");
    const auto settle = 2 * buttons.debounce;
    const auto hold =
        bounded(call, "hold", call.flag("long").value_or(false) ? buttons.long_press + 4 * settle : 2 * settle);
    use_finger(call, settle, hold, [=, this](bool down) { simulator_.set_contact(line, down); });
  }

  void touch(const rpc::Call& call) {
    auto& module = touch_screen();
    const auto& names = settings::touch_button_names;
    const auto area = fmt::format("{}.area", names[call.choice("button", {names.begin(), names.end()})]);
    const auto& flash = module.model().flash();
    const auto item = std::ranges::find(flash, area, &lt7688::StoredItem::field);
    if (item == flash.end()) throw Refused{refusals::no_such_part, "the layout has no such button"};

    const Point centre{item->box.corner.x + item->box.size.width / 2, item->box.corner.y + item->box.size.height / 2};
    use_finger(call, 100ms, bounded(call, "hold", 100ms), [&module, centre, this](bool down) {
      down ? module.model().press(centre, loop_.now()) : module.model().lift(loop_.now());
      module.pump();
    });
  }

  void lamp(const rpc::Call& call) {
    const auto condition = static_cast<SimulatedLamp::Condition>(call.choice("condition", {"ok", "dead", "stuck"}));
    simulator_.lamp().set(condition, static_cast<int>(call.integer("output", 0, 100).value_or(100)));
    answer_once_light_is_judged(call);
  }

  void sensor(const rpc::Call& call) {
    fitted(settings_.sensor, "sensor");
    simulator_.lamp().set_sensor(
        static_cast<SimulatedLamp::SensorCondition>(call.choice("condition", {"ok", "hung", "saturated", "vanished"})));
    answer_once_light_is_judged(call);
  }

  void tft(const rpc::Call& call) {
    auto& module = touch_screen();
    const std::vector<std::string_view> actions{"restart", "unplug", "plug", "erase", "load", "lossy", "babble"};
    const auto action = actions[call.choice("action", actions)];
    const auto percent = call.integer("percent", 0, 100).value_or(10);
    const auto seed = call.integer("seed", 0, UINT32_MAX).value_or(0);
    module.set_babbling(action == "babble");
    if (action == "unplug") module.unplug();
    if (action == "plug") module.plug_in();
    if (action == "lossy") module.model().set_loss(static_cast<unsigned>(percent), static_cast<std::uint32_t>(seed));
    if (action == "erase" || action == "load") module.model().set_blank(action == "erase");
    if (action == "erase" || action == "load" || action == "restart") module.model().restart(loop_.now());
    module.pump();
    cabinet_.send(cycle::Query{}, reply_to(call));
  }

  // Nothing is repaired until the schedule says so, which leaves time to look.
  void noise(const rpc::Call& call) {
    const auto seed = call.integer("seed", 0, UINT32_MAX).value_or(std::random_device{}());
    for (std::size_t lcd = 0; lcd < settings_.lcds().size(); ++lcd)
      simulator_.model(lcd).corrupt(static_cast<std::uint32_t>(seed) + static_cast<std::uint32_t>(lcd));
    cabinet_.send(cycle::Query{}, reply_to(call));
  }

  void break_part(const rpc::Call& call) { set_broken(call, true); }
  void mend_part(const rpc::Call& call) { set_broken(call, false); }

  void show(const rpc::Call& call) {
    auto displays = Json::array();
    for (const auto& display : settings_.displays) {
      const auto index = settings_.index_in_kind(display);
      if (display.lcd() == nullptr && simulator_.touch_screen(index) == nullptr) continue;
      const auto violations = display.lcd() != nullptr ? simulator_.model(index).violations()
                                                       : simulator_.touch_screen(index)->model().violations();
      displays.push_back(
          {{"name", display.name}, {"violations", violations.count}, {"first_violations", violations.first}});
    }
    const auto buzzer = simulator_.buzzer();
    call.succeed({{"relay", activity_json(simulator_.relay())},
                  {"buzzer", buzzer ? activity_json(*buzzer) : Json()},
                  {"displays", displays}});
  }

 private:
  static Duration bounded(const rpc::Call& call, const std::string& name, Duration otherwise) {
    constexpr auto longest = 1min;
    const auto time = call.duration(name).value_or(otherwise);
    if (time > longest) throw rpc::bad_parameter(name, fmt::format("may be {} at most", format_duration(longest)));
    return time;
  }

  [[nodiscard]] PtyTft& touch_screen() const {
    if (auto* module = simulator_.touch_screen(0)) return *module;
    throw Refused{refusals::no_such_part, "this cabinet has no simulated touch screen"};
  }

  // There is one finger. It waits for things to settle before it presses, and again before it answers.
  void use_finger(const rpc::Call& call, Duration settle, Duration hold, const std::function<void(bool down)>& move) {
    if (finger_) throw Refused{refusals::busy, "a button is being pressed; wait until it is let go"};
    after(settle, [=, this] {
      move(true);
      after(hold, [=, this] {
        move(false);
        after(settle, [=, this] {
          cabinet_.send(cycle::Query{}, reply_to(call));
          finger_.reset();
        });
      });
    });
  }

  // Stray light that has ended is believed only after a while.
  void answer_once_light_is_judged(const rpc::Call& call) {
    const auto wait = cabinet_.time_to_settle();
    if (wait == 0s) return cabinet_.send(cycle::Query{}, reply_to(call));
    const auto place = waits_.emplace(waits_.end());
    *place = loop_.timer([this, call, place] {
      cabinet_.send(cycle::Query{}, reply_to(call));
      waits_.erase(place);
    });
    (*place)->set(loop_.now() + wait);
  }

  void after(Duration delay, Task task) {
    finger_ = loop_.timer(std::move(task));
    finger_->set(loop_.now() + delay);
  }

  void set_broken(const rpc::Call& call, bool broken) {
    simulator_.chip().set_broken(pin_of(call), broken);
    answer_once_light_is_judged(call);
  }

  [[nodiscard]] Pin pin_of(const rpc::Call& call) const {
    switch (call.choice("part", {"relay", "door", "heartbeat", "sense", "buzzer", "start", "program", "displays"})) {
      case 0: return settings_.wiring.relay.pin;
      case 1: return fitted(settings_.wiring.door, "door switch").pin;
      case 2: return fitted(settings_.wiring.heartbeat, "heartbeat line").pin;
      case 3: return fitted(settings_.wiring.sense, "light sense line").pin;
      case 4: return fitted(settings_.buzzer, "buzzer").pin;
      case 5: return fitted(settings_.buttons.start, "start button").pin;
      case 6: return fitted(settings_.buttons.program, "program button").pin;
      default: break;
    }
    const auto lcds = settings_.lcds();
    if (lcds.empty()) throw Refused{refusals::no_such_part, "this cabinet's settings have no LCD"};
    return displays::idle_levels(lcds.front()).pins().front();
  }

  Simulator& simulator_;
  Cabinet& cabinet_;
  EventLoop& loop_;
  const settings::Settings& settings_;
  std::unique_ptr<Timer> finger_;
  std::list<std::unique_ptr<Timer>> waits_;
};

}  // namespace

void add_sim_methods(rpc::Dispatcher& dispatcher, Simulator* simulator, Cabinet& cabinet, EventLoop& loop,
                     const settings::Settings& settings) {
  std::shared_ptr<SimMethods> methods;
  if (simulator != nullptr) {
    methods = std::make_shared<SimMethods>(*simulator, cabinet, loop, settings);
    cabinet.observe([simulator](const Status& /*status*/) { simulator->catch_up(); });
  }

  const auto add = [&](const std::string& name, std::vector<std::string_view> parameters,
                       void (SimMethods::*method)(const rpc::Call&)) {
    dispatcher.add(name, std::move(parameters), [methods, method](const rpc::Call& call) {
      if (!methods) throw Refused{refusals::not_simulated, "this is a real cabinet; `sim` needs `sterild --simulate`"};
      (*methods.*method)(call);
    });
  };
  add("sim.door", {"state", "lose_edge"}, &SimMethods::door);
  add("sim.glitch", {"width"}, &SimMethods::glitch);
  add("sim.press", {"button", "long", "hold"}, &SimMethods::press);
  add("sim.touch", {"button", "hold"}, &SimMethods::touch);
  add("sim.tft", {"action", "percent", "seed"}, &SimMethods::tft);
  add("sim.lamp", {"condition", "output"}, &SimMethods::lamp);
  add("sim.sensor", {"condition"}, &SimMethods::sensor);
  add("sim.noise", {"seed"}, &SimMethods::noise);
  add("sim.break", {"part"}, &SimMethods::break_part);
  add("sim.mend", {"part"}, &SimMethods::mend_part);
  add("sim.show", {}, &SimMethods::show);
}

}  // namespace sterild
