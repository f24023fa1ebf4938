#include "daemon/gateway/uplink.hpp"

namespace sterild::gateway {
namespace {

using protocol::Reach;

Task run_errand(const Uplink::Errand& errand, client::Client& client) try {
  const auto waited = Instant::clock::now() - errand.asked_at;
  if (errand.reach == Reach::lights && waited > Uplink::longest_wait_for_light)
    throw Refused{refusals::stale, "that request was held up in the gateway; look at the cabinet, and ask again"};
  if (errand.reach != Reach::darkens && waited > protocol::usual_patience)
    throw client::Unreachable{"the daemon has not answered the requests before this one"};
  client.vouch_for(errand.by);
  return errand.work(client);
} catch (const Refused& refused) {
  return std::bind_front(errand.on_refusal, refused);
} catch (const client::Unreachable& error) {
  return std::bind_front(errand.on_refusal, Refused{refusals::unreachable,
                                                    std::string{"the cabinet's state is unknown: "} + error.what()});
} catch (const std::exception& error) {
  return std::bind_front(errand.on_refusal, Refused{refusals::internal_error, error.what()});
}

}  // namespace

Uplink::Uplink(EventLoop& loop, const std::filesystem::path& socket)
    : commands_{std::make_shared<client::Client>(socket), loop.worker("commands")},
      queries_{std::make_shared<client::Client>(socket), loop.worker("queries")},
      simulation_{std::make_shared<client::Client>(socket), loop.worker("simulation")} {}

void Uplink::send(Errand errand) {
  const bool is_command =
      errand.reach == Reach::labels || errand.reach == Reach::darkens || errand.reach == Reach::lights;
  auto& lane = is_command ? commands_ : (errand.reach == Reach::simulates ? simulation_ : queries_);
  if (lane.waiting >= most_waiting + (errand.reach == Reach::darkens ? room_for_stops : 0))
    return errand.on_refusal({refusals::overloaded, "too many requests are waiting for the daemon; try again"});

  ++lane.waiting;
  // The errand goes back to the loop with its result, so that what its callbacks hold is let go of there.
  lane.worker->run(
      [&lane, client = lane.client, errand = std::make_shared<Errand>(std::move(errand))]() mutable -> Task {
        auto result = run_errand(*errand, *client);
        return [&lane, result = std::move(result), errand = std::move(errand)] {
          --lane.waiting;
          result();
        };
      });
}

}  // namespace sterild::gateway
