#include "tests/support/browser.hpp"

#include <csignal>

namespace sterild::test {

Browser::Browser() {
  const std::string mark = "successfully on port ";
  if (!eventually([&] { return driver_.out().find(mark) != std::string::npos; }))
    throw std::runtime_error{"chromedriver did not start: " + driver_.err()};
  port_ = std::stoi(driver_.out().substr(driver_.out().find(mark) + mark.size()));

  // With a pipe in place of a port, the browser ends when its driver does, even if the test is killed.
  const Json arguments{"--headless",
                       "--no-sandbox",
                       "--disable-gpu",
                       "--disable-dev-shm-usage",
                       "--no-proxy-server",
                       "--remote-debugging-pipe",
                       "--lang=en",
                       "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                       "--user-data-dir=" + profile_.path()};
  const Json wanted{{"goog:chromeOptions", {{"args", arguments}}}, {"goog:loggingPrefs", {{"browser", "SEVERE"}}}};
  session_ = "/session";
  session_ += "/" + command("", {{"capabilities", {{"alwaysMatch", wanted}}}})["sessionId"].get<std::string>();
}

Browser::~Browser() {
  try {
    exchange("DELETE", session_, "");
  } catch (const std::exception& /*the driver has gone*/) {
    driver_.signal(SIGKILL);
  }
}

Json Browser::exchange(const std::string& method, const std::string& path, const std::string& body) const {
  return Json::parse(HttpConnection{port_}.send(http_request(method, path, "", body)).read_answer().body)["value"];
}

Json Browser::command(const std::string& path, const Json& body) {
  auto value = exchange("POST", session_ + path, body.dump());
  if (value.is_object() && value.contains("error")) throw std::runtime_error{value["message"].get<std::string>()};
  return value;
}

std::string Browser::text(const std::string& selector) {
  return evaluate("[document.querySelector(" + Json(selector).dump() +
                  ")].map((it) => it?.checkVisibility() ? it.innerText : '')[0]");
}

void Browser::await(const std::string& selector, const std::string& wanted) {
  if (!eventually([&] { return text(selector).find(wanted) != std::string::npos; }))
    throw std::runtime_error{selector + " never said \"" + wanted + "\"; the page says: " + text("body")};
}

void Browser::use(const std::string& selector, const std::string& action, const Json& body) {
  std::string problem;
  const auto attempt = [&] {
    try {
      const auto element = command("/element", {{"using", "css selector"}, {"value", selector}}).front();
      evaluate("document.querySelector(" + Json(selector).dump() + ").scrollIntoView({block: 'center'})");
      command("/element/" + element.get<std::string>() + action, body);
      return true;
    } catch (const std::runtime_error& error) {
      problem = error.what();
      return false;
    }
  };
  if (!eventually(attempt)) throw std::runtime_error{selector + " could not be used: " + problem};
}

void Browser::press(const std::string& key) {
  const Json steps{{{"type", "keyDown"}, {"value", key}}, {{"type", "keyUp"}, {"value", key}}};
  command("/actions", {{"actions", Json::array({{{"type", "key"}, {"id", "keyboard"}, {"actions", steps}}})}});
}

void Browser::add_window() { command("/window", {{"handle", command("/window/new", {{"type", "window"}})["handle"]}}); }

void Browser::pair(const std::string& link) {
  open(link);
  click("#pair");
}

void Browser::set_screen(int width, int height, bool is_dark) {
  devtools("Emulation.setDeviceMetricsOverride",
           {{"width", width}, {"height", height}, {"deviceScaleFactor", 1}, {"mobile", false}});
  devtools("Emulation.setScrollbarsHidden", {{"hidden", true}});
  devtools("Emulation.setEmulatedMedia",
           {{"features", Json::array({{{"name", "prefers-color-scheme"}, {"value", is_dark ? "dark" : "light"}}})}});
}

void Browser::save_picture(const std::string& file) {
  const auto encoded = profile_.write("picture", devtools("Page.captureScreenshot", Json::object())["data"]);
  std::filesystem::copy_file(profile_.write("picture", run({"base64", "--decode", encoded}).out), file,
                             std::filesystem::copy_options::overwrite_existing);
}

std::vector<std::string> Browser::errors() {
  std::vector<std::string> messages;
  for (const auto& entry : command("/se/log", {{"type", "browser"}})) {
    if (entry["source"] != "network") messages.push_back(entry["message"]);
  }
  return messages;
}

}  // namespace sterild::test
