#pragma once

#include "tests/support/http.hpp"
#include "tests/support/json.hpp"
#include "tests/support/process.hpp"

namespace sterild::test {

// Headless Chromium, through its WebDriver. It can reach no name, and so nothing but loopback's address.
class Browser {
 public:
  Browser();
  Browser(const Browser&) = delete;
  Browser& operator=(const Browser&) = delete;
  ~Browser();

  void open(const std::string& url) { command("/url", {{"url", url}}); }
  // Opens another window, which is the one in use from then on.
  void add_window();
  // Opens a pairing link, and presses its button.
  void pair(const std::string& link);
  // The value of a JavaScript expression.
  Json evaluate(const std::string& expression) {
    return command("/execute/sync", {{"script", "return " + expression}, {"args", Json::array()}});
  }
  // A call of Chromium's DevTools protocol.
  Json devtools(const std::string& method, const Json& params) {
    return command("/goog/cdp/execute", {{"cmd", method}, {"params", params}});
  }

  // The text that a person sees in the first element that matches. It is empty if that is hidden or missing.
  std::string text(const std::string& selector);
  // Waits until that text contains `wanted`, and throws if it never does.
  void await(const std::string& selector, const std::string& wanted);
  // These wait until the element can be used, as a person would.
  void click(const std::string& selector) { use(selector, "/click", Json::object()); }
  void type(const std::string& selector, const std::string& keys) { use(selector, "/value", {{"text", keys}}); }
  // Presses a key, wherever the focus is.
  void press(const std::string& key);

  void set_screen(int width, int height, bool is_dark);
  void save_picture(const std::string& file);
  // What has been logged as an error since the last call, such as an exception or a breach of the page's policy.
  std::vector<std::string> errors();

 private:
  Json exchange(const std::string& method, const std::string& path, const std::string& body) const;
  Json command(const std::string& path, const Json& body);
  void use(const std::string& selector, const std::string& action, const Json& body);

  Scratch profile_;
  Process driver_{{"chromedriver", "--port=0"}};
  int port_ = 0;
  std::string session_;
};

}  // namespace sterild::test
