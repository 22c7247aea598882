// CHECK is for our own bugs. A fault of the disc, the drive or the user is an Error instead.
#pragma once

[[noreturn]] void check_failed(const char* condition, const char* file, int line);

#define CHECK(condition)                                                                           \
    (__builtin_expect(!!(condition), 1) ? void() : check_failed(#condition, __FILE__, __LINE__))
