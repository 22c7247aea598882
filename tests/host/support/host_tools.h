// Runs the host's own programs, which are the tests' independent judges.
#pragma once

#include "kernel/lib/types.h"

#include <gtest/gtest.h>

#include <cstdio>
#include <set>
#include <string>

namespace host {

using Lines = std::multiset<std::string>;

inline std::string output_of(const std::string& command) {
    FILE* pipe = popen(command.c_str(), "r");
    std::string all;
    char piece[65536];
    while (const usize count = fread(piece, 1, sizeof piece, pipe))
        all.append(piece, count);
    EXPECT_EQ(pclose(pipe), 0) << command;
    return all;
}

inline Lines lines_of(const std::string& text) {
    Lines lines;
    for (usize at = 0, end = 0; (end = text.find('\n', at)) != std::string::npos; at = end + 1)
        lines.insert(text.substr(at, end - at));
    return lines;
}

} // namespace host
