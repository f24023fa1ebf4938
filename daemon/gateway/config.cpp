#include "daemon/gateway/config.hpp"

#include <fmt/core.h>

#include "daemon/gateway/http_server.hpp"
#include "daemon/settings/document.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::gateway {
namespace {

using settings::Field;

constexpr std::size_t largest_file = std::size_t{128} * 1024;

Url parse_public_url(std::string_view text) {
  auto url = parse_url(text);
  if (!url.login.empty() || url.rest.find_first_of("?%;") != std::string::npos)
    throw std::invalid_argument{
        "may have only a host, a port and a plain path, as in https://lab.example:8443/cabinet1/"};
  url.rest.erase(url.rest.find_last_not_of('/') + 1);
  return url;
}

std::optional<std::string> read_pem(const Field& field) try {
  const auto path = field.required("name a PEM file").text();
  return path ? std::optional{hal::read_file(field.beside_this_file(*path), largest_file)} : std::nullopt;
} catch (const hal::Error& error) {
  field.error(text::escaped(error.what()));
  return std::nullopt;
}

std::optional<Tls> read_tls(const Field& field) {
  const auto files = field.mapping();
  const auto certificate = read_pem(files["certificate"]);
  const auto key = read_pem(files["key"]);
  if (!certificate || !key) return std::nullopt;
  Tls tls{*certificate, *key};
  if (!HttpServer::can_serve(tls))
    field.error("these are not a certificate and its own key; both must be in PEM, and the key must have no password");
  return tls;
}

WebConfig read_web(const Field& field) {
  const auto web = field.unless_empty().mapping();
  WebConfig config;
  config.listen = web["listen"].parsed(parse_address).value_or(config.listen);
  for (const auto& item : web["hosts"].one_or_many()) {
    if (auto host = item.parsed(parse_host)) config.hosts.push_back(std::move(*host));
  }
  config.public_url = web["url"].parsed(parse_public_url);
  config.tls = read_tls(web["tls"]);
  if (!config.listen.is_loopback() && !web["tls"])
    web["listen"].warn("serves the network without TLS, so whoever can listen there can copy a token; add web.tls");
  return config;
}

}  // namespace

std::string WebConfig::url() const {
  if (public_url) return public_url->text();
  auto host = listen.is_any() ? short_host_name() + ".local" : listen.host();
  if (!hosts.empty()) host = hosts.front();
  return fmt::format("{}://{}:{}", tls ? "https" : "http", host, listen.port);
}

LoadedConfig load_config(const std::optional<std::string>& file) try {
  if (!file && !hal::may_exist(default_config)) return {};
  settings::Findings findings{file.value_or(default_config)};
  Config config;
  read_document(hal::read_file(findings.file, largest_file), findings, [&](const Field& document) {
    if (!has_known_version(document)) return;
    const auto parts = document.mapping();
    config.web = read_web(parts["web"]);
    if (parts["mqtt"].unless_empty()) config.mqtt = mqtt::read_options(parts["mqtt"]);
    config.notify = notify::read_targets(parts["notify"]);
    if (config.mqtt && !parts["web"]) config.web.reset();
  });
  return {config, describe(findings.errors, findings.file), describe(findings.warnings, findings.file)};
} catch (const hal::Error& error) {
  return {{}, {text::escaped(error.what())}};
}

}  // namespace sterild::gateway
