// Commands that read whole files.
#include "kernel/lib/crc32.h"
#include "kernel/lib/sha256.h"
#include "kernel/lib/text_filter.h"
#include "shell/file_output.h"
#include "shell/file_reader.h"
#include "shell/read_list.h"
#include "shell/tree_walk.h"

namespace shell {
namespace {

using fs::Kind;

// Each is some milliseconds of work.
constexpr usize text_piece = 256;
constexpr usize checksum_piece = 64 * KiB;

template <class Checksum>
Result<u64> add_up(FileReader& reader, fs::Volume& volume, const fs::Entry& entry, Checksum& sum) {
    return reader.read(volume, entry, checksum_piece, [&](ConstBytes piece) { sum.update(piece); });
}

// The size of a whole tree is not known before it has been walked, but a volume's is.
void expect_tree(FileReader& reader, const fs::Location& top) {
    reader.expect(top.entry.name.empty() ? top.volume->size() : 0);
}

template <class Consume>
Result<void> read_stream(File& stream, Consume consume) {
    u8 piece[text_piece];
    u64 offset = 0;
    while (const usize count = TRY(stream.read_at(offset, piece))) {
        consume(ConstBytes(piece, count));
        offset += count;
        TRY(tasks::checkpoint());
    }
    return {};
}

// A file or device gets the bytes as they are. If that is the console, it escapes them itself.
Result<void> print_file(Context& context, FileReader& reader, File& file, StringView name) {
    TextFilter filter(context.out);
    const auto consume = [&](ConstBytes piece) {
        context.output != nullptr ? context.output->write_bytes(piece)
                                  : filter.write(StringView(piece));
    };
    const usize piece_size = context.output != nullptr ? FileReader::max_buffer_size : text_piece;
    Result<void> result;
    if (file.is_stream())
        result = read_stream(file, consume);
    else if (const Result<u64> size =
                 reader.read_part(file, name, 0, file.size(), piece_size, consume);
             !size)
        result = size.error();
    filter.finish();
    return result;
}

Result<void> cat(Context& context) {
    FileReader reader(context);
    if (context.arguments.empty() && !context.input)
        context.report("too few arguments; usage: cat FILE...");
    else if (context.arguments.empty())
        return print_file(context, reader, *context.input, "");
    for (const StringView path : context.arguments) {
        Result<Ref<File>> file = fs::open(path, context.directory);
        const Result<void> result = file ? print_file(context, reader, **file, path) : file.error();
        if (!result && result.error().code == Errc::cancelled)
            return result;
        if (!result)
            context.report(path, result.error());
    }
    return {};
}

Result<void> crc32(Context& context) {
    FileReader reader(context);
    return context.for_each_path([&](StringView path, const fs::Location& file) -> Result<void> {
        Crc32 crc;
        TRY(add_up(reader, *file.volume, file.entry, crc));
        print(context.out, "{:08x}  {}\n", crc.value(), path);
        return {};
    });
}

Result<void> sha256(Context& context) {
    FileReader reader(context);
    return context.for_each_path([&](StringView path, const fs::Location& file) -> Result<void> {
        Sha256 hash;
        TRY(add_up(reader, *file.volume, file.entry, hash));
        hash.finish(context.out);
        print(context.out, "  {}\n", path);
        return {};
    });
}

Result<void> print_manifest_line(Writer& out, FileReader& reader, fs::Volume& volume,
                                 const fs::Entry& entry, StringView path) {
    if (entry.node.kind == Kind::file) {
        Crc32 crc;
        const u64 size = TRY(add_up(reader, volume, entry, crc));
        print(out, "f {} {:08x} {}\n", size, crc.value(), path);
    } else if (entry.node.kind == Kind::link) {
        fs::PathText target;
        TRY(volume.read_link(entry.node, target));
        print(out, "l - - {} -> {}\n", path, target);
    } else {
        print(out, "{} - - {}\n", entry.node.kind == Kind::directory ? 'd' : 'o', path);
    }
    return {};
}

Result<void> manifest(Context& context) {
    FileReader reader(context);
    const auto list = [&](StringView, const fs::Location& top) {
        expect_tree(reader, top);
        return walk_below(context, top, "", [&](const fs::Entry& entry, StringView path, usize) {
            return print_manifest_line(context.out, reader, *top.volume, entry, path);
        });
    };
    if (context.arguments.size() == 1 && is_drive_name(context.arguments[0])) {
        // The whole disc, even while the current directory is somewhere on it.
        Text<3> root(context.arguments[0]);
        root.put('/');
        fs::Location top;
        TRY(context.about(context.arguments[0], fs::locate(root, context.directory, top)));
        return context.about(context.arguments[0], list(root, top));
    }
    return context.for_each_path(list);
}

Result<void> read_paths(Context& context, FileReader& reader, ReadTotals& totals) {
    const auto read_file = [&](fs::Volume& volume, const fs::Entry& entry) -> Result<void> {
        totals.bytes +=
            TRY(reader.read(volume, entry, FileReader::max_buffer_size, [](ConstBytes) {}));
        totals.files++;
        return {};
    };
    return context.for_each_path([&](StringView path, const fs::Location& top) {
        expect_tree(reader, top);
        if (top.entry.node.kind != Kind::directory)
            return read_file(*top.volume, top.entry);
        return walk_below(context, top, path, [&](const fs::Entry& entry, StringView, usize) {
            return entry.node.kind == Kind::file ? read_file(*top.volume, entry) : Result<void>{};
        });
    });
}

Result<void> read(Context& context) {
    FileReader reader(context);
    ReadTotals totals;
    const StringView first = context.arguments[0];
    // A file whose name really starts with @ wins.
    if (fs::Location list; context.arguments.size() == 1 && first.starts_with("@") &&
                           !fs::locate(first, context.directory, list)) {
        TRY(context.locate(first.substr(1), list));
        TRY(context.about(first, read_list(context, reader, list, totals)));
    } else {
        TRY(read_paths(context, reader, totals));
    }
    if (context.failed && totals.files == 0)
        return {};

    const Milliseconds time = reader.elapsed();
    print(context.out, "{} files, {} bytes in {} ms", totals.files, totals.bytes, time);
    if (time > 0) {
        context.out.write(", ");
        print_rate(context.out, totals.bytes, time);
    }
    context.out.put('\n');
    return {};
}

constexpr Command commands[] = {
    {"cat", "FILE...", "print files or devices", cat, 0, any_number,
     "Control characters and bytes that are not UTF-8 are shown as \\xNN, but\n"
     "after > every byte goes as it is.\n"},
    {"type", "FILE...", "the same as cat", cat, 0, any_number},
    {"crc32", "FILE...", "print each file's CRC-32", crc32, 1, any_number},
    {"sha256", "FILE...", "print each file's SHA-256", sha256, 1, any_number},
    {"manifest", "[DRIVE or DIRECTORY]", "list every entry with its size and CRC-32", manifest, 0,
     1,
     "Lines are `f SIZE CRC PATH`, `d - - PATH`, `l - - PATH -> TARGET` or, for\n"
     "anything else, `o - - PATH`.\n"},
    {"read", "PATH...|@LIST", "read files or whole trees, and time it", read, 1, any_number,
     "A line of LIST is a path, or a path, an offset and a length with tabs between.\n"},
};
const Family family{"Read", commands};

} // namespace
} // namespace shell
