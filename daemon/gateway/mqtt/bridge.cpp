#include "daemon/gateway/mqtt/bridge.hpp"

#include <fmt/core.h>

#include "daemon/gateway/mqtt/checkpoint_topic.hpp"
#include "daemon/gateway/mqtt/command_topic.hpp"
#include "daemon/gateway/mqtt/discovery.hpp"
#include "daemon/gateway/mqtt/duplicate_ids.hpp"
#include "daemon/gateway/mqtt/record_topic.hpp"
#include "daemon/gateway/mqtt/status_topic.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::gateway::mqtt {
namespace {

// A broker does not say who sent a message, so the records can name only the broker.
protocol::Voucher voucher_for(const Options& options) {
  return {protocol::Voucher::Means::mqtt, options.host.substr(0, protocol::Voucher::longest_name)};
}

// An id goes into topics, where other characters have a meaning.
bool is_cabinet_id(std::string_view id) {
  return !id.empty() && id.find_first_not_of("0123456789abcdefghijklmnopqrstuvwxyz") == std::string_view::npos;
}

}  // namespace

struct Bridge::Topics {
  Topics(Channel shared, Cursor& cursor, const Task& on_record)
      : channel{std::move(shared)},
        cycles{RecordTopic::cycles, channel, cursor, on_record},
        events{RecordTopic::events, channel, cursor, on_record} {}

  Channel channel;
  StatusTopic status{channel};
  CheckpointTopic checkpoint{channel};
  RecordTopic cycles;
  RecordTopic events;
  std::optional<CommandTopic> commands;
  std::string outline;  // of the last status
  std::optional<Device> announced;
};

Bridge::Bridge(const Options& options, const std::filesystem::path& state_dir, StatusFeed& feed, Uplink& uplink,
               EventLoop& loop, Log& log)
    : options_{options},
      uplink_{uplink},
      loop_{loop},
      log_{log},
      instance_{fmt::format("{:08x}", std::random_device{}())},
      cursor_{state_dir, loop, log},
      cabinet_status_{feed, uplink, voucher_for(options), loop, [this] { update(); }},
      connector_{options, loop, log, std::bind_front(&Bridge::serve, this)} {}

// NOLINTNEXTLINE(bugprone-exception-escape): a place is checked as it is written too, but the daemon's ids always pass
Bridge::~Bridge() {
  if (!topics_) return;
  topics_->cycles.settle_now();
  topics_->events.settle_now();
}

// The client's id is this process's own. Clones that shared one would throw each other off the broker for ever.
void Bridge::become(const std::string& cabinet) {
  cabinet_ = cabinet;
  const auto topic = options_.topic_of(cabinet);
  connector_.dial_as(fmt::format("sterild-{}-{}", cabinet, instance_), StatusTopic::will_for(topic));
  cursor_.aim_at(cabinet, options_.host, topic);
  duplicate_ids_.report_recovery("this cabinet has a new id");
  log_.info(fmt::format("cabinet {} has the topic {}", cabinet, text::escaped(topic)));
}

void Bridge::serve(Session* session) {
  topics_.reset();
  if (session == nullptr) return;
  topics_ = std::make_unique<Topics>(
      Channel{*session, cabinet_, options_.topic_of(cabinet_), voucher_for(options_), uplink_, loop_, log_}, cursor_,
      [this] {
        cabinet_status_.refresh_lamp_hours();
        topics_->checkpoint.look();
      });
  if (options_.commands) topics_->commands.emplace(topics_->channel);
  if (options_.home_assistant) {
    const auto on_birth = [this](const Message& message) {
      if (message.payload != "online" || topics_->channel.session.backlog() > Handle::largest_packet) return;
      topics_->announced.reset();
      announce();
      topics_->status.repeat();
    };
    // Home Assistant's birth topic does not follow its prefix, but some people make it do so.
    for (const auto& topic : std::set{options_.birth_topic, options_.discovery_prefix + "/status"})
      session->subscribe(topic, on_birth);
  }
  watch_for_duplicate_ids(topics_->channel, instance_, duplicate_ids_);
  update();
}

void Bridge::update() {
  // Until the daemon is reached, the cabinet is taken to be the one of last time, which can then be called offline.
  const auto& cabinet = cabinet_status_.info() ? cabinet_status_.info()->id : cursor_.place().cabinet;
  if (cabinet != cabinet_ && is_cabinet_id(cabinet)) become(std::string{cabinet});
  if (!topics_) return;

  const auto& status = cabinet_status_.status();
  if (topics_->commands) topics_->commands->follow(status);
  const auto outline = status ? outline_of(*status) : "";
  const bool has_changed = std::exchange(topics_->outline, outline) != outline;
  announce();
  topics_->status.show(status);
  if (!has_changed || !status) return;
  topics_->cycles.look();
  topics_->events.look();
  topics_->checkpoint.look();
}

void Bridge::announce() {
  if (!options_.home_assistant || !cabinet_status_.status()) return;
  Device device{
      cabinet_,         cabinet_status_.info()->name, cabinet_status_.info()->version, topics_->channel.topic, {},
      options_.commands};
  for (const auto& guard : cabinet_status_.status()->member("guards").value_or(json::Value{}).items())
    device.guards.push_back(guard.member("name").value_or(json::Value{}).text().value_or(""));
  if (std::exchange(topics_->announced, device) == device) return;
  topics_->channel.session.publish(
      {fmt::format("{}/device/{}/config", options_.discovery_prefix, cabinet_), discovery_of(device), true});
}

}  // namespace sterild::gateway::mqtt
