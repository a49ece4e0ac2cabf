#include "tests/client/allocations.h"

#include <cstdlib>
#include <new>

namespace {
thread_local int operations = 0;
}  // namespace

int enlist::testing::HeapOperations() { return operations; }

#pragma GCC visibility push(default)
#ifdef __SANITIZE_ADDRESS__  // It has operators of its own, which call these.
extern "C" void __sanitizer_malloc_hook(const volatile void*, size_t) { ++operations; }
extern "C" void __sanitizer_free_hook(const volatile void*) { ++operations; }
#else
void* operator new(size_t size) {
  ++operations;
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept {
  ++operations;
  std::free(memory);
}
void operator delete(void* memory, size_t /*size*/) noexcept { operator delete(memory); }
#endif
#pragma GCC visibility pop
