#pragma once

#include <filesystem>

namespace sterild::cli {

// Throws Failure if the file is one that a daemon keeps in its state directory. Writing over it would lose the records,
// or a latched fault.
void refuse_a_daemons_own_file(const std::filesystem::path& file);

}  // namespace sterild::cli
