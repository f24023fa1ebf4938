#include "daemon/gateway/http_server.hpp"

#include <fmt/core.h>
#include <microhttpd.h>

#include "daemon/gateway/live_exchange.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"

namespace sterild::gateway {
namespace {

NamedTexts texts_of(MHD_Connection* connection, MHD_ValueKind kind) {
  NamedTexts texts;
  const auto keep = [](void* place, MHD_ValueKind each_kind, const char* name, const char* value) {
    static_cast<NamedTexts*>(place)->all.emplace(each_kind == MHD_HEADER_KIND ? text::ascii_lower(name) : name,
                                                 value != nullptr ? value : "");
    return MHD_YES;
  };
  ::MHD_get_connection_values(connection, kind, keep, &texts);
  return texts;
}

std::vector<MHD_OptionItem> tls_options(const std::optional<Tls>& tls) {
  if (!tls) return {{MHD_OPTION_END, 0, nullptr}};
  return {{MHD_OPTION_HTTPS_MEM_CERT, 0, const_cast<char*>(tls->certificate.c_str())},
          {MHD_OPTION_HTTPS_MEM_KEY, 0, const_cast<char*>(tls->key.c_str())},
          {MHD_OPTION_HTTPS_PRIORITIES, 0, const_cast<char*>("NORMAL:-VERS-TLS1.0:-VERS-TLS1.1")},
          {MHD_OPTION_END, 0, nullptr}};
}

HttpResponse too_large(HttpStatus status = HttpStatus::too_large, const char* part = "body",
                       std::size_t most = HttpServer::largest_body) {
  return refusal(status,
                 {refusals::invalid_request, fmt::format("a request's {} may be {} KiB at most", part, most / 1024)});
}

}  // namespace

class HttpServer::Library {
 public:
  Library(EventLoop& loop, hal::FileDescriptor listener, const std::optional<Tls>& tls, Handler handler)
      : loop_{loop}, handler_{std::move(handler)}, connections_{loop, tls.has_value()}, timer_{loop.timer([this] {
          run();
        })} {
    const auto flags =
        unsigned{MHD_USE_EPOLL} | unsigned{MHD_ALLOW_SUSPEND_RESUME} | (tls ? unsigned{MHD_USE_TLS} : 0U);
    // The library's own limit is a backstop. At that limit it would stop accepting, and keep a newcomer waiting.
    daemon_ = ::MHD_start_daemon(flags, 0, nullptr, nullptr, &on_request, this,                  //
                                 MHD_OPTION_LISTEN_SOCKET, listener.release(),                   //
                                 MHD_OPTION_CONNECTION_LIMIT, unsigned{2 * Connections::most},   //
                                 MHD_OPTION_CONNECTION_MEMORY_LIMIT, 4 * largest_head,           //
                                 MHD_OPTION_CONNECTION_TIMEOUT, unsigned{longest_silence / 1s},  //
                                 MHD_OPTION_NOTIFY_CONNECTION, &on_connection, this,             //
                                 MHD_OPTION_NOTIFY_COMPLETED, &on_completed, this,               //
                                 MHD_OPTION_ARRAY, tls_options(tls).data(), MHD_OPTION_END);
    if (daemon_ == nullptr) throw hal::Error{"cannot start the web server; check the limits on memory and open files"};
    watch_ = loop.watch(::MHD_get_daemon_info(daemon_, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, [this] {
      unprompted_runs_ = 0;
      run();
    });
  }
  Library(const Library&) = delete;
  Library& operator=(const Library&) = delete;

  ~Library() {
    watch_.reset();
    for (const auto& [handle, exchange] : exchanges_) exchange->resume();  // the library can't stop otherwise
    ::MHD_stop_daemon(daemon_);
  }

 private:
  void run() {
    is_wanted_again_ = false;
    ::MHD_run(daemon_);
    if (is_wanted_again_) return;
    MHD_UNSIGNED_LONG_LONG wait_ms = 0;
    if (::MHD_get_timeout(daemon_, &wait_ms) != MHD_YES) return timer_->set(never);
    // All through a TLS handshake, version 0.9.75 asks to be run again at once, though it only waits for the client.
    constexpr unsigned most_unprompted_runs = 32;
    const auto least = ++unprompted_runs_ > most_unprompted_runs ? 20ms : 0ms;
    timer_->set(loop_.now() + std::max(1ms * static_cast<std::int64_t>(wait_ms), least));
  }

  void wake() {
    unprompted_runs_ = 0;
    if (!std::exchange(is_wanted_again_, true)) timer_->set(loop_.now());
  }

  static Connections::Connection& connection_of(MHD_Connection* handle) {
    return *static_cast<Connections::Connection*>(
        ::MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context);
  }

  static void on_connection(void* library, MHD_Connection* handle, void** context,
                            MHD_ConnectionNotificationCode code) {
    auto& connections = static_cast<Library*>(library)->connections_;
    if (code != MHD_CONNECTION_NOTIFY_STARTED)
      return connections.remove(*static_cast<Connections::Connection*>(*context));
    *context = &connections.add(::MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd);
  }

  // The library calls this for the headers, for each piece of the body, at the end, and after each resumption.
  static MHD_Result on_request(void* library, MHD_Connection* handle, const char* path, const char* method,
                               const char* /*version*/, const char* bytes, std::size_t* count, void** /*context*/) {
    auto& self = *static_cast<Library*>(library);
    if (connection_of(handle).stage == Connections::Stage::dropped) return MHD_NO;
    const auto found = self.exchanges_.find(handle);
    if (found == self.exchanges_.end()) return self.take_head(handle, method, path);

    const auto exchange = found->second;
    const bool has_ended = *count == 0;
    const bool fits = exchange->take_body({bytes, std::exchange(*count, 0)});
    if (!has_ended) return MHD_YES;
    if (exchange->note_received()) fits ? self.handler_(exchange) : exchange->respond(too_large());
    return exchange->send_or_suspend();
  }

  MHD_Result take_head(MHD_Connection* handle, const char* method, const char* path) {
    auto& connection = connection_of(handle);
    connection.is_between_requests = false;
    HttpRequest request{.method = method,
                        .path = path,
                        .headers = texts_of(handle, MHD_HEADER_KIND),
                        .query = texts_of(handle, MHD_GET_ARGUMENT_KIND),
                        .peer = connection.peer,
                        .own = own_address(connection.socket)};
    const auto length = std::strtoull(request.headers["content-length"].value_or("0").c_str(), nullptr, 10);
    auto& exchange = exchanges_[handle] =
        std::make_shared<LiveExchange>(handle, connections_, connection, std::move(request), [this] { wake(); });
    const bool head_fits =
        ::MHD_get_connection_info(handle, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE)->header_size <= largest_head;
    if (head_fits && length <= largest_body) return MHD_YES;
    exchange->respond(head_fits ? too_large() : too_large(HttpStatus::head_too_large, "headers", largest_head));
    return exchange->send_or_suspend();
  }

  static void on_completed(void* library, MHD_Connection* handle, void** /*context*/,
                           MHD_RequestTerminationCode /*how*/) {
    auto& self = *static_cast<Library*>(library);
    if (const auto ended = self.exchanges_.extract(handle)) ended.mapped()->detach();
    self.connections_.await_next_request(connection_of(handle));
  }

  EventLoop& loop_;
  Handler handler_;
  Connections connections_;
  std::map<MHD_Connection*, std::shared_ptr<LiveExchange>> exchanges_;
  MHD_Daemon* daemon_ = nullptr;
  bool is_wanted_again_ = false;
  std::uint64_t unprompted_runs_ = 0;
  std::unique_ptr<Timer> timer_;
  std::unique_ptr<Watch> watch_;
};

HttpServer::HttpServer(EventLoop& loop, hal::FileDescriptor listener, const std::optional<Tls>& tls, Handler handler)
    : library_{std::make_unique<Library>(loop, std::move(listener), tls, std::move(handler))} {}

HttpServer::~HttpServer() = default;

bool HttpServer::can_serve(const Tls& tls) {
  const MHD_AccessHandlerCallback refuse = [](auto... /*unused*/) { return MHD_NO; };
  auto* trial = ::MHD_start_daemon(unsigned{MHD_USE_TLS} | unsigned{MHD_USE_NO_LISTEN_SOCKET}, 0, nullptr, nullptr,
                                   refuse, nullptr, MHD_OPTION_ARRAY, tls_options(tls).data(), MHD_OPTION_END);
  if (trial != nullptr) ::MHD_stop_daemon(trial);
  return trial != nullptr;
}

}  // namespace sterild::gateway
