// Libraries that go wrong as they load. They spell out the entry point, so as to get it wrong.
#include <cfenv>
#include <cstdlib>

#include "zmelt/plugin.hpp"

#define EXPORTED extern "C" __attribute__((visibility("default")))

#if defined(OTHER_ABI)
EXPORTED const int zmelt_abi_version = 999;
EXPORTED void zmelt_register(void* /*registry*/) { std::abort(); }
#elif !defined(NO_ENTRY_POINT)
EXPORTED const int zmelt_abi_version = zmelt::plugin_abi_version;
#endif

#if defined(MISSING_SYMBOL)
EXPORTED void never_defined();
EXPORTED void zmelt_register(void* /*registry*/) { never_defined(); }
#elif defined(FAILING_ENTRY_POINT)
EXPORTED void zmelt_register(void* /*registry*/) { throw 1; }
#elif defined(ODD_ROUNDING)
EXPORTED void zmelt_register(void* /*registry*/) {}

__attribute__((constructor)) static void change_mode() {
  std::fesetround(FE_UPWARD);
#if defined(__x86_64__)
  // Flush-to-zero and denormals-are-zero, as -ffast-math sets them.
  __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x8040U);
#endif
}
#endif
