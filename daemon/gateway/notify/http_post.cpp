#include "daemon/gateway/notify/http_post.hpp"

#include <curl/curl.h>
#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>

namespace sterild::gateway::notify {
namespace {

// libcurl brings some twenty libraries and several megabytes with it, so only a gateway that has targets loads it.
class Curl {
  void* library_ = ::dlopen("libcurl.so.4", RTLD_NOW);

  template <typename Function>
  Function* find(const char* name) const {
    void* found = library_ != nullptr ? ::dlsym(library_, name) : nullptr;
    if (found == nullptr) throw NotDelivered{"libcurl can't be loaded; install the package libcurl4"};
    return reinterpret_cast<Function*>(found);
  }

 public:
  Curl() { find<decltype(::curl_global_init)>("curl_global_init")(CURL_GLOBAL_DEFAULT); }

  decltype(&::curl_easy_init) open = find<decltype(::curl_easy_init)>("curl_easy_init");
  decltype(&::curl_easy_cleanup) close = find<decltype(::curl_easy_cleanup)>("curl_easy_cleanup");
  decltype(&::curl_easy_setopt) set = find<decltype(::curl_easy_setopt)>("curl_easy_setopt");
  decltype(&::curl_easy_perform) perform = find<decltype(::curl_easy_perform)>("curl_easy_perform");
  decltype(&::curl_easy_getinfo) get = find<decltype(::curl_easy_getinfo)>("curl_easy_getinfo");
  decltype(&::curl_easy_strerror) explain = find<decltype(::curl_easy_strerror)>("curl_easy_strerror");
  decltype(&::curl_slist_append) append = find<decltype(::curl_slist_append)>("curl_slist_append");
  decltype(&::curl_slist_free_all) free_list = find<decltype(::curl_slist_free_all)>("curl_slist_free_all");
};

std::size_t discard(char* /*bytes*/, std::size_t size, std::size_t count, void* /*unused*/) { return size * count; }

int ask_to_give_up(void* flag, curl_off_t /*unused*/, curl_off_t /*unused*/, curl_off_t /*unused*/,
                   curl_off_t /*unused*/) {
  return *static_cast<std::atomic<bool>*>(flag) ? 1 : 0;
}

NotDelivered refusal_with(long status, Duration retry_after) {
  constexpr long gone = 410;
  constexpr long too_many_requests = 429;
  if (status == gone)
    return NotDelivered{"it answers 410, so nothing more is sent until the gateway is restarted", Duration::max()};
  const char* advice = "";
  if (status / 100 == 3) advice = "; give the address that it redirects to";
  if (status == 401 || status == 403) advice = "; check the token or the secret, and this machine's clock";
  // ntfy gives no Retry-After, and allows a request every five seconds.
  return NotDelivered{fmt::format("it answers {}{}", status, advice),
                      retry_after == 0s && status == too_many_requests ? 5s : retry_after};
}

}  // namespace

void HttpPoster::send(const Post& post) {
  static const Curl curl;
  if (!curl_) curl_ = {curl.open(), curl.close};
  auto* handle = curl_.get();
  const std::unique_ptr<curl_slist, decltype(curl.free_list)> headers{
      curl.append(nullptr, "Content-Type: application/json"), curl.free_list};
  if (handle == nullptr || !headers) throw NotDelivered{"the gateway is out of memory"};
  for (const auto& header : post.headers) curl.append(headers.get(), header.c_str());
  curl.set(handle, CURLOPT_URL, post.url.c_str());
  curl.set(handle, CURLOPT_PROTOCOLS_STR, "http,https");
  curl.set(handle, CURLOPT_USERAGENT, "sterild-gateway/" STERILD_VERSION);
  curl.set(handle, CURLOPT_HTTPHEADER, headers.get());
  curl.set(handle, CURLOPT_POSTFIELDS, post.json.c_str());
  curl.set(handle, CURLOPT_NOSIGNAL, 1L);
  curl.set(handle, CURLOPT_TIMEOUT, static_cast<long>(patience / 1s));
  curl.set(handle, CURLOPT_WRITEFUNCTION, &discard);
  curl.set(handle, CURLOPT_NOPROGRESS, 0L);
  curl.set(handle, CURLOPT_XFERINFOFUNCTION, &ask_to_give_up);
  curl.set(handle, CURLOPT_XFERINFODATA, &is_given_up_);

  const auto result = curl.perform(handle);
  long status = 0;
  curl_off_t retry_after = 0;
  curl.get(handle, CURLINFO_RESPONSE_CODE, &status);
  curl.get(handle, CURLINFO_RETRY_AFTER, &retry_after);
  if (status / 100 == 2) return;  // whatever became of the rest of the answer
  if (result != CURLE_OK) throw NotDelivered{curl.explain(result)};
  throw refusal_with(status, 1s * std::clamp<curl_off_t>(retry_after, 0, 1h / 1s));
}

}  // namespace sterild::gateway::notify
