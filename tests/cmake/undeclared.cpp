// The linker would find this header's library through the one that is declared, but the build
// refuses.
#include "text/fields.hpp"
