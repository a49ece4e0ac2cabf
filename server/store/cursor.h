// A query's rows, fetched a bounded number at a time, so that no statement is long.
#pragma once

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/store/connection.h"

namespace enlist::store {

class Cursor {
 public:
  // `number` is one that no other cursor of the transaction has.
  Cursor(Connection& connection, int number, const std::string& sql,
         const std::vector<std::string>& parameters)
      : connection_(connection), name_(absl::StrCat("rows_", number)) {
    connection_.Run(absl::StrCat("DECLARE ", name_, " NO SCROLL CURSOR FOR ", sql), parameters);
  }

  // Null at the end.
  const Row* Peek() {
    if (next_ == rows_.size() && !is_last_) {
      rows_ = connection_.Run(absl::StrCat("FETCH ", kRowsAtOnce, " FROM ", name_));
      is_last_ = rows_.size() < kRowsAtOnce;
      next_ = 0;
    }
    return next_ < rows_.size() ? &rows_[next_] : nullptr;
  }
  void Pop() { ++next_; }

 private:
  static constexpr size_t kRowsAtOnce = 1000;

  Connection& connection_;
  const std::string name_;
  Rows rows_;
  size_t next_ = 0;
  bool is_last_ = false;
};

}  // namespace enlist::store
