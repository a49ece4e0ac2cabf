#include "common/follow/watch.h"

#include "common/base/status.h"

namespace enlist::follow {

absl::StatusOr<feed::Label> Watch::Peek(const std::stop_token& stop) {
  if (!unused_) {
    const std::stop_callback cancel(stop, [&] { stream_->Cancel(); });
    ASSIGN_OR_RETURN(unused_, stream_->Read());
  }
  return feed::LabelOf(*unused_);
}

absl::StatusOr<Watch::Update> Watch::Next(const std::stop_token& stop) {
  while (true) {
    ASSIGN_OR_RETURN(feed::Label label, Peek(stop));
    ASSIGN_OR_RETURN(std::shared_ptr<const Table> table,
                     assembler_.Add(*std::exchange(unused_, std::nullopt)));
    if (table != nullptr) return Update{std::move(table), std::move(label)};
  }
}

}  // namespace enlist::follow
