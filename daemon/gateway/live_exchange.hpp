#pragma once

#include <microhttpd.h>

#include "daemon/gateway/connections.hpp"
#include "daemon/gateway/exchange.hpp"

namespace sterild::gateway {

// An exchange on a connection of libmicrohttpd's. While it has nothing to send, the connection is suspended, so that it
// costs no thread and no time.
class LiveExchange final : public Exchange {
 public:
  LiveExchange(MHD_Connection* handle, Connections& connections, Connections::Connection& connection,
               HttpRequest request, Task wake_server)
      : handle_{handle},
        connections_{connections},
        connection_{connection},
        request_{std::move(request)},
        wake_server_{std::move(wake_server)} {}

  [[nodiscard]] const HttpRequest& request() const override { return request_; }
  void respond(HttpResponse response) override;
  void begin(HttpResponse response, Task on_drained) override;
  void write(std::string_view bytes) override;
  void end(bool is_whole) override;
  [[nodiscard]] std::size_t unsent() const override { return unsent_.size(); }
  [[nodiscard]] bool is_open() const override;

  // Returns false once the body is too large. The library takes no answer in the middle of one, so the rest is dropped.
  bool take_body(std::string_view bytes);
  // Returns false if the request had been received already.
  bool note_received();
  MHD_Result send_or_suspend();
  void resume();
  // The library has finished with the request.
  void detach();

 private:
  void suspend();
  static ssize_t read(void* exchange, std::uint64_t position, char* buffer, std::size_t room);

  MHD_Connection* handle_;
  Connections& connections_;
  Connections::Connection& connection_;  // both only while there is a handle
  HttpRequest request_;
  std::uint64_t body_size_ = 0;
  Task wake_server_;
  std::optional<HttpResponse> response_;
  std::string unsent_;
  Task on_drained_;
  std::optional<ssize_t> ending_;
  bool is_stream_ = false;
  bool is_suspended_ = false;
};

}  // namespace sterild::gateway
