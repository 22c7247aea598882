// The shell's own input and output, which are requests to whichever device is CON at present.
// Should an installed CON fail, the built-in one steps in, so that the shell is never cut off.
#pragma once

#include "shell/command.h"

namespace shell {

class Terminal final : public Output {
public:
    void write(StringView text) override;
    void start_line() override;
    // Straight to the screen: no device could keep them off COM1.
    void set_colour(StringView shade) override;
    // Straight to COM1, and only while there is a token.
    void mark(StringView word) override;

    // Sleeps until a byte is typed. Fails after a cancel.
    static Result<char> read();
    static bool input_waiting();

    static constexpr usize max_token = 32;
    Text<max_token> mark_token;

private:
    bool mid_line_ = false;
};

inline Terminal terminal;

} // namespace shell
