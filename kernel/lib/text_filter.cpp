#include "kernel/lib/text_filter.h"

#include "kernel/lib/utf8.h"

void TextFilter::write(StringView text) {
    while (!held_.empty() && !text.empty()) {
        held_.put(text[0]);
        text = text.substr(1);
        held_.assign(pass(held_, false));
    }
    held_.write(pass(text, false));
}

void TextFilter::finish() {
    held_.assign(pass(held_, true));
}

// Returns the tail that cannot be judged without the bytes that follow it.
StringView TextFilter::pass(StringView text, bool at_end) {
    usize safe = 0;
    while (safe < text.size()) {
        const StringView rest = text.substr(safe);
        const usize needed = rest[0] == '\r' ? 2 : utf8::sequence_length(rest[0]);
        if (rest.size() < needed && !at_end)
            break;
        const utf8::Decoded next = utf8::decode(rest);
        if ((next.valid && !utf8::is_control(next.code_point)) || rest[0] == '\n' ||
            rest[0] == '\t' || rest.starts_with("\r\n")) {
            safe += next.length;
            continue;
        }
        out_.write(text.substr(0, replace(safe, 0U)));
        print(out_, "\\x{:02x}", u32{static_cast<u8>(rest[0])});
        text = rest.substr(1);
    }
    out_.write(text.substr(0, safe));
    return text.substr(safe);
}
