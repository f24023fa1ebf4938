#include "daemon/control/server.hpp"

#include <asio/local/stream_protocol.hpp>
#include <asio/post.hpp>
#include <asio/read_until.hpp>
#include <asio/write.hpp>
#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "daemon/control/rpc.hpp"

namespace sterild {

using Protocol = asio::local::stream_protocol;

// Lives for as long as a read, a write or a request is in progress.
class Server::Connection final : public Peer, public std::enable_shared_from_this<Connection> {
 public:
  Connection(Protocol::socket socket, const LineHandler& handler, const hal::Clock& clock)
      : socket_{std::move(socket)}, handler_{handler}, clock_{clock}, heard_at_{clock.now()} {}

  void read() {
    if (finished_asking_) return listening_ ? wait_for_hang_up() : void();
    asio::async_read_until(
        socket_, asio::dynamic_buffer(input_, Server::longest_line), '\n',
        [self = shared_from_this()](std::error_code error, std::size_t length) { self->on_read(error, length); });
  }

  void send(std::string line) override {
    if (!socket_.is_open()) return;
    if (queued_.size() > Server::largest_backlog) return close();
    queued_ += line;
    queued_ += '\n';
    flush();
  }

  std::optional<unsigned> uid() override {
    ucred peer{};
    socklen_t size = sizeof peer;
    return ::getsockopt(socket_.native_handle(), SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 ? std::optional{peer.uid}
                                                                                             : std::nullopt;
  }

  void keep_open() override { listening_ = true; }
  void later(std::function<void()> task) override { asio::post(socket_.get_executor(), std::move(task)); }

  void close() {
    std::error_code ignored;
    socket_.close(ignored);
  }

  void evict(const std::string& why) {
    send(rpc::error_line({refusals::overloaded, why + "; the client silent for longest is dropped"}));
    close();
  }

  [[nodiscard]] bool listens() const { return listening_; }
  [[nodiscard]] Instant heard_at() const { return heard_at_; }
  [[nodiscard]] bool is_open() const { return socket_.is_open(); }

 private:
  void on_read(std::error_code error, std::size_t length) {
    if (!socket_.is_open()) return;
    if (error == asio::error::not_found) {
      listening_ = false;
      return send(rpc::error_line(
          {refusals::invalid_request, fmt::format("a line may be {} KiB at most", Server::longest_line / 1024)}));
    }
    finished_asking_ = error == asio::error::eof;
    if (error && !finished_asking_) return;
    if (finished_asking_) length = input_.size();  // a last line needs no newline

    heard_at_ = clock_.now();

    const auto line = input_.substr(0, length);
    input_.erase(0, length);
    handler_(line, shared_from_this(), [self = shared_from_this()] {
      self->read_when_flushed_ = true;  // so a client that asks without reading only slows itself
      self->flush();
    });
  }

  void wait_for_hang_up() {
    socket_.async_wait(Protocol::socket::wait_error,
                       [self = shared_from_this()](std::error_code /*error*/) { self->close(); });
  }

  void flush() {
    if (!writing_.empty() || !socket_.is_open()) return;
    if (queued_.empty()) return std::exchange(read_when_flushed_, false) ? read() : void();
    writing_.swap(queued_);
    asio::async_write(socket_, asio::buffer(writing_),
                      [self = shared_from_this()](std::error_code error, std::size_t /*length*/) {
                        self->writing_.clear();
                        // A client may send `stop` and hang up. What it sent is still read, and only the answers are
                        // lost.
                        if (error) self->queued_.clear();
                        self->flush();
                      });
  }

  Protocol::socket socket_;
  const LineHandler& handler_;
  const hal::Clock& clock_;
  Instant heard_at_;
  std::string input_;
  std::string queued_;
  std::string writing_;

  bool finished_asking_ = false;
  bool read_when_flushed_ = false;
  bool listening_ = false;
};

class Server::Acceptor {
 public:
  Acceptor(AsioLoop& loop, hal::FileDescriptor listener, LineHandler handler, OnProblem on_shortage)
      : loop_{loop},
        acceptor_{loop.context(), Protocol{}, listener.release()},
        handler_{std::move(handler)},
        on_shortage_{std::move(on_shortage)},
        retry_{loop.timer([this] { wait(); })} {
    acceptor_.non_blocking(true);
    wait();
  }
  Acceptor(const Acceptor&) = delete;
  Acceptor& operator=(const Acceptor&) = delete;

