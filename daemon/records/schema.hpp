#pragma once

#include "daemon/records/database.hpp"

namespace sterild::records {

// Brings a database of any earlier release, or an empty one, up to date. One from a later release is left untouched.
// Throws DatabaseError.
void migrate(Database& database);

}  // namespace sterild::records
