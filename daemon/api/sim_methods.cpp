#include <fmt/core.h>

#include <list>
#include <random>

#include "daemon/api/methods.hpp"
#include "daemon/api/public_status.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"

namespace sterild {
namespace {

template <typename Part>
const Part& fitted(const std::optional<Part>& part, std::string_view name) {
  if (!part) throw Refused{refusals::no_such_part, fmt::format("this cabinet's settings have no {}", name)};
  return *part;
}

Refused no_such(std::string_view part, const std::string& name, const std::vector<std::string>& names) {
  return {refusals::no_such_part,
          fmt::format("there is no {} {}; {}", part, text::quote(name),
                      names.empty() ? "the settings have none" : suggest(name, {names.begin(), names.end()}))};
}

namespace sim = protocol::sim;

mock::EdgeReport edge_report(bool is_lost) { return is_lost ? mock::EdgeReport::lost : mock::EdgeReport::delivered; }

// A method that changes something answers with the status once the safety thread has read its inputs again.
class SimMethods {
 public:
  SimMethods(Simulator& simulator, Cabinet& cabinet, EventLoop& loop, const settings::Settings& settings)
      : simulator_{simulator}, cabinet_{cabinet}, loop_{loop}, settings_{settings} {}

  void serve(sim::Door door, const StatusCall& call) {
    fitted(settings_.wiring.door(), "door switch");
    simulator_.set_door(door.state != sim::DoorMove::open, edge_report(door.lose_edge));
    answer(call);
  }

  void serve(const sim::Guard& guard, const StatusCall& call) {
    const auto contact = settings_.guard_named(guard.name);
    if (!contact) throw no_such("guard", guard.name, settings_.guards);
    simulator_.set_contact(*settings_.wiring.contacts[*contact], guard.state == sim::GuardMove::safe,
                           edge_report(guard.lose_edge));
    answer(call);
  }

  void serve(const sim::Wire& wire, const StatusCall& call) {
    std::vector<std::string> keys;
    for (const auto& line : lines_of(settings_)) {
      if (!text::same(keys.emplace_back(line.key), wire.key)) continue;
      if (!simulator_.set_wire(line.pin, wire.condition))
        throw rpc::bad_parameter("condition", "can be only ok or failing, for a line that is not a switch's");
      return answer_once_light_is_judged(call);
    }
    throw no_such("line", wire.key, keys);
  }

  void serve(sim::Glitch glitch, const StatusCall& call) {
    simulator_.chip().pulse(fitted(settings_.wiring.door(), "door switch").pin,
                            bounded("width", glitch.width.value_or(1ms)));
    answer(call);
  }

  void serve(sim::Press press, const StatusCall& call) {
    const auto& buttons = settings_.buttons;
    const auto line = press.button == protocol::Button::start ? fitted(buttons.start, "start button")
                                                              : fitted(buttons.program, "program button");
    const auto settle = 2 * buttons.debounce;
    const auto hold = press.hold.value_or(press.is_long ? buttons.long_press + 4 * settle : 2 * settle);
    use_finger(call, settle, bounded("hold", hold), [=, this](bool down) { simulator_.set_contact(line, down); });
  }

  void serve(sim::Touch touch, const StatusCall& call) {
    auto& module = touch_screen();
    const auto& flash = module.model().flash();
    const auto item =
        std::ranges::find(flash, fmt::format("{}.area", name_of(touch.button)), &lt7688::StoredItem::field);
    if (item == flash.end()) throw Refused{refusals::no_such_part, "the layout has no such button"};

    const Point centre{item->box.corner.x + item->box.size.width / 2, item->box.corner.y + item->box.size.height / 2};
    use_finger(call, 100ms, bounded("hold", touch.hold.value_or(100ms)), [&module, centre, this](bool down) {
      down ? module.model().press(centre, loop_.now()) : module.model().lift(loop_.now());
      module.pump();
    });
  }

  void serve(sim::Lamp lamp, const StatusCall& call) {
    simulator_.lamp().set(lamp.condition, static_cast<int>(lamp.output.value_or(100)));
    answer_once_light_is_judged(call);
  }

  void serve(const sim::Sensor& sensor, const StatusCall& call) {
    if (settings_.sensors.empty()) throw Refused{refusals::no_such_part, "this cabinet's settings have no sensor"};
    const auto level = rpc::parsed("level", sensor.level, parse_irradiance);
    std::vector<std::string> others;
    for (std::size_t place = 0; place < settings_.sensors.size(); ++place) {
      if (const auto& name = settings_.sensors[place].name; sensor.name && !text::same(name, *sensor.name)) {
        others.push_back(name);
        continue;
      }
      if (sensor.percent) simulator_.lamp().set_sensitivity(static_cast<double>(*sensor.percent) / 100, place);
      simulator_.lamp().set_sensor(sensor.condition, level, sensor.duration, place);
    }
    if (others.size() == settings_.sensors.size()) {
      std::erase(others, "");
      throw no_such("sensor", *sensor.name, others);
    }
    answer_once_light_is_judged(call);
  }

