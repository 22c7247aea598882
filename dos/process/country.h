// The one country that there is: the United States, with code page 437.
#pragma once

#include "dos/monitor/memory.h"

namespace dos {

// Programs are given pointers to these.
void write_country_tables(Memory& memory);

} // namespace dos
