#include "daemon/gateway/daemon_routes.hpp"

#include <fmt/core.h>

#include <charconv>

#include "daemon/gateway/mirror.hpp"
#include "daemon/gateway/passing_on.hpp"
#include "daemon/reports/csv.hpp"
#include "daemon/reports/fetch.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::gateway {
namespace {

using protocol::Reach;

bool is(const Refused& refused, RefusalCode code) { return refused.code().number == code.number; }

void ask(const Visit& visit, Reach reach, Instant asked_at, std::function<Task(client::Client&)> work,
         std::function<void(const Refused&)> on_refusal) {
  visit.uplink.send(
      {reach, {protocol::Voucher::Means::web, visit.token.name}, asked_at, std::move(work), std::move(on_refusal)});
}

// Answers with what `work` makes on the lane's thread, or else with what `explain` makes of its refusal.
void answer(const Visit& visit, Reach reach, std::function<HttpResponse(client::Client&)> work,
            std::function<HttpResponse(const Refused&)> explain) {
  const auto& exchange = visit.exchange;
  ask(
      visit, reach, exchange->request().arrived_at,
      [exchange, work = std::move(work)](client::Client& client) -> Task {
        return [exchange, response = work(client)]() mutable { exchange->respond(std::move(response)); };
      },
      [exchange, explain = std::move(explain)](const Refused& refused) { exchange->respond(explain(refused)); });
}

// A misspelt filter must not pass for none.
void insist_on_known(const NamedTexts& query, const std::vector<std::string_view>& names) try {
  for (const auto& [name, value] : query.all) {
    static_cast<void>(index_of_word(name, names));
    if (query.all.count(name) > 1) throw std::invalid_argument{name + " is given twice"};
  }
} catch (const std::invalid_argument& wrong) {
  throw Refused{refusals::invalid_params, std::string{"the link's parameter "} + wrong.what()};
}

std::optional<Refused> why_forbidden(const std::string& method, Role role) {
  if (protocol::reach_of(method) != Reach::views && role == Role::view)
    return Refused{refusals::not_allowed,
                   fmt::format("this token may only view, so it can't call {}", text::quote(method))};
  return why_not_passed_on(method, "use GET /events");
}

// Sends the history a page at a time, and asks for each page only when the one before has gone.
class CsvDownload : public std::enable_shared_from_this<CsvDownload> {
 public:
  CsvDownload(Visit visit, protocol::HistoryRequest request, std::string heading)
      : visit_{std::move(visit)}, request_{std::move(request)}, heading_{std::move(heading)} {}

  void fetch() {
    if (std::exchange(is_fetching_, true)) return;
    if (!heading_ && !visit_.tokens.hashes().contains(visit_.token.hash)) return visit_.exchange->end(false);
    const auto self = shared_from_this();
    const auto work = [self, request = request_, known = cabinet_](client::Client& client) -> Task {
      constexpr std::int64_t page_size = 200;
      const auto cabinet = known ? *known : reports::info_of(client);
      std::string lines;
      const auto next = reports::each_record(
          client, protocol::methods::history, request, page_size,
          [&](const auto& cycle) { lines += reports::csv_line<protocol::CycleRecord>(cycle, cabinet); });
      return [self, cabinet, lines, next] {
        self->cabinet_ = cabinet;
        self->send(lines, next);
      };
    };
    ask(visit_, Reach::views, Instant::clock::now(), work, [self](const Refused& refused) {
      self->heading_ ? self->visit_.exchange->respond(refusal(refused)) : self->visit_.exchange->end(false);
    });
  }

 private:
  void send(const std::string& lines, std::optional<std::int64_t> next) {
    auto& exchange = *visit_.exchange;
    if (const auto heading = std::exchange(heading_, std::nullopt)) {
      exchange.begin({.type = "text/csv; charset=utf-8",
                      .body = *heading,
                      .headers = {{"Content-Disposition", R"(attachment; filename="history.csv")"}}},
                     [self = shared_from_this()] { self->fetch(); });
    }
    request_.before = next;
    is_fetching_ = false;
    exchange.write(lines);
    if (!next) exchange.end(true);
  }

  Visit visit_;
  protocol::HistoryRequest request_;
  std::optional<std::string> heading_;     // until the answer has begun
  std::optional<protocol::Info> cabinet_;  // asked for with the first page
  bool is_fetching_ = false;
};

}  // namespace

HttpResponse refusal(const Refused& refused) {
  if (is(refused, refusals::no_such_cycle)) return refusal(HttpStatus::not_found, refused);
  const bool is_bad = is(refused, refusals::invalid_params) || is(refused, refusals::invalid_request) ||
                      is(refused, refusals::parse_error);
  return refusal(is_bad ? HttpStatus::bad_request : HttpStatus::unavailable, refused);
}

