#pragma once

#include "daemon/records/database.hpp"

// All the SQL that reads and writes records. Rows come out as the socket shows them.
namespace sterild::records {

// `row` has the columns of `cycles`, a `uid` for the user, and the `samples` that are new.
void save_cycle(Database& database, Json row);

// `event` has the columns of `events`, and a `uid`.
void save_event(Database& database, Json event);

// The `state` table, as an object.
[[nodiscard]] Json state_table(Database& database);

// Ends as interrupted, with the exposure last saved, any cycle whose key does not begin with `own_prefix`.
void close_abandoned_cycles(Database& database, const std::string& own_prefix);

// `filter` has `limit`, and may have `before`, `since`, `until` and `outcome`. Newest first.
[[nodiscard]] Json cycles_page(Database& database, Json filter);
[[nodiscard]] Json events_page(Database& database, Json filter);

// With its `samples`; or null.
[[nodiscard]] Json cycle_detail(Database& database, std::int64_t id);

// Lamp hours and peak irradiance, of the present lamp's measured cycles, thinned to a few hundred.
[[nodiscard]] Json lamp_decline(Database& database);

}  // namespace sterild::records
