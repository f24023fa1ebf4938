#include "daemon/api/server.hpp"

#include <asio/local/stream_protocol.hpp>
#include <asio/post.hpp>
#include <asio/write.hpp>
#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "daemon/protocol/messages.hpp"
#include "hal/wakeup.hpp"

namespace sterild {

using Protocol = asio::local::stream_protocol;

// Lives for as long as a read, a write or a request is in progress.
class Server::Connection final : public Peer, public std::enable_shared_from_this<Connection> {
 public:
  Connection(Protocol::socket socket, SocketKind kind, const LineHandler& handler, const hal::Clock& clock)
      : socket_{std::move(socket)}, kind_{kind}, handler_{handler}, clock_{clock}, heard_at_{clock.now()} {}
  ~Connection() override {
    if (const auto task = when_gone_.lock()) (*task)();
  }

  // Bytes are either in the kernel or in `input_`, and never in between, so that outdate() can count them.
  void read() {
    if (finished_asking_) return listening_ ? wait_for_hang_up() : void();
    const auto next = [self = shared_from_this()](std::error_code /*error*/ = {}) { self->take_line(); };
    input_.find('\n') == std::string::npos ? socket_.async_wait(Protocol::socket::wait_read, next) : later(next);
  }

  void outdate() {
    std::error_code ignored;
    outdated_bytes_ = input_.size() + socket_.available(ignored);
    line_is_outdated_ = true;
  }

  bool is_outdated() override { return line_is_outdated_; }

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

  [[nodiscard]] bool is_remote() const override { return kind_ == SocketKind::remote; }
  // The kernel is asked, since the hang-up may be waiting behind requests that are still to be read.
  bool has_gone() override {
    pollfd polled{socket_.native_handle(), 0, 0};
    return !socket_.is_open() || ::poll(&polled, 1, 0) > 0;
  }
  void when_gone(std::weak_ptr<Task> task) override { when_gone_ = std::move(task); }
  void keep_open() override { listening_ = true; }
  // The rest of a remote client's batch goes with it, so that dropped clients can't add up to a crowd.
  void later(std::function<void()> task) override {
    if (socket_.is_open() || !is_remote()) asio::post(socket_.get_executor(), std::move(task));
  }

  void close() {
    std::error_code ignored;
    static_cast<void>(socket_.close(ignored));
  }

  void evict(const std::string& why) {
    send(protocol::error_line({}, {refusals::overloaded, why + "; the client silent for longest is dropped"}));
    close();
  }

  [[nodiscard]] bool listens() const { return listening_; }
  [[nodiscard]] Instant heard_at() const { return heard_at_; }
  [[nodiscard]] bool is_open() const { return socket_.is_open(); }

 private:
  // Returns false if the connection has failed.
  bool receive() {
    std::array<char, 4096> buffer{};
    const auto room = std::min(buffer.size(), Server::longest_line - input_.size());
    const auto count = ::recv(socket_.native_handle(), buffer.data(), room, MSG_DONTWAIT);
    if (count < 0) return errno == EAGAIN;
    finished_asking_ = count == 0;
    input_.append(buffer.data(), static_cast<std::size_t>(count));
    return true;
  }

