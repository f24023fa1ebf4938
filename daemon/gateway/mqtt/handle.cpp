#include "daemon/gateway/mqtt/handle.hpp"

#include <fmt/core.h>
#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <netdb.h>

#include <system_error>
#include <utility>

#include "daemon/gateway/secret.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"

namespace sterild::gateway::mqtt {
namespace {

constexpr int first_refusal_code = MQTT_RC_UNSPECIFIED;

mosquitto* new_client(const std::string& client_id, Handle* owner) {
  static const int started = ::mosquitto_lib_init();
  auto* client = started == MOSQ_ERR_SUCCESS ? ::mosquitto_new(client_id.c_str(), true, owner) : nullptr;
  if (client == nullptr) throw Lost{"libmosquitto could not be started"};
  return client;
}

using Property = std::unique_ptr<mosquitto_property, void (*)(mosquitto_property*)>;

Property property(int name, std::uint32_t value) {
  mosquitto_property* list = nullptr;
  if (::mosquitto_property_add_int32(&list, name, value) != MOSQ_ERR_SUCCESS)
    throw Lost{"the gateway is out of memory"};
  return {list, [](mosquitto_property* owned) { ::mosquitto_property_free_all(&owned); }};
}

std::optional<std::string> refusal_in(int code) {
  return code < first_refusal_code ? std::nullopt : std::optional{text::ascii_lower(::mosquitto_reason_string(code))};
}

std::string why_not_admitted(int code) {
  if (code == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION) return "it does not speak MQTT 5; Mosquitto does from 1.6 on";
  const bool is_login = code == MQTT_RC_NOT_AUTHORIZED || code == MQTT_RC_BAD_USERNAME_OR_PASSWORD;
  return fmt::format("it refused the gateway ({}){}", refusal_in(code).value_or("for no known reason"),
                     is_login ? "; check the user name, the password, and the broker's access list" : "");
}

// OpenSSL's lines read "error:0A000086:SSL routines::certificate verify failed".
std::string why_tls_failed(std::string_view line) {
  const auto cause = line.substr(line.rfind(':') + 1);
  // The broker's own verdict on us comes as an alert.
  if (line.find("alert") != std::string_view::npos && line.find("protocol") == std::string_view::npos)
    return "TLS failed, since it wants a client certificate that it trusts; check mqtt.certificate and mqtt.key";
  if (line.find("client certificate") != std::string_view::npos || line.find("client key") != std::string_view::npos)
    return "TLS failed, since mqtt.certificate and mqtt.key are not a certificate and its own key";
  if (line.find("host name verification") != std::string_view::npos)
    return "TLS failed, since its certificate is for another name than mqtt.host";
  if (line.find("certificate verify failed") != std::string_view::npos)
    return "TLS failed, since its certificate is not signed by mqtt.ca_file, or is not valid by this machine's clock";
  return fmt::format("TLS failed ({}); check mqtt.ca_file, and that this is the broker's port for TLS",
                     text::escaped(cause.substr(cause.starts_with(' ') ? 1 : 0)));
}

}  // namespace

Handle::Handle(const Options& options, const std::string& client_id, const Message& will) try
    : client_{new_client(client_id, this), ::mosquitto_destroy} {
  auto* client = client_.get();
  is_tls_ = options.ca_file.has_value();
  listen();
  check(::mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5));
  check(::mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1));
  check(::mosquitto_will_set_v5(client, will.topic.c_str(), static_cast<int>(will.payload.size()), will.payload.data(),
                                1, will.is_retained, nullptr));
  if (options.username) {
    const auto password = options.password_file ? read_secret(*options.password_file) : "";
    check(
        ::mosquitto_username_pw_set(client, options.username->c_str(), password.empty() ? nullptr : password.c_str()));
  }
  const auto path = [](const std::optional<std::string>& file) { return file ? file->c_str() : nullptr; };
  if (options.ca_file && ::mosquitto_tls_set(client, path(options.ca_file), nullptr, path(options.certificate),
                                             path(options.key), nullptr) != MOSQ_ERR_SUCCESS)
    throw Lost{"cannot read " + text::escaped(*options.ca_file) +
               (options.key ? ", mqtt.certificate or mqtt.key" : "")};

  const auto limit = property(MQTT_PROP_MAXIMUM_PACKET_SIZE, largest_packet);
  check(::mosquitto_connect_bind_v5(client, options.host.c_str(), options.port, static_cast<int>(keep_alive.count()),
                                    nullptr, limit.get()));
} catch (const hal::Error& error) {
  throw Lost{text::escaped(error.what())};
}

