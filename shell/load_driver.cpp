#include "shell/load_driver.h"

#include "dos/installed/install.h"
#include "drivers/character/standard.h"
#include "drivers/ide/controller.h"
#include "fs/attach.h"
#include "fs/cd_drive.h"
#include "fs/install.h"
#include "shell/config_line.h"

namespace shell {
namespace {

using DeviceName = Text<sizeof(DeviceHeader::name)>;

Result<DeviceName> cd_driver_name(Context& context, StringView typed, const Device* owner) {
    TRY(context.about(typed, fs::check_cd_driver_name(typed, owner)));
    DeviceName name;
    for (const char c : typed)
        name.put(to_upper(c));
    return name;
}

Error unknown_switch(Context& context, StringView word) {
    return context.fail(word, {Errc::invalid_argument, "no such switch; `device` lists them"});
}

// The drives made at boot come first in the chain, in channel order.
Result<cdrom::CdDevice*> ide_cd_driver(u64 number) {
    u64 drives = 0;
    for (const ide::Bay& bay : ide::bays())
        drives += bay.cd ? 1 : 0;
    if (number == 0 || number > drives)
        return Error{Errc::no_such_drive, "no such CD drive: this machine has {}",
                     static_cast<u32>(drives)};
    Device* device = &character::builtin_console();
    while (device->as_cd() == nullptr || --number > 0)
        device = device->next();
    return device->as_cd();
}

// These drivers run already, since CONFIG.SYS is read through them. So the line only adjusts one.
Result<void> set_up_ide_cd(Context& context, StringView arguments) {
    static u64 last_number = 0;
    u64 number = last_number + 1;
    StringView name, mode, value;
    bool named = false;
    for (StringView word; !(word = take_argument(arguments)).empty();) {
        if (is_switch(word, 'D', name))
            named = true;
        else if (is_switch(word, 'U', value))
            number = TRY(context.about(word, parse_number(value)));
        else if (word.equals_ignoring_case("/DMA") || word.equals_ignoring_case("/PIO"))
            mode = word;
        else
            return unknown_switch(context, word);
    }
    cdrom::CdDevice& device = *TRY(ide_cd_driver(number));
    last_number = number;
    if (named)
        device.rename(TRY(cd_driver_name(context, name, &device)));
    if (!mode.empty())
        TRY(context.about(mode, device.use_dma(mode.equals_ignoring_case("/DMA"))));
    return {};
}

Result<void> set_up_virtual_cd(Context& context, StringView arguments) {
    const StringView path = take_word(arguments);
    if (path.empty())
        return Error{Errc::invalid_argument, "VIRTCD needs the path of an image or a directory"};
    Result<char> letter = fs::free_letter(fs::first_cd_letter);
    DeviceName name;
    for (StringView word, value; !(word = take_argument(arguments)).empty();) {
        if (is_switch(word, 'D', value))
            name = TRY(cd_driver_name(context, value, nullptr));
        else if (is_switch(word, 'L', value))
            letter = TRY(context.about(word, parse_letter(value)));
        else
            return unknown_switch(context, word);
    }
    TRY(attach_path(context, TRY(letter), path));
    if (!name.empty())
        TRY(fs::drive(*letter))->as_cd()->device().rename(name);
    return {};
}

// These two need drive letters and files, which stand above what a BuiltinDriver may use.
constexpr struct {
    StringView name, usage, summary;
    Result<void> (*set_up)(Context& context, StringView arguments);
} cd_drivers[] = {
    {"ATAPICD", "[/D:NAME] [/DMA|/PIO] [/U:N]", "the next, or Nth, IDE CD drive", set_up_ide_cd},
    {"VIRTCD", "PATH [/D:NAME] [/L:LETTER]", "a virtual CD drive", set_up_virtual_cd},
};

} // namespace

Result<void> attach_path(Context& context, char letter, StringView path) {
    fs::Location source;
    TRY(context.locate(path, source));
    u32 line = 0;
    const Result<void> result = fs::attach(letter, source, line);
    fs::PathText subject(path);
    if (line != 0)
        print(subject, ": line {}", line);
    return context.about(subject, result);
}

Result<void> load_driver(Context& context, StringView line) {
    StringView arguments = line;
    const StringView path = take_word(arguments);
    if (path.empty())
        return Error{Errc::invalid_argument, "no driver is named"};

    // A file wins over a built-in driver of its name.
    if (path.contains('.')) {
        Result<Ref<File>> file = fs::open(path, context.directory);
        if (file)
            return context.about(
                path, dos::install_driver(*file, path, arguments.trimmed(), context.directory));
        if (file.error().code == Errc::cancelled || file.error().code == Errc::unreadable)
            return context.fail(path, file.error());
    }
    for (const auto& driver : cd_drivers)
        if (is_program(path, driver.name, ".SYS"))
            return driver.set_up(context, arguments);
    for (const BuiltinDriver* each = BuiltinDriver::first; each != nullptr; each = each->next)
        if (is_program(path, each->name, ".SYS"))
            return context.about(path, fs::install(TRY(each->make()), line));
    return context.fail(path, {Errc::not_found, "no such file or built-in driver"});
}

void list_drivers(Writer& out) {
    const auto show = [&](const auto& driver) {
        print(out, "{:8} {:30} {}\n", driver.name, driver.usage, driver.summary);
    };
    for (const auto& driver : cd_drivers)
        show(driver);
    for (const BuiltinDriver* each = BuiltinDriver::first; each != nullptr; each = each->next)
        show(*each);
}

} // namespace shell
