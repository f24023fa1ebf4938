#include "hal/memory.hpp"

#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <sstream>
#include <vector>

namespace sterild::hal {
namespace {

// A real-time thread's stack has another size, which is how lock_memory() tells the two apart.
constexpr std::size_t ordinary_stack_size = std::size_t{256} * 1024;

// The only libraries that the safety thread calls, but for std::generic_category(), which lock_memory() calls too.
constexpr std::array real_time_libraries{"/ld-", "/libatomic", "/libc.", "/libgcc", "/libgpiod"};

struct Mapping {
  void* begin = nullptr;
  std::size_t size = 0;
  std::string access;
  std::string name;
  bool has_private_pages = true;  // pages that differ from the file's, as relocated data do

  [[nodiscard]] bool is_of_other_library() const {
    const auto has = [this](const char* part) { return name.find(part) != std::string::npos; };
    return has("/lib") && has(".so") && std::ranges::none_of(real_time_libraries, has);
  }
  [[nodiscard]] bool is_ordinary_stack() const { return name.empty() && size == ordinary_stack_size; }
  [[nodiscard]] bool is_the_kernels() const { return name.starts_with("[v"); }
};

// Each mapping is a line that begins with its addresses, and then lines of figures, each with a name and a colon.
std::vector<Mapping> read_mappings() {
  std::vector<Mapping> mappings;
  std::ifstream list{"/proc/self/smaps"};
  for (std::string line, word; std::getline(list, line);) {
    std::istringstream words{line};
    if (line.find(' ') < line.find(':')) {
      auto& mapping = mappings.emplace_back();
      void* end = nullptr;
      (words >> mapping.begin).ignore() >> end >> mapping.access >> word >> word >> word >> std::ws;
      std::getline(words, mapping.name);
      mapping.size = static_cast<std::size_t>(static_cast<char*>(end) - static_cast<char*>(mapping.begin));
    } else if (line.starts_with("Anonymous:") && words >> word >> word) {
      mappings.back().has_private_pages = word != "0";
    }
  }
  return mappings;
}

std::error_code result_of(int returned) { return {returned == 0 ? 0 : errno, std::generic_category()}; }

}  // namespace

void reserve_little_memory() {
  constexpr int heap_headroom = 32 * 1024;  // each thread that allocates has a heap of its own
  ::mallopt(M_TOP_PAD, heap_headroom);      // NOLINT(concurrency-mt-unsafe): there is one thread

  pthread_attr_t attributes;
  ::pthread_attr_init(&attributes);
  ::pthread_attr_setstacksize(&attributes, ordinary_stack_size);
  ::pthread_setattr_default_np(&attributes);
  ::pthread_attr_destroy(&attributes);
}

std::error_code lock_memory() {
  const auto mappings = read_mappings();
  if (mappings.empty()) return result_of(::mlockall(MCL_CURRENT));

  // Loading the other libraries, and reading the settings, has touched much that will never be needed again. Pages that
  // equal the file's can be let go; one that is needed after all comes back from the page cache, and is locked then.
  for (const auto& mapping : mappings) {
    if (mapping.is_of_other_library() && mapping.access[1] != 'w' && !mapping.has_private_pages)
      ::madvise(mapping.begin, mapping.size, MADV_DONTNEED);
  }
  if (const auto refusal = result_of(::mlockall(MCL_CURRENT | MCL_ONFAULT))) return refusal;

  for (const auto& mapping : mappings) {
    if (mapping.access[0] != 'r' || mapping.is_the_kernels()) continue;
    if (mapping.is_of_other_library() || mapping.is_ordinary_stack()) continue;
    // Another thread may have freed a mapping since the list was read.
    const auto refusal = result_of(::mlock(mapping.begin, mapping.size));
    if (refusal && ::msync(mapping.begin, mapping.size, MS_ASYNC) == 0) return refusal;
  }
  return {};
}

}  // namespace sterild::hal
