// What the trace keeps of a request, which will be long gone when somebody reads the trace.
#pragma once

#include "drivers/device.h"

struct Queued {
    char device[8];  // its name; zeros for a block device
    u8 request[27];  // as much of it as its length byte claims
    u8 control_code; // of a CD-ROM IOCTL
    bool is_for_a_cd;
};

void trace_strategy(Device& device, RequestHeader& request, const char* source = __builtin_FILE());