// The callbacks only take notes, so that nothing is thrown through the library, and nothing destroys it while it runs.
void Handle::listen() {
  static constexpr auto self = [](void* owner) -> Handle& { return *static_cast<Handle*>(owner); };
  using Properties = const mosquitto_property*;
  auto* client = client_.get();
  ::mosquitto_connect_v5_callback_set(client, [](mosquitto*, void* owner, int code, int, Properties) {
    self(owner).is_admitted_ = code == MQTT_RC_SUCCESS;
    if (code == MQTT_RC_SUCCESS) self(owner).news_.emplace_back(Admitted{});
    if (code != MQTT_RC_SUCCESS) self(owner).why_lost_ = why_not_admitted(code);
  });
  ::mosquitto_disconnect_callback_set(client, [](mosquitto*, void* owner, int code) {
    if (const auto why = refusal_in(code)) self(owner).why_lost_ = fmt::format("it ended the connection ({})", *why);
  });
  ::mosquitto_log_callback_set(client, [](mosquitto*, void* owner, int level, const char* line) {
    const std::string_view text{line};
    const bool is_tls = text.starts_with("OpenSSL") || text.find("host name") != std::string_view::npos ||
                        text.find("certificate") != std::string_view::npos ||
                        text.find("client key") != std::string_view::npos;
    if (level == MOSQ_LOG_ERR && is_tls && !self(owner).is_admitted_ && self(owner).why_lost_.empty())
      self(owner).why_lost_ = why_tls_failed(text);
  });
  ::mosquitto_publish_v5_callback_set(client, [](mosquitto*, void* owner, int id, int code, Properties) {
    self(owner).news_.emplace_back(Answer{id, refusal_in(code)});
  });
  ::mosquitto_subscribe_callback_set(client, [](mosquitto*, void* owner, int id, int count, const int* codes) {
    self(owner).news_.emplace_back(Answer{id, refusal_in(count > 0 ? *codes : first_refusal_code)});
  });
  ::mosquitto_unsubscribe_callback_set(
      client, [](mosquitto*, void* owner, int id) { self(owner).news_.emplace_back(Answer{id}); });
  ::mosquitto_message_callback_set(client, [](mosquitto*, void* owner, const mosquitto_message* message) {
    const std::string_view payload{static_cast<const char*>(message->payload),
                                   static_cast<std::size_t>(message->payloadlen)};
    self(owner).news_.emplace_back(
        Message{message->topic != nullptr ? message->topic : "", std::string{payload}, message->retain});
  });
}

void Handle::check(int result) const {
  const int error_number = errno;
  if (result == MOSQ_ERR_SUCCESS) return;
  if (!why_lost_.empty()) throw Lost{why_lost_};
  if (result == MOSQ_ERR_EAI) throw Lost{fmt::format("its name can't be looked up ({})", ::gai_strerror(error_number))};
  if (result == MOSQ_ERR_KEEPALIVE) throw Lost{"it does not answer"};
  const bool has_hung_up = result == MOSQ_ERR_CONN_LOST || result == MOSQ_ERR_NO_CONN ||
                           (is_admitted_ && (result == MOSQ_ERR_TLS || error_number == EPROTO)) ||
                           (result == MOSQ_ERR_ERRNO && (error_number == EPIPE || error_number == ECONNRESET));
  if (has_hung_up && !is_admitted_ && is_tls_)
    throw Lost{"it hung up at once; if it wants a client certificate, check mqtt.certificate and mqtt.key"};
  if (has_hung_up)
    throw Lost{is_admitted_ ? "the connection was lost"
                            : "it hung up at once; if its port is for TLS, set mqtt.ca_file"};
  throw Lost{result == MOSQ_ERR_ERRNO ? std::generic_category().message(error_number) : ::mosquitto_strerror(result)};
}

int Handle::fd() const { return ::mosquitto_socket(client_.get()); }

bool Handle::has_output() const { return !news_.empty() || ::mosquitto_want_write(client_.get()); }

std::vector<Handle::News> Handle::exchange() {
  check(::mosquitto_loop(client_.get(), 0, 1));
  if (fd() < 0) check(MOSQ_ERR_CONN_LOST);
  return std::exchange(news_, {});
}

Handle::PacketId Handle::publish(const Message& message) {
  PacketId id = 0;
  const auto life = message.life
                        ? property(MQTT_PROP_MESSAGE_EXPIRY_INTERVAL, static_cast<std::uint32_t>(message.life->count()))
                        : Property{nullptr, nullptr};
  const int result =
      ::mosquitto_publish_v5(client_.get(), &id, message.topic.c_str(), static_cast<int>(message.payload.size()),
                             message.payload.data(), 1, message.is_retained, life.get());
  if (result == MOSQ_ERR_OVERSIZE_PACKET) {  // the broker has told the library its limit
    news_.emplace_back(Answer{--last_unsent_, refusal_in(MQTT_RC_PACKET_TOO_LARGE)});
    return last_unsent_;
  }
  check(result);
  return id;
}

Handle::PacketId Handle::subscribe(const std::string& filter) {
  constexpr int options = MQTT_SUB_OPT_NO_LOCAL + MQTT_SUB_OPT_RETAIN_AS_PUBLISHED + MQTT_SUB_OPT_SEND_RETAIN_NEVER;
  PacketId id = 0;
  check(::mosquitto_subscribe_v5(client_.get(), &id, filter.c_str(), 0, options, nullptr));
  return id;
}

// The library tells nobody of the answer to a ping. Ending a subscription that does not exist is as harmless.
Handle::PacketId Handle::probe() {
  PacketId id = 0;
  check(::mosquitto_unsubscribe(client_.get(), &id, "sterild"));
  return id;
}

}  // namespace sterild::gateway::mqtt
