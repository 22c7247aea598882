#include "shell/script.h"

#include "kernel/lib/text_file.h"

namespace shell {

Result<StringList> read_script(StringView path, StringView directory) {
    TextFile text = TRY(TextFile::read(*TRY(fs::open(path, directory))));
    StringList lines;
    for (StringView line; text.next_line(line);)
        TRY(lines.push_back(line));
    return lines;
}

} // namespace shell
