#include "daemon/records/backup_watch.hpp"

namespace sterild::records {
namespace {

constexpr std::string_view failure_mark = "failed: ";

}  // namespace

// A cabinet that has been switched off is given an hour to make up for its backup.
BackupWatch::BackupWatch(const settings::Settings& settings, Recorder& recorder, EventLoop& loop, Cabinet& cabinet)
    : settings_{settings}, recorder_{recorder}, loop_{loop}, cabinet_{cabinet}, timer_{loop.timer([this] {
        review();
      })} {
  review();
  if (!settings.backup) return;
  recorder.ask([](Database& database) { return events_page(database, {.limit = 1, .kind = "backup"}).records; },
               [this](const std::vector<protocol::EventRecord>& last) {
                 if (last.empty() || has_news_) return;
                 if (const auto& detail = last.front().detail; detail && detail->starts_with(failure_mark))
                   failure_ = detail;
                 const auto age = loop_.clock().wall() - last.front().at;
                 due_ = loop_.now() + std::clamp<Duration>(longest_gap - age, 1h, longest_gap);
                 review();
               },
               [](const Refused& /*refused*/) {});
}

// A failure is tried again every hour, and is recorded only once.
void BackupWatch::take(bool ok, const std::string& detail, const Actor& by) {
  const auto event = std::string{ok ? "verified: " : failure_mark} + detail;
  if (event != failure_) recorder_.save_event("backup", event, by);
  failure_ = ok ? std::nullopt : std::optional{event};
  has_news_ = true;
  due_ = never;
  review();
}

void BackupWatch::review() {
  due_ = settings_.backup ? std::min(due_, loop_.now() + longest_gap) : never;
  const bool is_overdue = loop_.now() >= due_;
  timer_->set(is_overdue ? never : due_);
  std::optional<std::string> warning;
  if (is_overdue) warning = "no backup has been made for two days; see `systemctl status sterild-backup.timer`";
  if (failure_ && settings_.backup) warning = "the daily backup " + *failure_;
  cabinet_.set_warning("backup", warning);
}

}  // namespace sterild::records