  ~Acceptor() {
    for (const auto& connection : open_connections()) connection->close();
  }

 private:
  // Accepting without a client to accept would fail for want of a descriptor too.
  void wait() {
    acceptor_.async_wait(Protocol::acceptor::wait_read, [this](std::error_code error) {
      if (error != asio::error::operation_aborted) admit();
    });
  }

  void admit() {
    reserve_ = {};
    std::error_code error;
    auto socket = acceptor_.accept(error);
    if (error == asio::error::would_block) return wait();

    constexpr std::size_t fewest_clients = 4;
    const auto open = open_connections();
    const bool is_short = error || !has_spare_descriptors();
    if (open.size() >= most_clients) {
      least_needed(open).evict(fmt::format("more than {} clients", most_clients));
    } else if (is_short && open.size() >= (error ? 1 : fewest_clients)) {
      least_needed(open).evict("the daemon is short of file descriptors");
    }
    reserve_ = duplicate();
    // While there is a crowd, that some of it has just left does not end the shortage.
    if (is_short) on_shortage_("file descriptors are running out, so clients may be dropped; raise RLIMIT_NOFILE");
    if (!is_short && open.size() < fewest_clients - 1) on_shortage_(std::nullopt);
    if (error) return retry_->set(loop_.now() + 10ms);

    const auto connection = std::make_shared<Connection>(std::move(socket), handler_, loop_.clock());
    connections_.push_back(connection);
    connection->read();
    wait();
  }

  [[nodiscard]] hal::FileDescriptor duplicate() {
    return hal::FileDescriptor{::fcntl(acceptor_.native_handle(), F_DUPFD_CLOEXEC, 0)};
  }

  [[nodiscard]] bool has_spare_descriptors() {
    std::array<hal::FileDescriptor, spare_descriptors + 1> taken;
    return std::ranges::all_of(taken, [this](auto& descriptor) { return bool{descriptor = duplicate()}; });
  }

  // Subscribers are silent for a reason, and go last; unless they are the crowd, and would squeeze out each newcomer.
  static Connection& least_needed(const std::vector<std::shared_ptr<Connection>>& open) {
    const bool too_many_listen = 2 * std::ranges::count_if(open, &Connection::listens) > std::ssize(open);
    return **std::ranges::min_element(open, {}, [&](const auto& connection) {
      return std::pair{connection->listens() != too_many_listen, connection->heard_at()};
    });
  }

  std::vector<std::shared_ptr<Connection>> open_connections() {
    std::vector<std::shared_ptr<Connection>> open;
    for (const auto& known : connections_) {
      if (auto connection = known.lock(); connection && connection->is_open()) open.push_back(std::move(connection));
    }
    connections_.assign(open.begin(), open.end());
    return open;
  }

  AsioLoop& loop_;
  Protocol::acceptor acceptor_;
  LineHandler handler_;
  OnProblem on_shortage_;
  hal::FileDescriptor reserve_ = duplicate();  // given up for a newcomer when there is no other
  std::unique_ptr<Timer> retry_;
  std::vector<std::weak_ptr<Connection>> connections_;
};

Server::Server(AsioLoop& loop, hal::FileDescriptor listener, LineHandler handler, OnProblem on_shortage)
    : acceptor_{std::make_unique<Acceptor>(loop, std::move(listener), std::move(handler), std::move(on_shortage))} {}

Server::~Server() = default;

}  // namespace sterild
