#pragma once

#include <cstddef>
#include <functional>

namespace furca::search {

/// The number of threads that Options::threads stands for: with 0, one for each core that the
/// calling thread may run on.
std::size_t thread_count(int threads);

/// Calls `task(k)` for each k below `count`, on up to `threads` threads, or alone if the system
/// refuses one. The calling thread takes the first. It asks `proceed` between its own tasks and
/// while it waits for the others, and tasks that have not begun are skipped once that says no.
void for_each_in_parallel(std::size_t count, int threads,
                          const std::function<void(std::size_t)>& task,
                          const std::function<bool()>& proceed);

}  // namespace furca::search
