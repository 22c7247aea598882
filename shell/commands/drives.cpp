// Which drives there are, and how they are used.
#include "drivers/ide/controller.h"
#include "fs/block_drive.h"
#include "shell/cd_argument.h"

namespace shell {

namespace {

void print_contents(Writer& out, fs::Drive& drive) {
    Result<Ref<fs::Volume>> volume = drive.volume();
    if (!volume)
        return print(out, "    {}\n", volume.error());
    const fs::Volume& mounted = **volume;
    print(out, "    \"{}\", {}, {} KiB\n", mounted.label(), mounted.format(), mounted.size() / KiB);
    if (!mounted.warning().empty())
        print(out, "    warning: {}\n", mounted.warning());
}

void print_unused_bay(Writer& out, const ide::Bay& bay) {
    using enum ide::Identity::Kind;
    const ide::Identity::Kind kind = bay.identity.kind;
    if (kind == nothing || kind == cd || bay.disk)
        return;
    print(out, "--  {} {}: ", bay.channel->registers().address().name, name_of(bay.position));
    if (kind == unresponsive)
        out.write("a drive that stays busy\n");
    else
        print(out, "{}, {}\n", bay.identity.model,
              kind == disk ? "a hard disk with no LBA, or with long sectors" : "not a CD drive");
}

Result<void> drives(Context& context) {
    bool any_cd = false;
    for (char letter = 'A'; letter <= 'Z'; letter++) {
        Result<Ref<fs::Drive>> drive = fs::drive(letter);
        if (!drive)
            continue;
        any_cd |= (*drive)->as_cd() != nullptr;
        print(context.out, "{}:  ", letter);
        (*drive)->describe(context.out);
        context.out.put('\n');
        print_contents(context.out, **drive);
        TRY(tasks::checkpoint());
    }
    for (const ide::Bay& bay : ide::bays())
        print_unused_bay(context.out, bay);
    if (!any_cd)
        print(context.out, "No CD drive: {}.\n", ide::why_no_cd_drive());
    return {};
}

Result<void> mode(Context& context) {
    const Ref<fs::Drive> drive = TRY(take_drive(context));
    Device& device =
        drive->as_cd() != nullptr ? drive->as_cd()->device() : drive->as_block()->device();
    for (const StringView word : context.arguments) {
        const bool dma = word.equals_ignoring_case("dma");
        if (!dma && !word.equals_ignoring_case("pio"))
            return context.fail(word, {Errc::invalid_argument, "the modes are dma and pio"});
        TRY(device.use_dma(dma));
    }
    drive->describe(context.out);
    context.out.put('\n');
    return {};
}

Result<void> apply_mount_option(StringView word, fs::CdDrive::Choice& choice) {
    constexpr struct {
        StringView name;
        iso9660::Tree tree;
    } trees[] = {{"best", iso9660::Tree::best},
                 {"rockridge", iso9660::Tree::rock_ridge},
                 {"joliet", iso9660::Tree::joliet},
                 {"primary", iso9660::Tree::primary},
                 {"enhanced", iso9660::Tree::enhanced}};
    for (const auto& each : trees) {
        if (word.equals_ignoring_case(each.name)) {
            choice.tree = each.tree;
            return {};
        }
    }
    constexpr StringView session = "session=";
    if (!word.substr(0, session.size()).equals_ignoring_case(session))
        return Error{
            Errc::invalid_argument,
            "the options are best, rockridge, joliet, primary, enhanced and session=SECTOR"};
    const StringView value = word.substr(session.size());
    if (value.equals_ignoring_case("last")) {
        choice.session_start = fs::CdDrive::Choice::last_session;
        return {};
    }
    const u64 sector = TRY(parse_number(value));
    if (sector >= fs::CdDrive::Choice::last_session)
        return Error{Errc::invalid_argument, "no disc has such a sector"};
    choice.session_start = sector;
    return {};
}

Result<void> mount(Context& context) {
    const Ref<fs::CdDrive> drive = TRY(take_cd_drive(context));
    TRY(drive->disc()); // a new disc clears the old one's choice
    fs::CdDrive::Choice choice = drive->choice();
    for (const StringView word : context.arguments)
        TRY(context.about(word, apply_mount_option(word, choice)));
    TRY(drive->remount(choice));
    print_contents(context.out, *drive);
    return {};
}

constexpr Command commands[] = {
    {"drives", "", "list the drives and what is in them", drives},
    {"mode", "[DRIVE:] [dma|pio]", "show or choose how a drive moves data", mode, 0, 2},
    {"mount", "[DRIVE:] [TREE] [session=N]", "choose a disc's names or session", mount, 0, 3,
     "TREE is best, rockridge, joliet, primary or enhanced (ISO 9660:1999).\n"
     "N is the sector where a session starts, or \"last\". The choice ends when the\n"
     "disc is changed.\n"},
};
const Family family{"Drives", commands};

} // namespace

} // namespace shell
