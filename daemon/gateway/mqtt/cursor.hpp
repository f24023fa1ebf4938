#pragma once

#include "daemon/gateway/place_file.hpp"
#include "daemon/gateway/record_reader.hpp"

namespace sterild::gateway::mqtt {

// The last records that a broker has acknowledged.
struct Place {
  std::string cabinet;
  std::string host;
  std::string topic;
  Mark cycle;
  Mark event;
  void each_field(json::Fields& field) {
    version_field(field);
    field("cabinet", cabinet);
    field("host", host);
    field("topic", topic);
    field("cycle", cycle);
    field("event", event);
  }
};

// Keeps the place in mqtt.json. A place that is lost costs only duplicates, since the records are then all sent again.
class Cursor {
 public:
  Cursor(const std::filesystem::path& state_dir, EventLoop& loop, Log& log)
      : file_{state_dir / "mqtt.json", loop, log} {
    file_.load([this](const json::Value& saved) { place_ = json::read<Place>(saved); },
               "every record will be published again");
  }

  [[nodiscard]] const Place& place() const { return place_; }

  // Goes back to the beginning, unless the place is for this very cabinet, broker and topic.
  void aim_at(const std::string& cabinet, const std::string& host, const std::string& topic) {
    if (place_.cabinet == cabinet && place_.host == host && place_.topic == topic) return;
    place_ = {cabinet, host, topic};
    file_.save(json::write(place_));
  }
  void move(Mark Place::*which, Mark mark) {
    if (std::exchange(place_.*which, mark) != mark) file_.save(json::write(place_));
  }

 private:
  Place place_;
  PlaceFile file_;
};

}  // namespace sterild::gateway::mqtt
