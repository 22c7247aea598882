// MSCDEX's command line. Every CD drive has a letter already, so all that it can do is move them.
#include "drivers/builtin.h"
#include "fs/cd_drive.h"
#include "shell/config_line.h"
#include "shell/load_driver.h"

namespace shell {
namespace {

using Letters = Text<'Z' - 'A' + 1>;

// An installed driver may have several subunits.
Result<Letters> letters_of_driver(StringView name) {
    Letters letters;
    for (char letter = 'A'; letter <= 'Z'; letter++)
        if (Result<Ref<fs::Drive>> drive = fs::drive(letter);
            drive && (*drive)->as_cd() != nullptr &&
            (*drive)->as_cd()->device().name().equals_ignoring_case(name))
            letters.put(letter);
    if (letters.empty())
        return Error{Errc::not_found, "no CD driver has that name; `devices` lists them"};
    return letters;
}

// Either all of them move, or none does.
Result<void> move_drives(Context& context, StringView letters, char first) {
    Vector<Ref<fs::Drive>> drives;
    for (usize i = 0; i < letters.size(); i++) {
        const char wanted = static_cast<char>(first + i);
        TRY(fs::check_letter(wanted));
        if (fs::drive(wanted) && !letters.contains(wanted))
            return fs::letter_in_use;
        TRY(drives.push_back(TRY(fs::drive(letters[i]))));
    }
    for (const char letter : letters)
        fs::release_letter(letter);
    for (usize i = 0; i < letters.size(); i++)
        CHECK(fs::assign_letter(static_cast<char>(first + i), drives[i]));

    if (const usize index = letters.find(context.directory.view()[0]); index != StringView::npos) {
        fs::PathText directory;
        print(directory, "{}{}", static_cast<char>(first + index),
              context.directory.view().substr(1));
        context.directory = directory;
    }
    return {};
}

} // namespace

Result<void> assign_cd_letters(Context& context, StringView switches) {
    Letters letters;
    StringView first;
    char first_letter = 0;
    bool kanji = false;
    for (StringView word, value; !(word = take_argument(switches)).empty();) {
        if (is_switch(word, 'D', value)) {
            const Letters its = TRY(context.about(word, letters_of_driver(value)));
            for (const char letter : its.view())
                if (!letters.view().contains(letter))
                    letters.put(letter);
        } else if (is_switch(word, 'L', value)) {
            first_letter = TRY(context.about(word, parse_letter(value)));
            first = word;
        } else if (is_switch(word, 'K', value)) {
            kanji = true;
        } else if (word.size() < 2 || !StringView("EMSV").contains(to_upper(word[1])) ||
                   !is_switch(word, to_upper(word[1]), value)) { // memory, sharing and verbosity
            return context.fail(word, {Errc::invalid_argument, "MSCDEX has no such switch"});
        }
    }
    if (letters.empty())
        return Error{Errc::invalid_argument, "MSCDEX needs /D: and a CD driver's name"};
    for (const char letter : letters.view())
        TRY(fs::drive(letter))->as_cd()->prefers_kanji |= kanji;
    return first.empty() ? Result<void>{}
                         : context.about(first, move_drives(context, letters, first_letter));
}

} // namespace shell
