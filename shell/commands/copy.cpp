// Commands that bring data onto a disk.
#include "shell/cd_argument.h"
#include "shell/copy/copier.h"
#include "shell/copy/disc_files.h"
#include "shell/parser.h"

namespace shell {
namespace {

Result<void> copy(Context& context) {
    const Box<Copier> copier = TRY(make_box<Copier>(context));
    // Counted as typed, or `copy *.txt` would write its first match over its second.
    if (TRY(parse(context.tail)).words.size() == 1)
        return copier->copy(context.arguments, ".");
    const usize last = context.arguments.size() - 1;
    return copier->copy(context.arguments.first(last), context.arguments[last]);
}

Result<void> rip(Context& context) {
    const Ref<fs::CdDrive> drive = TRY(take_cd_drive(context));
    const Span<const StringView> arguments = context.arguments;
    if (arguments.empty() || arguments.size() > 2)
        return Error{Errc::invalid_argument, "usage: rip [DRIVE:] [TRACK] FILE"};
    cdrom::TableOfContents contents;
    TRY(cdrom::read_contents(drive->device(), contents));

    Text<32> what("the disc");
    Ref<File> source;
    if (arguments.size() == 2) {
        const u64 number = TRY(context.number(0, 0));
        what.clear();
        print(what, "track {}", number);
        source = TRY(context.about(what, track_as_wave(drive->device(), contents, number)));
    } else {
        source = TRY(disc_as_iso(*drive, contents));
    }
    return TRY(make_box<Copier>(context))->save(*source, what, arguments[arguments.size() - 1]);
}

constexpr Command commands[] = {
    {"copy", "FROM... [TO]", "copy files and whole directories", copy, 1, any_number,
     "If TO is a directory, the copies go into it; otherwise TO is the new name.\n"
     "With one FROM and no TO, they go into the current directory.\n"
     "A drive's root or `.` stands for its contents: `copy E: C:`.\n"
     "Either side may be a device, such as CON or PRN. Older files are replaced.\n"},
    {"rip", "[DRIVE:] [TRACK] FILE", "save an audio track as WAV, or a data disc as ISO", rip, 1,
     3},
};
const Family family{"Copy and organise", commands};

} // namespace
} // namespace shell
