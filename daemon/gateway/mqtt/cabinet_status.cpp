#include "daemon/gateway/mqtt/cabinet_status.hpp"

#include <cmath>
#include <utility>

namespace sterild::gateway::mqtt {
namespace {

json::Value member_of(const std::optional<json::Value>& status, std::string_view name) {
  return status.value_or(json::Value{}).member(name).value_or(json::Value{});
}

}  // namespace

CabinetStatus::CabinetStatus(StatusFeed& feed, Uplink& uplink, protocol::Voucher by, EventLoop& loop, Task on_change)
    : feed_{feed},
      uplink_{uplink},
      by_{std::move(by)},
      loop_{loop},
      on_change_{std::move(on_change)},
      tick_{loop.timer([this] {
        tick_->set(loop_.now() + ask_period);
        feed_.ask();
      })} {
  feed.listen(std::bind_front(&CabinetStatus::take, this));
  tick_->set(loop.now() + ask_period);
}

void CabinetStatus::take(const StatusFeed::News& news) {
  const auto* status = std::get_if<json::Value>(&news);
  const auto before = std::exchange(daemon_status_, status != nullptr ? std::optional{*status} : std::nullopt);
  if (status == nullptr) {
    ++absences_;
    info_.reset();
  }
  // A reload, which may rename the cabinet, changes the epoch.
  wants_info_ = wants_info_ || member_of(before, "epoch").integer() != member_of(daemon_status_, "epoch").integer();
  wants_hours_ = wants_hours_ || !before;
  rebuild();
  inquire();
}

// What fails is asked again with the next status.
void CabinetStatus::inquire() {
  if (!daemon_status_ || is_inquiring_ || (info_ && !wants_info_ && !wants_hours_)) return;
  is_inquiring_ = true;
  wants_info_ = false;
  const bool with_hours = std::exchange(wants_hours_, false);
  const auto work = [this, with_hours, absences = absences_](client::Client& client) -> Task {
    const auto hours = with_hours ? client.call(protocol::methods::lamp).hours : std::nullopt;
    return [this, absences, with_hours, hours, info = client.call(protocol::methods::info).typed()] {
      is_inquiring_ = false;
      if (absences == absences_) {
        info_ = info;
        if (with_hours) lamp_hours_ = hours ? std::optional{std::round(*hours * 1000) / 1000} : std::nullopt;
        rebuild();
      }
      inquire();
    };
  };
  uplink_.send({protocol::Reach::views, by_, loop_.now(), work, [this, with_hours](const Refused& /*refused*/) {
                  is_inquiring_ = false;
                  wants_info_ = true;
                  wants_hours_ = wants_hours_ || with_hours;
                }});
}

void CabinetStatus::rebuild() {
  // The end time stays as it is unless it has really moved, since Home Assistant keeps every value that it is given.
  if (member_of(daemon_status_, "state").text() == name_of(cycle::Phase::running)) {
    const WallTime forecast =
        loop_.clock().wall() + 1ms * member_of(daemon_status_, "remaining_ms").integer().value_or(0);
    if (!ends_at_ || std::chrono::abs(forecast - *ends_at_) > 2s)
      ends_at_ = std::chrono::ceil<std::chrono::seconds>(forecast);
  } else {
    ends_at_.reset();
  }

  status_.reset();
  if (daemon_status_ && info_) {
    auto members = daemon_status_->members();
    members.emplace_back("ends_at", json::write(ends_at_));
    members.emplace_back("lamp_hours", json::write(lamp_hours_));
    status_ = json::Value::object(std::move(members));
  }
  on_change_();
}

}  // namespace sterild::gateway::mqtt
