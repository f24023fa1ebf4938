#include "daemon/gateway/notify/notice.hpp"

#include <fmt/ranges.h>
#include <sodium.h>

#include "daemon/cycle/faults.hpp"
#include "daemon/proof/hash.hpp"
#include "daemon/proof/keys.hpp"
#include "daemon/reports/listing.hpp"
#include "daemon/values/dates.hpp"

namespace sterild::gateway::notify {
namespace {

using json::Value;
using reports::printable;

std::string joined(std::vector<std::string> parts, std::string_view between) {
  std::erase(parts, "");
  return fmt::to_string(fmt::join(parts, between));
}

// ntfy turns a message of 4,096 bytes into an attachment, or refuses it.
std::string cut_short(std::string text, std::size_t most) {
  if (text.size() <= most) return text;
  while ((static_cast<unsigned char>(text[most]) & 0xC0U) == 0x80U) --most;
  return text.substr(0, most) + "…";
}

std::string webhook_signature(const std::string& secret, std::string_view signed_text) {
  crypto_auth_hmacsha256_state state;
  std::string code(crypto_auth_hmacsha256_BYTES, '\0');
  ::crypto_auth_hmacsha256_init(&state, proof::bytes_of(secret), secret.size());
  ::crypto_auth_hmacsha256_update(&state, proof::bytes_of(signed_text), signed_text.size());
  ::crypto_auth_hmacsha256_final(&state, proof::room_in(code));
  return "v1," + proof::base64(code);
}

// ntfy's priority, and the tag that it shows as an emoji.
std::pair<std::int64_t, const char*> urgency_of(Type type) {
  switch (type) {
    case Type::uv_may_be_on: return {5, "rotating_light"};
    case Type::fault: return {4, "no_entry"};
    case Type::unfinished:
    case Type::missed: return {4, "warning"};
    case Type::done: return {3, "white_check_mark"};
    default: return {3, "information_source"};
  }
}

}  // namespace

bool Notice::is_wanted_by(const Target& target) const {
  const auto& when = target.when;
  switch (type) {
    case Type::done: return when.has(When::done);
    case Type::unfinished: return when.has(When::unfinished);
    case Type::missed: return when.has(When::unfinished) || when.has(When::warning);
    case Type::warning: return when.has(When::warning);
    default: return when.has(When::fault);
  }
}

Herald::Herald(protocol::Info cabinet, bool is_simulated, std::optional<std::string> page)
    : cabinet_{std::move(cabinet)}, is_simulated_{is_simulated}, page_{std::move(page)} {
  if (cabinet_.language && cabinet_.language->is_known())
    say_ = Phrases{json::read<Language>(json::write(cabinet_.language))};
}

std::string Herald::heading(Type type) const { return say_.find("notify", name_of(type)).value(); }

Notice Herald::notice(Type type, std::string_view source, std::int64_t id, WallTime at,
                      const std::vector<std::string>& lines) const {
  return {type, fmt::format("{}-{}-{}", cabinet_.id, source, id), at, heading(type), joined(lines, "\n")};
}

// A cycle that completed is no Done while its load is still owed more.
std::optional<Notice> Herald::of_cycle(const Value& record) const {
  const auto cycle = json::read<protocol::CycleRecord>(record);
  if (cycle.is_trial == true) return std::nullopt;
  const reports::CycleWords words{cycle, say_};
  const bool is_owed = cycle.is_still_owed == true;
  const auto ending = joined({say_.find("outcomes", printable(cycle.outcome)).value_or(words.outcome),
                              say_.find("reasons", printable(cycle.reason)).value_or("")},
                             ", ");
  auto made =
      notice(cycle.is_complete() && !is_owed ? Type::done : Type::unfinished, "cycle", cycle.id,
             cycle.ended_at.value_or(cycle.started_at),
             {joined({words.label, words.program, words.operator_name}, " · "), is_owed ? say_("page.stillOwed") : "",
              joined({cycle.is_complete() ? "" : ending, words.exposure, words.dose}, " · ")});
  made.data = {{"cycle", record}};
  made.cycle = cycle.id;
  return made;
}

std::optional<Notice> Herald::of_event(const Value& record) const {
  const auto event = json::read<protocol::EventRecord>(record);
  const auto detail = printable(event.detail);
  // Records that were waiting to be told may have gone with the old history.
  if (event.kind == "records_restored") {
    auto made = notice(Type::warning, "event", event.id, event.at, {say_("kinds.records_restored"), detail});
    made.data = {{"event", record}};
    return made;
  }
  if (event.kind != "fault" && event.kind != "missed") return std::nullopt;
  const auto* fault = std::ranges::find(cycle::fault_table, detail, &cycle::FaultKind::code);
  auto type = event.kind == "fault" ? Type::fault : Type::missed;
  if (type == Type::fault && fault != cycle::fault_table.end() && fault->sound == cycle::Sound::alarm)
    type = Type::uv_may_be_on;
  const auto words = type == Type::missed
                         ? say_("page.notTreated") + '\n' + protocol::Missed::from_event(event.at, detail).message
                         : say_.find("faults", detail).value_or(detail);
  auto made = notice(type, "event", event.id, event.at, {words});
  made.data = {{"event", record}};
  made.cycle = event.cycle;
  return made;
}

Notice Herald::of(const Sighting& sighting) const {
  const auto& warning = sighting.warning;
  if (!warning) return notice(Type::uv_may_be_on, "status", sighting.id, sighting.at, {say_("notify.cut_power")});
  auto made = notice(Type::warning, "status", sighting.id, sighting.at, {reports::warning_words(*warning, say_)});
  made.data = {{"warning", json::write(*warning)}};
  return made;
}

Notice Herald::test(WallTime now) const {
  return notice(Type::test, "test", now.time_since_epoch() / 1ms, now, {say_("notify.about_test")});
}

void Herald::Summary::add(const Notice& notice) {
  constexpr std::size_t most_troubles = 5;
  if (counts_.empty()) first_at_ = notice.at;
  ++counts_[notice.type];
  last_ = notice;
  if (notice.type != Type::done) troubles_.push_back(notice);
  if (troubles_.size() > most_troubles) troubles_.pop_front();
}

// It is as urgent as the gravest thing in it.
Notice Herald::of(const Summary& summary) const {
  std::vector<std::string> counts;
  counts.reserve(summary.counts_.size());
  for (const auto& [type, count] : summary.counts_) counts.push_back(fmt::format("{}: {}", heading(type), count));
  std::vector lines{joined(counts, " · ")};
  for (const auto& trouble : summary.troubles_)
    lines.push_back(fmt::format("{} {}: {}", format_local(trouble.at), trouble.title,
                                cut_short(trouble.message.substr(0, trouble.message.find('\n')), 300)));
  lines.push_back(say_("notify.period", format_local(summary.first_at_), summary.last_.title));
  const auto gravest = std::ranges::max_element(summary.counts_, {}, [](const auto& each) {
                         return std::pair{urgency_of(each.first).first, each.first};
                       })->first;
  return {gravest, summary.last_.id, summary.last_.at, say_("notify.backlog"), joined(lines, "\n")};
}

Post Herald::post_for(const Target& target, const Notice& notice, WallTime now) const {
  const auto title = fmt::format("{}{}{}", printable(cabinet_.name), cabinet_.name.empty() ? "" : ": ", notice.title) +
                     (is_simulated_ ? " (" + say_("page.simulated") + ")" : "");
  if (target.is_ntfy) {
    const auto [priority, tag] = urgency_of(notice.type);
    Value::Members body{{"topic", Value{target.topic}},
                        {"title", Value{title}},
                        {"message", Value{joined({cut_short(notice.message, 3000), format_local(notice.at)}, "\n")}},
                        {"priority", Value{priority}},
                        {"tags", Value::array({Value{std::string{tag}}})}};
    if (page_) body.emplace_back("click", Value{*page_});
    Post post{.url = target.url.text(), .json = Value::object(body).line()};
    if (target.secret_file) post.headers.push_back("Authorization: Bearer " + read_ntfy_token(*target.secret_file));
    return post;
  }

  auto data = notice.data;
  data.insert(data.begin(), {{"cabinet", Value{cabinet_.id}},
                             {"cabinet_name", Value{cabinet_.name}},
                             {"simulated", Value{is_simulated_}},
                             {"title", Value{title}},
                             {"message", Value{notice.message}}});
  const auto body =
      Value::object(
          {{"type", json::write(notice.type)}, {"timestamp", json::write(notice.at)}, {"data", Value::object(data)}})
          .line();
  const auto seconds = now.time_since_epoch() / 1s;
  const auto signature = webhook_signature(read_webhook_secret(target.secret_file.value()),
                                           fmt::format("{}.{}.{}", notice.id, seconds, body));
  return {
      target.url.text(),
      {"webhook-id: " + notice.id, fmt::format("webhook-timestamp: {}", seconds), "webhook-signature: " + signature},
      body};
}

}  // namespace sterild::gateway::notify
