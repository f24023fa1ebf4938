#pragma once

#include <functional>
#include <memory>

#include "daemon/gateway/config.hpp"
#include "daemon/gateway/exchange.hpp"

namespace sterild::gateway {

// libmicrohttpd on the event loop.
class HttpServer {
 public:
  static constexpr std::size_t largest_body = std::size_t{16} * 1024;
  static constexpr std::size_t largest_head = std::size_t{8} * 1024;
  // A client that takes none of its answer for this long is dropped.
  static constexpr Duration longest_silence = 15s;

  // It is given each whole request, and must not throw.
  using Handler = std::function<void(const std::shared_ptr<Exchange>&)>;

  // Throws hal::Error.
  HttpServer(EventLoop& loop, hal::FileDescriptor listener, const std::optional<Tls>& tls, Handler handler);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

  [[nodiscard]] static bool can_serve(const Tls& tls);

 private:
  class Library;
  std::unique_ptr<Library> library_;
};

}  // namespace sterild::gateway
