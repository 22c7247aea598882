// Borrowed text, like std::string_view.
#pragma once

#include "kernel/lib/span.h"

constexpr bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
constexpr char to_upper(char c) {
    return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
}
constexpr bool is_letter(char c) {
    return to_upper(c) >= 'A' && to_upper(c) <= 'Z';
}
// 0 to 15, or -1 for anything but a hexadecimal digit.
constexpr int hex_digit_value(char c) {
    if (is_digit(c))
        return c - '0';
    return to_upper(c) >= 'A' && to_upper(c) <= 'F' ? to_upper(c) - 'A' + 10 : -1;
}

class StringView : public Span<const char> {
public:
    static constexpr usize npos = ~usize{0};

    constexpr StringView() = default;
    constexpr StringView(const char* text, usize size) : Span(text, size) {}
    constexpr StringView(const char* text) : Span(text, __builtin_strlen(text)) {}
    explicit StringView(ConstBytes bytes)
        : Span(reinterpret_cast<const char*>(bytes.data()), bytes.size()) {}

    ConstBytes bytes() const { return {reinterpret_cast<const u8*>(data()), size()}; }
    constexpr char back() const { return (*this)[size() - 1]; }

    constexpr StringView substr(usize offset, usize count = npos) const {
        CHECK(offset <= size());
        return {data() + offset, min(count, size() - offset)};
    }
    constexpr usize find(char wanted, usize from = 0) const {
        for (usize i = from; i < size(); i++)
            if (data()[i] == wanted)
                return i;
        return npos;
    }
    constexpr usize rfind(char wanted) const {
        for (usize i = size(); i > 0; i--)
            if (data()[i - 1] == wanted)
                return i - 1;
        return npos;
    }
    constexpr bool contains(char wanted) const { return find(wanted) != npos; }
    constexpr bool starts_with(StringView prefix) const {
        return substr(0, prefix.size()) == prefix;
    }
    constexpr bool ends_with(StringView suffix) const {
        return size() >= suffix.size() && substr(size() - suffix.size()) == suffix;
    }
    constexpr StringView trimmed() const {
        StringView text = *this;
        while (!text.empty() && is_blank(text[0]))
            text = text.substr(1);
        while (!text.empty() && is_blank(text.back()))
            text = text.substr(0, text.size() - 1);
        return text;
    }
    // ASCII letters only: for keywords. File names have fs::same_ignoring_case.
    constexpr bool equals_ignoring_case(StringView other) const {
        if (size() != other.size())
            return false;
        for (usize i = 0; i < size(); i++)
            if (to_upper(data()[i]) != to_upper(other.data()[i]))
                return false;
        return true;
    }

    friend constexpr bool operator==(StringView a, StringView b) {
        return a.size() == b.size() &&
               (a.empty() || __builtin_memcmp(a.data(), b.data(), a.size()) == 0);
    }

private:
    static constexpr bool is_blank(char c) { return c == ' ' || c == '\t'; }
};
