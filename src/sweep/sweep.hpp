#pragma once

#include <cstdint>
#include <functional>

#include "sweep/folder.hpp"
#include "sweep/pool.hpp"
#include "sweep/share.hpp"
#include "sweep/study.hpp"

namespace furca::sweep {

/// How far one share has come.
struct ShareProgress {
  Share share;
  std::int64_t sets = 0;
  std::int64_t resumed = 0;  ///< sets that an earlier run did
  Tally done;                ///< with those
};

/// Called at the start of each share, and several times a second. False stops the work.
using Observer = std::function<bool(const ShareProgress&)>;

/// Computes what `folder` lacks of the part of `process`, which is one of its shares if there are
/// as many processes as when the sweep started. Otherwise the shares are dealt among the processes.
/// False if the work was stopped. Throws JournalBusy only after the other shares are done.
bool compute_shares(const Study& study, const Folder& folder, Share process,
                    const Resources& resources, const Observer& observer);

}  // namespace furca::sweep