  // A place that has never been given a share gets all of the light.
  sim::Meter read_meter(const sim::Place& place) {
    constexpr std::size_t most_places = 100;
    auto found =
        std::ranges::find_if(places_, [&](const sim::Place& each) { return text::alike(each.name, place.name); });
    if (place.percent && found == places_.end()) {
      if (places_.size() == most_places) throw rpc::bad_parameter("name", "is one place too many");
      found = places_.insert(found, place);
    }
    if (place.percent) found->percent = place.percent;
    const auto percent = found == places_.end() ? 100 : *found->percent;
    const auto [dose, highest] = simulator_.lamp().metered();
    const double share = static_cast<double>(percent) / 100;
    return {percent, dose * share, highest * share};
  }

  void serve(sim::Sense sense, const StatusCall& call) {
    fitted(settings_.wiring.sense, "light sense line");
    simulator_.lamp().set_sense(sense.condition);
    answer_once_light_is_judged(call);
  }

  void serve(const sim::Tft& tft, const StatusCall& call) {
    using enum sim::TftAction;
    auto& module = touch_screen();
    const auto action = tft.action;
    module.set_babbling(action == babble);
    if (action == unplug) module.unplug();
    if (action == plug) module.plug_in();
    if (action == lossy)
      module.model().set_loss(static_cast<unsigned>(tft.percent.value_or(10)),
                              static_cast<std::uint32_t>(tft.seed.value_or(0)));
    if (action == erase || action == load) module.model().set_blank(action == erase);
    if (action == erase || action == load || action == restart) module.model().restart(loop_.now());
    module.pump();
    answer(call);
  }

  void serve(const sim::Display& wanted, const StatusCall& call) {
    std::vector<std::string> names;
    for (const auto& display : settings_.displays) {
      if (display.lcd() == nullptr || !endpoint_of(*display.lcd())) continue;
      if (!text::same(names.emplace_back(display.name), wanted.name)) continue;
      if (wanted.condition == sim::DisplayCondition::hung && !i2c_address_of(*display.lcd()))
        throw rpc::bad_parameter("condition",
                                 "`hung` is only for a display on I2C, since nothing on SPI can hold the clock");
      simulator_.set_display(settings_.index_in_kind(display), wanted.condition);
      return answer(call);
    }
    throw no_such("display on I2C or SPI called", wanted.name, names);
  }

  // The displays are not repaired until their schedule says so, which leaves time to look at the damage.
  void serve(sim::Noise noise, const StatusCall& call) {
    const auto seed = static_cast<std::uint32_t>(noise.seed.value_or(std::random_device{}()));
    for (std::size_t lcd = 0; lcd < settings_.lcds().size(); ++lcd)
      simulator_.model(lcd).corrupt(seed + static_cast<std::uint32_t>(lcd));
    answer(call);
  }

  void set_broken(sim::Part part, bool broken, const StatusCall& call) {
    simulator_.chip().set_broken(pin_of(part), broken);
    answer_once_light_is_judged(call);
  }

  [[nodiscard]] sim::Pins pins() {
    sim::Pins pins{.chamber_lit = simulator_.lamp().irradiance() > Irradiance{}};
    for (const auto& line : lines_of(settings_)) {
      if (!line.is_switched() || line.kind == settings::LineKind::heartbeat) continue;
      const auto [on, starts, on_time] = simulator_.activity({line.pin, *line.active});
      auto& place = pins.relay.key.empty()                    ? pins.relay
                    : line.kind == settings::LineKind::buzzer ? pins.buzzer.emplace()
                                                              : pins.outputs.emplace_back();
      place = {line.key, on, starts, on_time / 1us};
    }
    for (const auto& display : settings_.displays) {
      const auto index = settings_.index_in_kind(display);
      if (display.lcd() == nullptr && simulator_.touch_screen(index) == nullptr) continue;
      const auto violations = display.lcd() != nullptr ? simulator_.model(index).violations()
                                                       : simulator_.touch_screen(index)->model().violations();
      pins.displays.push_back({display.name, static_cast<std::int64_t>(violations.count), violations.first});
    }
    return pins;
  }

 private:
  static Duration bounded(std::string_view name, Duration time) {
    constexpr auto longest = 1min;
    if (time > longest) throw rpc::bad_parameter(name, fmt::format("may be {} at most", format_duration(longest)));
    return time;
  }

  void answer(const StatusCall& call) { cabinet_.send(cycle::Query{}, reply_to(call)); }

