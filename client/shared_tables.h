// The tables that a client holds: the newest, and any older one that a reader still has bytes of.
//
// The server's LiveTable would make an AMF's thread take a lock after an update, and perhaps free
// the old table. Here a reader only marks the table that it uses, as a hazard pointer does, and the
// thread that brings new tables frees the unmarked ones.
#pragma once

#include <algorithm>
#include <atomic>
#include <memory>
#include <vector>

#include "client/stripes.h"
#include "common/base/mutex.h"
#include "common/table/table.h"

namespace enlist::client {

class SharedTables {
 public:
  class Reader {
   public:
    explicit Reader(std::shared_ptr<SharedTables> shared) : shared_(std::move(shared)) {
      const MutexLock lock(shared_->mutex_);
      shared_->readers_.push_back(this);
    }
    ~Reader() {
      const MutexLock lock(shared_->mutex_);
      std::erase(shared_->readers_, this);
    }

    // Null before the first table. Valid until the next call.
    const Table* Get() {
      // A table is safe once it is seen to be the newest after it was marked.
      for (const Table* marked = marked_.load(std::memory_order_relaxed);;) {
        const Table* newest = shared_->newest_;
        if (newest == marked) [[likely]]
          return newest;
        marked_ = marked = newest;
      }
    }

   private:
    friend class SharedTables;
    const std::shared_ptr<SharedTables> shared_;
    std::atomic<const Table*> marked_ = nullptr;
  };

  // The same for one call, from any thread. It borrows a place for its mark, and so needs no setup.
  class ScopedReader {
   public:
    explicit ScopedReader(SharedTables& shared) : table_(shared.newest_) {
      if (table_ == nullptr) return;
      for (size_t place = OwnStripe();; place = (place + 1) % kStripes) {
        const Table* vacant = nullptr;
        marked_ = &shared.scoped_marks_[place].marked;
        if (marked_->compare_exchange_strong(vacant, table_)) break;
      }
      while (table_ != shared.newest_) *marked_ = table_ = shared.newest_;
    }
    ScopedReader(const ScopedReader&) = delete;
    ~ScopedReader() {
      if (marked_ != nullptr) marked_->store(nullptr, std::memory_order_release);
    }

    // Null before the first table.
    const Table* table() const { return table_; }

   private:
    const Table* table_;
    std::atomic<const Table*>* marked_ = nullptr;
  };

  // For one thread only. Putting the newest table again just frees what readers have left since.
  void Put(std::shared_ptr<const Table> table) {
    if (table.get() != newest_) newest_ = tables_.emplace_back(std::move(table)).get();
    std::vector<const Table*> used = {newest_};
    {
      const MutexLock lock(mutex_);
      for (const Reader* reader : readers_) used.push_back(reader->marked_);
    }
    for (const Place& place : scoped_marks_) used.push_back(place.marked);
    std::erase_if(tables_,
                  [&](const auto& kept) { return std::ranges::count(used, kept.get()) == 0; });
  }

  // No thread would renew the table, and one that is gone may have held the lock.
  void AbandonAfterFork() {
    newest_ = nullptr;
    std::construct_at(&mutex_);
  }

 private:
  struct alignas(kCacheLine) Place {
    std::atomic<const Table*> marked = nullptr;
  };

  std::array<Place, kStripes> scoped_marks_;
  std::atomic<const Table*> newest_ = nullptr;
  std::vector<std::shared_ptr<const Table>> tables_;
  Mutex mutex_;
  std::vector<const Reader*> readers_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace enlist::client
