// The decompressor behind zisofs, judged by zlib.
#include "kernel/lib/inflate.h"
#include "tests/fuzz/fuzz.h"

#include <zlib.h>

void fuzz(ConstBytes input) {
    static u8 ours[32 * KiB];
    static u8 theirs[sizeof ours];
    uLongf size = sizeof theirs;
    const bool valid = uncompress(theirs, &size, input.data(), input.size()) == Z_OK;
    Result<usize> count = inflate_zlib(input, ours);
    if (valid)
        CHECK(count &&
              StringView(ConstBytes(ours, *count)) == StringView(ConstBytes(theirs, size)));
}
