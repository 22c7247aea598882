// What DOS programs find when they start: the version, and the programs that have stayed resident.
#include "dos/process/resident.h"
#include "dos/process/versions.h"
#include "fs/names.h"
#include "kernel/lib/vector.h"
#include "shell/command.h"

namespace shell {
namespace {

// "3.3" is 3.30, as people have always written it.
Result<u16> parse_version(StringView text) {
    const StringView minor = text.substr(min<usize>(text.size(), 2));
    if (minor.empty() || minor.size() > 2 || !StringView("123456789").contains(text[0]) ||
        text[1] != '.' || !is_digit(minor[0]) || !is_digit(minor.back()))
        return Error{Errc::invalid_argument, "not a version from 1.00 to 9.99"};
    const int hundredths = (minor[0] - '0') * 10 + (minor.size() == 2 ? minor[1] - '0' : 0);
    return (text[0] - '0') | hundredths << 8;
}

Result<void> setver(Context& context) {
    const Span<const StringView> words = context.arguments;
    if (words.empty()) {
        for (const dos::VersionRule& rule : dos::version_rules())
            print(context.out, "{:12}  {}.{:02}\n", rule.program, rule.version & 0xFF,
                  rule.version >> 8);
        return {};
    }
    const StringView program = words.size() == 2 ? words[0] : dos::VersionRule::any_program;
    const StringView text = words[words.size() - 1];
    const u16 version =
        text.equals_ignoring_case("/D") ? 0 : TRY(context.about(text, parse_version(text)));
    return context.about(program, dos::set_version(program, version));
}

Result<void> resident(Context& context) {
    if (!context.arguments.empty()) {
        if (!context.arguments[0].equals_ignoring_case("clear"))
            return context.fail(context.arguments[0], {Errc::invalid_argument, "not `clear`"});
        dos::remove_residents();
        return {};
    }
    // Printing may sleep, and a job may replace the image meanwhile.
    Vector<dos::Block> blocks;
    Result<void> listed;
    if (dos::Memory* image = dos::resident_image())
        TRY(dos::Arena(*image).for_each([&](const dos::Block& block) {
            if (listed && !block.is_free())
                listed = blocks.push_back(block);
        }));
    for (const dos::Block& block : blocks) {
        const StringView name{ConstBytes(block.name)};
        print(context.out, "{:04X} {:6} bytes, owner {:04X} ", block.segment,
              block.paragraphs * dos::paragraph_size, block.owner);
        fs::write_safe(context.out, name.substr(0, name.find('\0')));
        context.out.put('\n');
    }
    return listed;
}

constexpr Command commands[] = {
    {"setver", "[[PROGRAM] VERSION|/D]", "tell DOS programs another version", setver, 0, 2,
     "PROGRAM is an 8.3 name; without it, the version is for all the others.\n"
     "/D goes back to 5.00. Alone, it lists what has been set.\n",
     true},
    {"resident", "[clear]", "list or remove resident DOS programs", resident, 0, 1},
};
const Family family{"DOS", commands};

} // namespace
} // namespace shell
