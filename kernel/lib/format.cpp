#include "kernel/lib/format.h"

namespace {

struct Field {
    char align = 0;
    char fill = ' ';
    usize width = 0;
    u32 base = 10;
    const char* digits = "0123456789abcdef";
};

Field parse_field(StringView spec) {
    Field field;
    for (char c : spec) {
        if (c == '<' || c == '>')
            field.align = c;
        else if (c == '0' && field.width == 0)
            field.fill = '0';
        else if (is_digit(c))
            field.width = field.width * 10 + (c - '0');
        else if (c == 'b')
            field.base = 2;
        else if (c == 'x' || c == 'X')
            field.base = 16;
        if (c == 'X')
            field.digits = "0123456789ABCDEF";
    }
    return field;
}

void write_padded(Writer& out, StringView text, const Field& field, char default_align) {
    usize columns = 0;
    for (char c : text)
        columns += (c & 0xC0) == 0x80 ? 0 : 1; // UTF-8 continuation bytes take no column
    const bool left = (field.align != 0 ? field.align : default_align) == '<';
    if (left)
        out.write(text);
    for (; columns < field.width; columns++)
        out.put(field.fill);
    if (!left)
        out.write(text);
}

void write_number(Writer& out, const FormatArgument& number, const Field& field) {
    char text[65];
    usize start = sizeof text;
    u64 rest = number.magnitude;
    do {
        text[--start] = field.digits[rest % field.base];
        rest /= field.base;
    } while (rest != 0);
    if (number.negative)
        text[--start] = '-';
    write_padded(out, {text + start, sizeof text - start}, field, '>');
}

void write_argument(Writer& out, const FormatArgument& argument, const Field& field) {
    const char character = static_cast<char>(argument.magnitude);
    switch (argument.kind) {
    case FormatArgument::Kind::text:
        return write_padded(out, argument.text, field, '<');
    case FormatArgument::Kind::character:
        return write_padded(out, {&character, 1}, field, '<');
    case FormatArgument::Kind::number:
        return write_number(out, argument, field);
    case FormatArgument::Kind::error:
        return print(out, argument.text, argument.magnitude);
    }
}

} // namespace

void print_arguments(Writer& out, StringView format, Span<const FormatArgument> arguments) {
    usize used = 0;
    while (true) {
        const usize open = format.find('{');
        out.write(format.substr(0, open));
        if (open == StringView::npos)
            return;
        if (format.substr(open).starts_with("{{")) {
            out.put('{');
            format = format.substr(open + 2);
            continue;
        }
        const usize close = format.find('}', open);
        CHECK(close != StringView::npos);
        write_argument(out, arguments[used++], parse_field(format.substr(open, close - open)));
        format = format.substr(close + 1);
    }
}

Result<u64> parse_number(StringView text) {
    constexpr Error not_a_number{Errc::invalid_argument, "not a number"};
    u32 base = 16;
    if (text.starts_with("0x") || text.starts_with("0X"))
        text = text.substr(2);
    else if (text.ends_with("h") || text.ends_with("H"))
        text = text.substr(0, text.size() - 1);
    else
        base = 10;
    if (text.empty())
        return not_a_number;

    u64 value = 0;
    for (char c : text) {
        const auto digit = static_cast<u32>(hex_digit_value(c));
        if (digit >= base)
            return not_a_number;
        if (__builtin_mul_overflow(value, base, &value) ||
            __builtin_add_overflow(value, digit, &value))
            return Error{Errc::invalid_argument, "number too large"};
    }
    return value;
}
