// Decompression of zlib streams (RFC 1950 around RFC 1951), from memory to memory.
#pragma once

#include "kernel/lib/result.h"
#include "kernel/lib/span.h"

// Returns how many bytes it wrote. Fails if the stream is malformed, does not fit in `out`, or
// does not match its checksum. Bytes after the stream's end are ignored.
Result<usize> inflate_zlib(ConstBytes in, Bytes out);
