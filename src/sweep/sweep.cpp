#include "sweep/sweep.hpp"

#include <exception>

namespace furca::sweep {
namespace {

bool compute_share(const Study& study, const Folder& folder, Share share,
                   const Resources& resources, const Observer& observer) {
  Journal journal = folder.journal(share.index, Journal::Access::extend);
  const Tally earlier = journal.tally();
  journal.trim();
  ShareProgress progress{share, share.size(study.sets().size()), earlier.total(), earlier};
  if (!observer(progress)) return false;

  const Batch batch{
      .first = progress.resumed,
      .end = progress.sets,
      .compute = [&](std::int64_t position) { return study.compute(share.set_at(position)); },
      .fail = [&](std::int64_t position,
                  std::string_view cause) { return study.failure(share.set_at(position), cause); },
      .deliver =
          [&](const Record& record) {
            journal.append(record);
            progress.done.add(record.status);
          },
      .proceed = [&] { return observer(progress); },
  };
  const bool is_complete = run_in_workers(batch, resources);
  journal.save();
  return is_complete;
}

}  // namespace

bool compute_shares(const Study& study, const Folder& folder, Share process,
                    const Resources& resources, const Observer& observer) {
  std::exception_ptr busy;
  for (int index = process.index; index < folder.manifest().shares; index += process.count) {
    try {
      if (!compute_share(study, folder, folder.share(index), resources, observer)) return false;
    } catch (const JournalBusy&) {
      // One task of a job array may be submitted again while the others still run.
      busy = std::current_exception();
    }
  }
  if (busy) std::rethrow_exception(busy);
  return true;
}

}  // namespace furca::sweep
