#include "kernel/lib/owned.h"

void Shared::release() {
    if (--owners_ == 0)
        delete this;
}
