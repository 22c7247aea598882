// What the compiler expects a C library to provide, even in a freestanding program.
#include "kernel/panic.h"

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" {

void* memcpy(void* to, const void* from, usize size) {
    auto* place = static_cast<volatile u32*>(to); // volatile, or this loop becomes a call to memcpy
    const auto* source = static_cast<const u32*>(from);
    // An emulator goes round a REP instruction once for each word; straight code is twice as fast.
    constexpr usize words_at_once = 16;
    for (; size >= 4 * words_at_once; size -= 4 * words_at_once) {
#pragma GCC unroll 16
        for (usize i = 0; i < words_at_once; i++)
            place[i] = source[i];
        place += words_at_once;
        source += words_at_once;
    }
    usize words = size / 4;
    usize rest = size % 4;
    asm volatile("rep movsl" : "+D"(place), "+S"(source), "+c"(words) : : "memory");
    asm volatile("rep movsb" : "+D"(place), "+S"(source), "+c"(rest) : : "memory");
    return to;
}

void* memmove(void* to, const void* from, usize size) {
    if (reinterpret_cast<usize>(to) - reinterpret_cast<usize>(from) >= size)
        return memcpy(to, from, size); // which copies upward
    u8* last_to = static_cast<u8*>(to) + size - 1;
    const u8* last_from = static_cast<const u8*>(from) + size - 1;
    asm volatile("std; rep movsb; cld" : "+D"(last_to), "+S"(last_from), "+c"(size) : : "memory");
    return to;
}

void* memset(void* to, int value, usize size) {
    void* place = to;
    usize words = size / 4;
    usize rest = size % 4;
    const u32 pattern = static_cast<u8>(value) * 0x01010101U;
    asm volatile("rep stosl" : "+D"(place), "+c"(words) : "a"(pattern) : "memory");
    asm volatile("rep stosb" : "+D"(place), "+c"(rest) : "a"(pattern) : "memory");
    return to;
}

int memcmp(const void* first, const void* second, usize size) {
    const auto* a = static_cast<const u8*>(first);
    const auto* b = static_cast<const u8*>(second);
    for (usize i = 0; i < size; i++)
        if (a[i] != b[i])
            return a[i] - b[i];
    return 0;
}

usize strlen(const char* text) {
    usize size = 0;
    while (text[size] != 0)
        size++;
    return size;
}

void __cxa_pure_virtual() {
    panic("call to a pure virtual function");
}

// The kernel never exits, so the destructors of globals never run.
void* __dso_handle;
int __cxa_atexit(void (* /*destructor*/)(void*), void* /*object*/, void* /*library*/) {
    return 0;
}

} // extern "C"
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
