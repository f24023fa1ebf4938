#include "daemon/gateway/mqtt/options.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <mosquitto.h>

#include "daemon/gateway/secret.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::gateway::mqtt {
namespace {

constexpr std::uint16_t plain_port = 1883;
constexpr std::uint16_t tls_port = 8883;

std::string parse_broker(std::string_view text) {
  auto host = text::ascii_lower(text);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  in6_addr ipv6{};
  const bool is_name =
      !host.empty() && host.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") == std::string::npos;
  if (is_name || ::inet_pton(AF_INET6, host.c_str(), &ipv6) == 1) return host;
  throw std::invalid_argument{text::quote(text) +
                              " is not a host; write only its name or address, and give a port as mqtt.port"};
}

// A broker hangs up on text that MQTT does not allow.
std::string parse_line(std::string_view text) {
  constexpr std::size_t longest = 200;
  if (text.empty() || text.size() > longest || !text::is_printable(text) ||
      ::mosquitto_validate_utf8(text.data(), static_cast<int>(text.size())) != MOSQ_ERR_SUCCESS)
    throw std::invalid_argument{fmt::format("must be one line of 1 to {} bytes, in UTF-8", longest)};
  return std::string{text};
}

std::string parse_topic(std::string_view text) {
  auto topic = parse_line(text);
  const auto refuse = [&](const char* why) { throw std::invalid_argument{text::quote(topic) + why}; };
  if (topic.find_first_of("+#") != std::string::npos) refuse(" has + or #, which are MQTT's wildcards; leave them out");
  if (topic.starts_with('$')) refuse(" begins with $, which is kept for the broker's own topics");
  if (topic.ends_with('/') || topic.find("//") != std::string::npos) refuse(" has an empty level; remove the spare /");
  return topic;
}

std::string read_certificates(const std::string& file) {
  auto content = hal::read_file(file, std::size_t{1024} * 1024);
  if (content.find("CERTIFICATE-----") != std::string::npos) return content;
  throw hal::Error{file + " holds no certificate in PEM; it must have that of the authority which signed the broker's"};
}

std::string read_own_certificate(const std::string& file) {
  auto content = hal::read_file(file, std::size_t{1024} * 1024);
  if (content.find("CERTIFICATE-----") == std::string::npos) throw hal::Error{file + " holds no certificate in PEM"};
  return content;
}

// OpenSSL would ask for the password of a key that has one, and nobody is there to give it.
std::string read_private_key(const std::string& file) {
  auto content = hal::read_file(file, std::size_t{1024} * 1024);
  if (content.find("PRIVATE KEY-----") != std::string::npos && content.find("ENCRYPTED") == std::string::npos)
    return content;
  throw hal::Error{file + " must hold a private key in PEM, with no password"};
}

}  // namespace

std::string Options::broker() const {
  return fmt::format("{}:{}", host.find(':') == std::string::npos ? host : '[' + host + ']', port);
}

Options read_options(const settings::Field& field) {
  const auto mqtt = field.mapping();
  Options options{.host = mqtt["host"].required("name the broker").parsed(parse_broker).value_or(""),
                  .username = mqtt["username"].parsed(parse_line),
                  .password_file = checked_file(mqtt["password_file"], read_secret),
                  .ca_file = checked_file(mqtt["ca_file"], read_certificates),
                  .certificate = checked_file(mqtt["certificate"], read_own_certificate),
                  .key = checked_file(mqtt["key"], read_private_key),
                  .topic = mqtt["topic"].parsed(parse_topic),
                  .commands = mqtt["commands"].boolean(false),
                  .home_assistant = mqtt["home_assistant"].boolean(false)};
  options.port =
      static_cast<std::uint16_t>(mqtt["port"].integer(1, UINT16_MAX, options.ca_file ? tls_port : plain_port));
  options.discovery_prefix = mqtt["discovery_prefix"].parsed(parse_topic).value_or(options.discovery_prefix);
  options.birth_topic = mqtt["birth_topic"].parsed(parse_topic).value_or(options.birth_topic);

  if (mqtt["certificate"]) mqtt["key"].require("a certificate needs its private key");
  if (mqtt["key"]) mqtt["certificate"].require("a private key needs its certificate");
  if (mqtt["certificate"])
    mqtt["ca_file"].require("a certificate is shown only over TLS, which needs the broker's authority");
  if (mqtt["password_file"]) mqtt["username"].require("a password needs a user name");
  const bool is_local = options.host == "localhost" || options.host == "::1" || options.host.starts_with("127.");
  if (!options.ca_file && options.port == tls_port) {
    mqtt["port"].warn("is the usual port for TLS, but the gateway speaks TLS only with mqtt.ca_file");
  } else if (!options.ca_file && options.password_file && !is_local) {
    mqtt["password_file"].warn(
        "is sent without TLS, so whoever can listen on the network can copy it; add mqtt.ca_file");
  }
  return options;
}

}  // namespace sterild::gateway::mqtt
