#include "shell/terminal.h"

#include "drivers/character/standard.h"
#include "drivers/console/console.h"

namespace shell {
namespace {

using character::current_console;

Result<char> read_from(Device& device) {
    char byte = 0;
    if (TRY(character::transfer(device, RequestCode::input, bytes_of(byte))) == 0)
        return Error{Errc::not_ready, "the console has no more input"};
    return byte;
}

} // namespace

void Terminal::write(StringView text) {
    if (text.empty())
        return;
    if (!character::write_all(*current_console(DeviceHeader::is_standard_output), text.bytes()))
        console::output().write(text);
    mid_line_ = text.back() != '\n';
}

// Others write to the console too, such as `copy FILE CON`.
void Terminal::start_line() {
    if (mid_line_ || !console::at_line_start())
        put('\n');
}

void Terminal::set_colour(StringView shade) {
    console::screen().write(shade);
}

void Terminal::mark(StringView word) {
    constexpr StringView record_separator = "\x1e";
    if (!mark_token.view().empty())
        print(console::serial(), "{}{} {}{}", record_separator, mark_token, word, record_separator);
}

Result<char> Terminal::read() {
    const Result<char> byte = read_from(*current_console(DeviceHeader::is_standard_input));
    return byte || tasks::cancelled() ? byte : read_from(character::builtin_console());
}

bool Terminal::input_waiting() {
    character::Peek peek;
    return current_console(DeviceHeader::is_standard_input)->call(peek.header) &&
           !peek.header.status.busy();
}

} // namespace shell
