#include "shell/script.h"

#include "dos/bios/code_page.h"
#include "kernel/lib/text_file.h"
#include "shell/config_line.h"

namespace shell {
namespace {

bool is_utf8(StringView text) {
    for (; !text.empty(); utf8::take(text))
        if (!utf8::decode(text).valid)
            return false;
    return true;
}

Result<StringList> from_dos_text(const StringList& recorded) {
    StringList lines;
    for (usize i = 0; i < recorded.size(); i++) {
        TRY(lines.push_back(""));
        for (const u8& byte : recorded[i].bytes()) {
            Text<4> character;
            dos::write_as_utf8(character, {&byte, 1});
            TRY(lines.extend_last(character));
        }
    }
    return lines;
}

} // namespace

Result<StringList> read_script(StringView path, StringView directory) {
    TextFile text = TRY(TextFile::read(*TRY(fs::open(path, directory))));
    StringList lines;
    bool all_utf8 = true;
    for (StringView line; text.next_line(line);) {
        TRY(lines.push_back(line));
        all_utf8 &= is_remark(line) || is_utf8(line);
    }
    if (!all_utf8)
        return from_dos_text(lines);
    return lines;
}

} // namespace shell
