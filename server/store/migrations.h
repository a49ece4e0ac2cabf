#pragma once

#include <span>

namespace enlist::store {

// The files of db/migrations, in order. CMake compiles them in.
std::span<const char* const> Migrations();

}  // namespace enlist::store
