#include "dos/files/line_editor.h"

#include "dos/computer.h"

namespace dos {
namespace {

constexpr u8 extended_key = 0x00, escape = 0x1B, rub_out = 0x7F;
constexpr u8 left_arrow = 0x4B, f6 = 0x40; // scan codes
constexpr u8 max_reads_past_end = 16;

class LineEditor {
public:
    LineEditor(Computer& pc, OpenFile& input, OpenFile& echo, Bytes line)
        : pc_(pc), input_(input), echo_(echo), line_(line) {}

    Result<usize> run() {
        for (u8 key = 0;;) {
            if (!TRY(input_.read_byte(pc_, key))) {
                if (length_ == 0)
                    TRY(append(TRY(read_past_end(pc_))));
                break;
            }
            pc_.files.reads_past_end = 0;
            // In a file, LF alone ends a line too, but not as the second half of CR LF.
            const bool follows_return = replace(input_.after_return, key == '\r');
            if (key == '\r' || (key == '\n' && !follows_return))
                break;
            TRY(obey(key));
        }
        TRY(show("\r"));
        return length_;
    }

private:
    static bool is_shown_with_caret(u8 byte) { return byte < ' ' && byte != '\t'; }

    Result<void> obey(u8 key) {
        switch (key) {
        case '\n':
            return {};
        case '\b':
        case rub_out:
            return erase();
        case escape:
            while (length_ > 0)
                TRY(erase());
            return {};
        case extended_key:
            TRY(input_.read_byte(pc_, key));
            if (key == f6)
                return append(OpenFile::end_of_text);
            return key == left_arrow ? erase() : Result<void>{};
        default:
            return append(key);
        }
    }

    Result<void> append(u8 byte) {
        if (length_ == line_.size())
            return show("\a");
        line_[length_++] = byte;
        const char with_caret[] = {'^', static_cast<char>(byte + '@')};
        return show(is_shown_with_caret(byte) ? StringView(with_caret, sizeof with_caret)
                                              : StringView(bytes_of(byte)));
    }

    Result<void> erase() {
        if (length_ == 0)
            return {};
        return show(is_shown_with_caret(line_[--length_]) ? "\b\b  \b\b" : "\b \b");
    }

    Result<void> show(StringView text) {
        TRY(echo_.write(pc_, text.bytes()));
        return {};
    }

    Computer& pc_;
    OpenFile& input_;
    OpenFile& echo_;
    Bytes line_;
    usize length_ = 0;
};

} // namespace

Result<usize> edit_line(Computer& pc, OpenFile& input, OpenFile& echo, Bytes line) {
    return LineEditor(pc, input, echo, line).run();
}

Result<u8> read_past_end(Computer& pc) {
    if (++pc.files.reads_past_end > max_reads_past_end)
        return pc.fault("the program keeps reading past the end of its input");
    return OpenFile::end_of_text;
}

} // namespace dos
