#include "shell/config.h"

#include "fs/block_drive.h"
#include "fs/drives.h"
#include "kernel/task.h"
#include "shell/batch.h"
#include "shell/config_line.h"
#include "shell/load_driver.h"
#include "shell/script.h"

namespace shell {
namespace {

using ShortPath = Text<32>;

// Cancels the task if a drive keeps it waiting, far sooner than the driver would give up.
class [[nodiscard]] Impatience : Pinned {
public:
    static constexpr Milliseconds limit = 3000;

    Impatience() { timer_.start(limit); }
    ~Impatience() {
        timer_.stop();
        if (ran_out_)
            tasks::clear_cancel();
    }
    bool ran_out() const { return ran_out_; }

private:
    void run_out() {
        ran_out_ = true;
        tasks::cancel(task_);
    }

    tasks::Id task_ = tasks::current();
    bool ran_out_ = false;
    Timer timer_{call<&Impatience::run_out>, this};
};

ShortPath path_on(char letter, StringView name) {
    ShortPath path;
    print(path, "{}:\\{}", letter, name);
    return path;
}

[[gnu::noinline]] bool holds(Context& context, char letter, StringView name) {
    const ShortPath path = path_on(letter, name);
    const Impatience impatience;
    fs::Location found;
    const bool located = static_cast<bool>(fs::locate(path, "", found));
    if (!located && impatience.ran_out())
        context.report(path, {Errc::not_ready, "not looked for: the drive did not answer in {} s",
                              Impatience::limit / 1000});
    return located;
}

// The BIOS does not say which drive it booted from, but only our own disc holds the kernel.
Ref<fs::Drive> find_boot_disc(Context& context, char likeliest) {
    const auto is_boot_disc = [&](char letter) {
        Result<Ref<fs::Drive>> drive = fs::drive(letter);
        return drive && (*drive)->as_cd() != nullptr && holds(context, letter, "boot\\pitland.bin");
    };
    if (is_boot_disc(likeliest))
        return *fs::drive(likeliest);
    for (char letter = fs::first_cd_letter; letter <= 'Z'; letter++)
        if (letter != likeliest && is_boot_disc(letter))
            return *fs::drive(letter);
    return {};
}

Result<void> install_program(Context& context, StringView line) {
    const StringView program = take_word(line);
    if (!is_program(program, "MSCDEX", ".EXE"))
        return context.fail(program, {Errc::unsupported, "INSTALL= knows only MSCDEX"});
    return assign_cd_letters(context, line);
}

Result<void> add_device(Context& context, StringView line) {
    StringView rest = line;
    if (is_program(take_word(rest), "MSCDEX", ".EXE"))
        return assign_cd_letters(context, rest);
    return load_driver(context, line);
}

// A second number asks for look-ahead buffers, which the drivers arrange for themselves.
Result<void> set_buffers(Context& context, StringView value) {
    return context.about("BUFFERS", [&]() -> Result<void> {
        return fs::set_buffer_count(TRY(parse_number(value.substr(0, value.find(',')).trimmed())));
    }());
}

Result<void> set_last_drive(Context& context, StringView value) {
    fs::set_last_letter(TRY(context.about("LASTDRIVE", parse_letter(value))));
    return {};
}

constexpr struct {
    StringView name;
    Result<void> (*obey)(Context& context, StringView value);
} settings[] = {
    {"DEVICE", add_device},        {"DEVICEHIGH", add_device},
    {"INSTALL", install_program},  {"INSTALLHIGH", install_program},
    {"BUFFERS", set_buffers},      {"BUFFERSHIGH", set_buffers},
    {"LASTDRIVE", set_last_drive}, {"LASTDRIVEHIGH", set_last_drive},
};

Result<void> obey_line(Context& context, const ConfigLine& line, bool& in_menu) {
    if (line.kind == ConfigLine::Kind::section) {
        in_menu = !line.name.equals_ignoring_case("COMMON");
        if (in_menu)
            return context.fail(line.name,
                                {Errc::unsupported, "there is no menu, so this block is skipped"});
    }
    if (line.kind != ConfigLine::Kind::setting || in_menu)
        return {};
    if (is_program(line.name, "MSCDEX", ".EXE"))
        return assign_cd_letters(context, line.value);
    for (const auto& setting : settings)
        if (line.name.equals_ignoring_case(setting.name))
            return setting.obey(context, line.value);
    return context.fail(line.name, {Errc::unsupported, "not a setting here; the line is ignored"});
}

Result<void> obey_config(Context& context, StringView path) {
    const StringList lines = TRY(context.about(path, read_script(path, "")));
    bool in_menu = false;
    for (usize i = 0; i < lines.size(); i++) {
        TRY(tasks::checkpoint());
        as_script_line(context, path, i,
                       [&] { return obey_line(context, parse_config_line(lines[i]), in_menu); });
    }
    return {};
}

// While one lives, paths with no letter start from the root of the file's own drive.
class [[nodiscard]] Visit : Pinned {
public:
    Visit(Context& context, char letter) : context_(context) {
        if (Result<Ref<fs::Drive>> drive = fs::drive(context.directory.view()[0]))
            home_ = *drive;
        go_to(letter);
    }
    ~Visit() { go_to(home_ ? fs::letter_of(*home_) : fs::first_cd_letter); }

private:
    void go_to(char letter) {
        context_.directory.clear();
        print(context_.directory, "{}:/", letter);
    }

    Context& context_;
    Ref<fs::Drive> home_;
};

} // namespace

void obey_startup_files(Context& context, char likeliest_boot_drive) {
    // Asked now, so that neither a RAM disk nor a CD drive can become C: and then be obeyed.
    constexpr char hard_disk = 'C';
    const bool disk_has_config = holds(context, hard_disk, "CONFIG.SYS");
    const bool disk_has_batch = holds(context, hard_disk, "AUTOEXEC.BAT");
    Ref<fs::Drive> boot_disc;
    if (!disk_has_config || !disk_has_batch)
        boot_disc = find_boot_disc(context, likeliest_boot_drive);
    const auto letter_with = [&](StringView name, bool on_disk) -> char {
        if (on_disk)
            return hard_disk;
        const char letter = boot_disc ? fs::letter_of(*boot_disc) : '\0';
        return letter != 0 && holds(context, letter, name) ? letter : '\0';
    };

    Result<void> result;
    if (const char letter = letter_with("CONFIG.SYS", disk_has_config)) {
        const Visit visit(context, letter);
        result = obey_config(context, path_on(letter, "CONFIG.SYS"));
    }
    if (const char letter = tasks::cancelled() ? '\0' : letter_with("AUTOEXEC.BAT", disk_has_batch))
        result = run_batch(context, path_on(letter, "AUTOEXEC.BAT"));
    if (!result)
        context.report("", result.error());
}

} // namespace shell
