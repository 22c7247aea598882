#include "shell/read_list.h"

#include "fs/walk.h"
#include "kernel/lib/text_file.h"

namespace shell {

namespace {

constexpr u32 max_list_size = 16 * MiB;

class ListFollower {
public:
    ListFollower(FileReader& reader, StringView directory, ReadTotals& totals)
        : reader_(reader), directory_(directory), totals_(totals) {}

    Result<void> follow(StringView line) {
        const StringView path = take_field(line);
        const bool whole = line.empty();
        if (whole || !file_ || path != open_path_) {
            file_ = {};
            file_ = TRY(fs::open(path, directory_));
            open_path_ = path;
            totals_.files++;
        }
        const u64 start = whole ? 0 : TRY(parse_number(take_field(line)));
        const u64 length = whole ? file_->size() : TRY(parse_number(line));
        totals_.bytes += TRY(reader_.read_part(*file_, path, start, length,
                                               FileReader::max_buffer_size, [](ConstBytes) {}));
        return {};
    }

private:
    static StringView take_field(StringView& line) {
        const StringView field = line.substr(0, line.find('\t'));
        line = line.substr(min(line.size(), field.size() + 1));
        return field;
    }

    FileReader& reader_;
    StringView directory_;
    ReadTotals& totals_;
    Ref<File> file_;
    StringView open_path_;
};

} // namespace

Result<void> read_list(Context& context, FileReader& reader, const fs::Location& list,
                       ReadTotals& totals) {
    const Ref<File> file = TRY(fs::open(*list.volume, list.entry.node));
    TextFile lines = TRY(TextFile::read(*file, max_list_size));
    ListFollower follower(reader, list.path.view().substr(0, list.path.view().rfind('/') + 1),
                          totals);
    for (StringView line; lines.next_line(line);) {
        const Result<void> result = line.empty() ? Result<void>() : follower.follow(line);
        if (!result && fs::ends_walk(result.error()))
            return result;
        if (!result) {
            Text<32> where;
            print(where, "line {}", lines.line_number());
            context.report(where, result.error());
        }
    }
    return {};
}

} // namespace shell
