#include "daemon/gateway/record_reader.hpp"

#include "daemon/values/dates.hpp"

namespace sterild::gateway {
namespace {

RecordReader::Batch read_page(client::Client& client, const RecordReader& kind, const protocol::PageRequest& request) {
  const auto page = client.call(kind.method, json::write(request));
  RecordReader::Batch batch{.has_more = !page.member("next").value_or(json::Value{}).is_null()};
  for (const auto& record : page.member(kind.list).value_or(json::Value{}).items()) {
    Mark mark;
    json::Fields field{record};
    field("id", mark.id);
    field(kind.time, mark.at);
    batch.entries.push_back({mark, record});
  }
  return batch;
}

}  // namespace

const RecordReader RecordReader::cycles{protocol::methods::history.name, protocol::CycleRecord::plural, "started_at"};
const RecordReader RecordReader::events{protocol::methods::events.name, protocol::EventRecord::plural, "at"};

// The page begins with the marked record itself. If that is gone, the history is no longer the one that was being read.
RecordReader::Batch RecordReader::after(client::Client& client, Mark mark) const {
  auto batch = read_page(client, *this, {.limit = page_size, .after = std::max<std::int64_t>(mark.id - 1, 0)});
  if (!batch.entries.empty() && batch.entries.front().mark == mark) {
    batch.entries.pop_front();
  } else if (mark.id > 0) {
    batch = read_page(client, *this, {.limit = page_size, .after = 0});
    batch.is_rewound = true;
  }
  return batch;
}

Mark RecordReader::newest(client::Client& client, const std::optional<Mark>& limit) const {
  protocol::PageRequest request{.limit = 1};
  if (limit) {
    request.before = limit->id + 1;
    request.until = format_utc(limit->at);
  }
  const auto batch = read_page(client, *this, request);
  return batch.entries.empty() ? Mark{} : batch.entries.front().mark;
}

}  // namespace sterild::gateway