void serve_rpc(const Visit& visit) {
  const auto& http = visit.exchange->request();
  // A form on another site can't send this type.
  const auto type = text::ascii_lower(http.headers["content-type"].value_or(""));
  if (type.substr(0, type.find_first_of("; ")) != "application/json") {
    return visit.exchange->respond(
        refusal(HttpStatus::wrong_type, {refusals::invalid_request, "send `Content-Type: application/json`"}));
  }
  auto request = single_request_in(protocol::parse_message(http.body));
  const auto id = request.id.value_or(json::Value{});
  if (const auto refused = why_forbidden(request.method, visit.token.role))
    return visit.exchange->respond(refusal(HttpStatus::forbidden, *refused, id));

  const auto reach = protocol::reach_of(request.method);
  if (reach == Reach::lights) request.params = with_epoch(request.params, visit.feed.freshness_at(http.arrived_at));
  const auto work = [request](client::Client& client) -> HttpResponse {
    const auto result = call_for(request, client);
    if (!request.id) return {HttpStatus::no_content};
    return {HttpStatus::ok, "application/json", protocol::result_line(*request.id, result) + '\n'};
  };
  answer(visit, reach, work, [id](const Refused& refused) {
    const bool is_unanswered = is(refused, refusals::unreachable) || is(refused, refusals::overloaded);
    return refusal(is_unanswered ? HttpStatus::unavailable : HttpStatus::ok, refused, id);
  });
}

std::string flag_metric(std::string_view name, std::string_view help, bool value) {
  return fmt::format("# HELP {0} {1}\n# TYPE {0} gauge\n{0} {2:d}\n", name, help, value);
}

void serve_metrics(const Visit& visit, const std::string& own_metrics) {
  const auto with = [own_metrics](bool is_up, const std::string& text) {
    return HttpResponse{
        HttpStatus::ok, "text/plain; version=0.0.4; charset=utf-8",
        flag_metric("sterild_up", "Whether the gateway can reach the daemon.", is_up) + own_metrics + text};
  };
  answer(
      visit, Reach::views,
      [with](client::Client& client) { return with(true, client.call(protocol::methods::metrics).text); },
      [with](const Refused& refused) {
        return is(refused, refusals::unreachable) ? with(false, "") : refusal(refused);
      });
}

void serve_report(const Visit& visit) try {
  const auto& query = visit.exchange->request().query;
  insist_on_known(query, {"cycle", "language"});
  const auto digits = query["cycle"].value_or("");
  std::int64_t id = 0;
  if (const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), id);
      error != std::errc{} || *end != '\0')
    throw Refused{refusals::invalid_params, "give a record's number, as in /report?cycle=12"};

  std::optional<Language> language;
  if (const auto word = query["language"]) language = json::read<Language>(json::Value{*word});
  const auto work = [id, language](client::Client& client) {
    // A report has its style within it, and no script.
    return HttpResponse{HttpStatus::ok,
                        "text/html; charset=utf-8",
                        reports::report_on_cycle(client, id, language),
                        {{"Content-Security-Policy",
                          "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'; "
                          "frame-ancestors 'none'"}}};
  };
  answer(visit, Reach::views, work, [](const Refused& refused) { return refusal(refused); });
} catch (const std::invalid_argument& wrong) {
  throw Refused{refusals::invalid_params, std::string{"language: "} + wrong.what()};
}

void serve_mirror(const Visit& visit) {
  const auto work = [known = visit.exchange->request().query["known"].value_or("")](client::Client& client) {
    return HttpResponse{HttpStatus::ok, "application/json",
                        mirror_of(client.call(protocol::methods::panel, {true}), known).line()};
  };
  answer(visit, Reach::views, work, [](const Refused& refused) { return refusal(refused); });
}

void serve_csv(const Visit& visit) try {
  const auto& query = visit.exchange->request().query;
  insist_on_known(query, {"since", "until", "outcome", "label", "operator", "unfinished", "bom"});
  protocol::HistoryRequest request{{.since = query["since"], .until = query["until"]}};
  request.label = query["label"];
  request.operator_name = query["operator"];
  request.unfinished = query["unfinished"].value_or("0") != "0";
  if (const auto outcome = query["outcome"]) request.outcome = json::read<cycle::Outcome>(json::Value{*outcome});
  std::make_shared<CsvDownload>(visit, request,
                                reports::csv_heading<protocol::CycleRecord>(query["bom"].value_or("0") != "0"))
      ->fetch();
} catch (const std::invalid_argument& wrong) {
  throw Refused{refusals::invalid_params, std::string{"outcome: "} + wrong.what()};
}

}  // namespace sterild::gateway
