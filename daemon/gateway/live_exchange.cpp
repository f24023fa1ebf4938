#include "daemon/gateway/live_exchange.hpp"

#include <poll.h>

#include "daemon/gateway/for_browsers.hpp"
#include "daemon/gateway/http_server.hpp"

namespace sterild::gateway {
namespace {

using Stage = Connections::Stage;

constexpr auto usual_headers = std::to_array<std::pair<const char*, const char*>>({
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; manifest-src "
     "'self'; base-uri 'none'; "
     "form-action 'none'; frame-ancestors 'none'"},
    {"Cache-Control", "no-store"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Referrer-Policy", "same-origin"},
    {"X-Content-Type-Options", "nosniff"},
});

}  // namespace

void LiveExchange::respond(HttpResponse response) {
  if (handle_ == nullptr) return;
  response_ = fitted_to(request_, std::move(response));
  if (!connections_.hold_answer(connection_, response_->body.size())) {
    response_ =
        fitted_to(request_, refusal(HttpStatus::unavailable,
                                    {refusals::overloaded, "too many long answers are waiting to be read; try again"}));
  }
  resume();
}

void LiveExchange::begin(HttpResponse response, Task on_drained) {
  if (handle_ == nullptr) return;
  is_stream_ = true;
  unsent_ = std::exchange(response.body, {});
  on_drained_ = std::move(on_drained);
  respond(std::move(response));
}

void LiveExchange::write(std::string_view bytes) {
  if (handle_ != nullptr && !ending_) unsent_ += bytes;
  resume();
}

void LiveExchange::end(bool is_whole) {
  if (handle_ == nullptr || ending_) return;
  ending_ = is_whole ? MHD_CONTENT_READER_END_OF_STREAM : MHD_CONTENT_READER_END_WITH_ERROR;
  if (!is_whole) unsent_.clear();
  connection_.stage = Stage::sending;
  resume();
}

// The library does not notice a hang-up while the connection is suspended.
bool LiveExchange::is_open() const {
  if (handle_ == nullptr || ending_) return false;
  pollfd socket{connection_.socket, POLLRDHUP, 0};
  return ::poll(&socket, 1, 0) == 0;
}

bool LiveExchange::take_body(std::string_view bytes) {
  body_size_ += bytes.size();
  if (body_size_ <= HttpServer::largest_body) request_.body += bytes;
  return body_size_ <= HttpServer::largest_body;
}

bool LiveExchange::note_received() {
  if (connection_.stage != Stage::receiving) return false;
  connection_.stage = Stage::served;
  request_.arrived_at = connections_.date_request(connection_);
  return true;
}

MHD_Result LiveExchange::send_or_suspend() {
  if (!response_) {
    suspend();
    return MHD_YES;
  }
  if (connection_.stage == Stage::served) connections_.note_early_bytes(connection_, request_.arrived_at);
  auto [status, type, body, headers, refused] = *std::exchange(response_, std::nullopt);
  auto* response = is_stream_ ? ::MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, 4096, &read, this, nullptr)
                              : ::MHD_create_response_from_buffer(body.size(), body.data(), MHD_RESPMEM_MUST_COPY);
  if (response == nullptr) return MHD_NO;
  headers.insert(usual_headers.begin(), usual_headers.end());
  if (!type.empty()) headers.emplace("Content-Type", type);
  for (const auto& [name, value] : headers) ::MHD_add_response_header(response, name.c_str(), value.c_str());
  const auto result = ::MHD_queue_response(handle_, static_cast<unsigned>(status), response);
  ::MHD_destroy_response(response);
  if (!is_stream_) connection_.stage = Stage::sending;
  return result;
}

void LiveExchange::resume() {
  if (!std::exchange(is_suspended_, false)) return;
  ::MHD_resume_connection(handle_);
  wake_server_();
}

void LiveExchange::detach() {
  handle_ = nullptr;
  on_drained_ = {};
  unsent_ = {};
}

void LiveExchange::suspend() {
  is_suspended_ = true;
  ::MHD_suspend_connection(handle_);
}

ssize_t LiveExchange::read(void* exchange, std::uint64_t /*position*/, char* buffer, std::size_t room) {
  auto& self = *static_cast<LiveExchange*>(exchange);
  if (self.unsent_.empty() && !self.ending_ && self.on_drained_) self.on_drained_();
  if (self.unsent_.empty() && self.ending_) return *self.ending_;
  if (self.unsent_.empty()) self.suspend();
  const auto count = self.unsent_.copy(buffer, room);
  self.unsent_.erase(0, count);
  return static_cast<ssize_t>(count);
}

}  // namespace sterild::gateway
