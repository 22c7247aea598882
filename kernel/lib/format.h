// print(out, "{} is {:04x}", name, value), in the manner of std::format.
// A field is {} or {:[<|>][0][width][x|X|b]}. Text aligns left and numbers right unless told.
// {{ prints one brace; a closing brace needs no escape.
#pragma once

#include "kernel/lib/result.h"
#include "kernel/lib/string_view.h"

// Somewhere for text to go.
class Writer {
public:
    virtual void write(StringView text) = 0;
    void put(char c) { write({&c, 1}); }

protected:
    ~Writer() = default;
};

// One argument of print, with its type reduced to a tag so that formatting is not a template.
struct FormatArgument {
    enum class Kind : u8 { text, character, number, error };
    Kind kind = Kind::text;
    bool negative = false;
    u64 magnitude = 0;
    StringView text;

    FormatArgument() = default;
    FormatArgument(StringView value) : text(value) {}
    FormatArgument(const char* value) : text(value) {}
    FormatArgument(char value) : kind(Kind::character), magnitude(static_cast<u8>(value)) {}
    FormatArgument(const Error& error)
        : kind(Kind::error), magnitude(error.detail), text(error.cause) {}
    FormatArgument(u64 value) : kind(Kind::number), magnitude(value) {}
    FormatArgument(i64 value) : kind(Kind::number), negative(value < 0) {
        magnitude = negative ? 0 - static_cast<u64>(value) : static_cast<u64>(value);
    }
    FormatArgument(unsigned long value) : FormatArgument(static_cast<u64>(value)) {}
    FormatArgument(u32 value) : FormatArgument(static_cast<u64>(value)) {}
    FormatArgument(i32 value) : FormatArgument(static_cast<i64>(value)) {}
};

void print_arguments(Writer& out, StringView format, Span<const FormatArgument> arguments);

template <class T>
FormatArgument format_argument(const T& value) {
    if constexpr (requires { value.view(); })
        return value.view();
    else if constexpr (requires { value.bytes[0]; })
        return +value; // Le16 and its kin
    else
        return value;
}

template <class... Arguments>
void print(Writer& out, StringView format, const Arguments&... arguments) {
    const FormatArgument list[sizeof...(arguments) + 1] = {format_argument(arguments)...};
    print_arguments(out, format, {list, sizeof...(arguments)});
}

// Decimal, or hexadecimal as 0x1F or 1Fh.
Result<u64> parse_number(StringView text);
