// A small text file as people save it, read line by line: UTF-8 or UTF-16 in either byte order,
// with or without a byte-order mark; CR, LF or CR LF; perhaps a Ctrl-Z at the end.
#pragma once

#include "kernel/lib/file.h"
#include "kernel/lib/string_view.h"
#include "kernel/lib/vector.h"

class TextFile {
public:
    static constexpr u32 max_size = 256 * KiB;

    // UTF-16 becomes UTF-8. Other bytes stay as they are, since nothing marks a code page.
    static Result<TextFile> read(File& file, u32 size_limit = max_size);

    // Gives the next line without its end, or false if there is none. It lasts as long as this.
    bool next_line(StringView& line);
    u32 line_number() const { return line_number_; } // of the last line given, from 1

private:
    Vector<u8> text_;
    usize position_ = 0;
    u32 line_number_ = 0;
};