  void take_line() {
    if (!socket_.is_open()) return;
    if (input_.find('\n') == std::string::npos && input_.size() < Server::longest_line && !receive()) return;
    const auto newline = input_.find('\n');
    if (newline == std::string::npos && input_.size() >= Server::longest_line) {
      listening_ = false;
      return send(protocol::error_line(
          {}, {refusals::invalid_request, fmt::format("a line may be {} KiB at most", Server::longest_line / 1024)}));
    }
    if (newline == std::string::npos && !finished_asking_) return read();

    heard_at_ = clock_.now();
    const auto length = newline == std::string::npos ? input_.size() : newline + 1;  // a last line needs no newline
    line_is_outdated_ = outdated_bytes_ > 0;
    outdated_bytes_ -= std::min(outdated_bytes_, length);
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
  SocketKind kind_;
  const LineHandler& handler_;
  const hal::Clock& clock_;
  Instant heard_at_;
  std::string input_;
  std::string queued_;
  std::string writing_;
  std::weak_ptr<Task> when_gone_;

  std::size_t outdated_bytes_ = 0;  // at the front of what is still to be taken
  bool line_is_outdated_ = false;
  bool finished_asking_ = false;
  bool read_when_flushed_ = false;
  bool listening_ = false;
};

class Server::Acceptor {
 public:
  Acceptor(AsioLoop& loop, hal::FileDescriptor listener, SocketKind kind, LineHandler handler, OnProblem on_shortage)
      : loop_{loop},
        acceptor_{loop.context(), Protocol{}, listener.release()},
        kind_{kind},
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

  void outdate_requests() {
    for (const auto& connection : open_connections()) connection->outdate();
    queue_is_outdated_ = hal::is_readable(acceptor_.native_handle());
  }

  void listen_on(hal::FileDescriptor listener) {
    retry_->set(never);
    acceptor_.close();
    acceptor_.assign(Protocol{}, listener.release());
    acceptor_.non_blocking(true);
    reserve_ = duplicate();
    queue_is_outdated_ = false;
    wait();
  }

 private:
  // Accepting without a client to accept would fail for want of a descriptor too.
  void wait() {
    acceptor_.async_wait(Protocol::acceptor::wait_read, [this](std::error_code error) {
      if (error != asio::error::operation_aborted) admit();
    });
  }

  void admit() {
    if (!hal::is_readable(acceptor_.native_handle())) return wait();
    reserve_ = {};
    std::error_code error;
    auto socket = acceptor_.accept(error);

    constexpr std::size_t fewest_clients = 4;
    const auto open = open_connections();
    const bool is_short = error || !has_spare_descriptors();
    const auto most = kind_ == SocketKind::remote ? most_remote_clients : most_clients;
    if (open.size() >= most) {
      least_needed(open).evict(fmt::format("more than {} clients", most));
    } else if (is_short && open.size() >= (error ? 1 : fewest_clients)) {
      least_needed(open).evict("the daemon is short of file descriptors");
    }
    reserve_ = duplicate();
    // The warning stays while there are many clients, even if a few have just left.
    if (is_short) on_shortage_("file descriptors are running out, so clients may be dropped; raise RLIMIT_NOFILE");
    if (!is_short && open.size() < fewest_clients - 1) on_shortage_(std::nullopt);
    if (error) return retry_->set(loop_.now() + 10ms);

    const auto connection = std::make_shared<Connection>(std::move(socket), kind_, handler_, loop_.clock());
    connections_.push_back(connection);
    if (queue_is_outdated_) connection->outdate();
    queue_is_outdated_ = queue_is_outdated_ && hal::is_readable(acceptor_.native_handle());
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

  // Picks the client to drop. Subscribers are expected to be silent, so they go last, unless they are most of the
  // clients and would squeeze out every newcomer.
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
  SocketKind kind_;
  LineHandler handler_;
  OnProblem on_shortage_;
  hal::FileDescriptor reserve_ = duplicate();  // given up for a newcomer when there is no other
  bool queue_is_outdated_ = false;             // clients wait to be accepted that were there at outdate_requests()
  std::unique_ptr<Timer> retry_;
  std::vector<std::weak_ptr<Connection>> connections_;
};

Server::Server(AsioLoop& loop, hal::FileDescriptor listener, SocketKind kind, LineHandler handler,
               OnProblem on_shortage)
    : acceptor_{
          std::make_unique<Acceptor>(loop, std::move(listener), kind, std::move(handler), std::move(on_shortage))} {}

Server::~Server() = default;

void Server::outdate_requests() { acceptor_->outdate_requests(); }

void Server::listen_on(hal::FileDescriptor listener) { acceptor_->listen_on(std::move(listener)); }

}  // namespace sterild
