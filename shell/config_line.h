// The syntax of lines in CONFIG.SYS and batch files. Nothing here has any effect.
#pragma once

#include "kernel/lib/format.h"

namespace shell {

struct ConfigLine {
    enum class Kind : u8 { nothing, section, setting };
    Kind kind = Kind::nothing;
    StringView name;  // "DEVICE", or what stands between a section's brackets
    StringView value; // after the '=', which may be left out as in DOS
};

ConfigLine parse_config_line(StringView line);

// Takes the next word off `text`, with no quotes if it has them. Empty at the end.
StringView take_word(StringView& text);
// Blank, or REM and anything at all.
bool is_remark(StringView line);
// There is no upper memory to load into, so LH and LOADHIGH change nothing.
StringView without_load_high(StringView line);
// True if `path` ends in the name `program`, with or without its extension.
bool is_program(StringView path, StringView program, StringView extension);
bool is_batch_file(StringView path);
bool is_dos_program(StringView path);
// For "/D:NAME" and the letter 'D', sets `value` to "NAME". "/D" alone has an empty value.
bool is_switch(StringView word, char letter, StringView& value);
// "R" or "R:", in either case.
Result<char> parse_letter(StringView text);

// Replaces %0 to %9 with `parameters`, and %% with one %.
void substitute(Writer& out, StringView line, Span<const StringView> parameters);

} // namespace shell
