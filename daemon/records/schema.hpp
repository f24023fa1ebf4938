#pragma once

#include "daemon/records/database.hpp"

namespace sterild::records {

// The version of the schema, which is 0 for an empty database. Throws DatabaseError for one that is not sterild's.
[[nodiscard]] std::size_t schema_version(Database& database);
// The same, but it also throws for one from a later release.
[[nodiscard]] std::size_t known_schema_version(Database& database);

constexpr std::size_t first_sealed_schema = 5;

// Brings a database of any earlier release, or an empty one, up to date. One from a later release is left untouched.
// Throws DatabaseError.
void migrate(Database& database);

}  // namespace sterild::records