  [[nodiscard]] PtyTft& touch_screen() const {
    if (auto* module = simulator_.touch_screen(0)) return *module;
    throw Refused{refusals::no_such_part, "this cabinet has no simulated touch screen"};
  }

  // Only one press goes on at a time. It waits for `settle` before the press, and again before the answer.
  void use_finger(const StatusCall& call, Duration settle, Duration hold, const std::function<void(bool down)>& move) {
    if (finger_) throw Refused{refusals::busy, "a button is being pressed; wait until it is let go"};
    after(settle, [=, this] {
      move(true);
      after(hold, [=, this] {
        move(false);
        after(settle, [=, this] {
          answer(call);
          finger_.reset();
        });
      });
    });
  }

  // Stray light that has ended is believed only after a while.
  void answer_once_light_is_judged(const StatusCall& call) {
    const auto wait = cabinet_.time_to_settle();
    if (wait == 0s) return answer(call);
    const auto place = waits_.emplace(waits_.end());
    *place = loop_.timer([this, call, place] {
      answer(call);
      waits_.erase(place);
    });
    (*place)->set(loop_.now() + wait);
  }

  void after(Duration delay, Task task) {
    finger_ = loop_.timer(std::move(task));
    finger_->set(loop_.now() + delay);
  }

  [[nodiscard]] Pin pin_of(sim::Part part) const {
    switch (part) {
      case sim::Part::relay: return settings_.wiring.relays.front().pin;
      case sim::Part::door: return fitted(settings_.wiring.door(), "door switch").pin;
      case sim::Part::heartbeat: return fitted(settings_.wiring.heartbeat, "heartbeat line").pin;
      case sim::Part::sense: return fitted(settings_.wiring.sense, "light sense line").pin;
      case sim::Part::buzzer: return fitted(settings_.buzzer, "buzzer").line.pin;
      case sim::Part::start: return fitted(settings_.buttons.start, "start button").pin;
      case sim::Part::program: return fitted(settings_.buttons.program, "program button").pin;
      case sim::Part::displays: break;
    }
    for (const auto& lcd : settings_.lcds()) {
      if (const auto pins = displays::idle_levels(lcd).pins(); !pins.empty()) return pins.front();
    }
    throw Refused{refusals::no_such_part, "this cabinet's settings have no LCD on GPIO lines"};
  }

  Simulator& simulator_;
  Cabinet& cabinet_;
  EventLoop& loop_;
  const settings::Settings& settings_;
  std::vector<sim::Place> places_;
  std::unique_ptr<Timer> finger_;
  std::list<std::unique_ptr<Timer>> waits_;
};

}  // namespace

void add_sim_methods(rpc::Dispatcher& dispatcher, Simulator* simulator, Cabinet& cabinet, EventLoop& loop,
                     const settings::Settings& settings) {
  std::shared_ptr<SimMethods> simulated;
  if (simulator != nullptr) {
    simulated = std::make_shared<SimMethods>(*simulator, cabinet, loop, settings);
    cabinet.observe([simulator, latest = 0U](const Status& status) mutable {
      simulator->catch_up();
      if (status.under_way() && std::exchange(latest, status.cycle->number) != status.cycle->number)
        simulator->lamp().zero_meter();
    });
  }
  const Refused real{refusals::not_simulated, "this is a real cabinet; `sim` needs `sterild --simulate`"};
  const auto add = [&](auto method, const auto& handler) {
    simulated ? dispatcher.add(method, handler) : dispatcher.refuse(method, real);
  };
  const auto serve = [simulated](const auto& parameters, const StatusCall& call) {
    simulated->serve(parameters, call);
  };
  const auto sets_broken = [&](bool broken) {
    return [simulated, broken](sim::Breakage breakage, const StatusCall& call) {
      simulated->set_broken(breakage.part, broken, call);
    };
  };

  namespace methods = protocol::methods;
  add(methods::sim_door, serve);
  add(methods::sim_guard, serve);
  add(methods::sim_wire, serve);
  add(methods::sim_glitch, serve);
  add(methods::sim_press, serve);
  add(methods::sim_touch, serve);
  add(methods::sim_tft, serve);
  add(methods::sim_lamp, serve);
  add(methods::sim_sensor, serve);
  add(methods::sim_sense, serve);
  add(methods::sim_display, serve);
  add(methods::sim_noise, serve);
  add(methods::sim_break, sets_broken(true));
  add(methods::sim_mend, sets_broken(false));
  add(methods::sim_place, [simulated](const sim::Place& place, const rpc::Call<sim::Meter>& call) {
    call.succeed(simulated->read_meter(place));
  });
  add(methods::sim_show, [simulated](protocol::NoParameters /*none*/, const rpc::Call<sim::Pins>& call) {
    call.succeed(simulated->pins());
  });
}

}  // namespace sterild
