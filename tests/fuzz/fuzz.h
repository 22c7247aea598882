// What the fuzz targets share.
#pragma once

#include "kernel/lib/utf8.h"
#include "tests/host/support/host_kernel.h"

// Each target defines this.
void fuzz(ConstBytes input);

// NOLINTNEXTLINE(misc-definitions-in-headers): one file includes this in each program
extern "C" int LLVMFuzzerTestOneInput(const u8* data, usize size) {
    fuzz({data, size});
    return 0;
}

// Valid UTF-8 that a terminal would only show, apart from the `allowed` controls.
inline void check_safe(StringView text, StringView allowed = "") {
    while (!text.empty()) {
        const utf8::Decoded character = utf8::decode(text);
        CHECK(character.valid);
        CHECK(!utf8::is_control(character.code_point) || allowed.contains(text[0]));
        text = text.substr(character.length);
    }
}
