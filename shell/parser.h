// Splits a command line into words. Double quotes keep spaces, and inside them "" is one quote.
// A backslash is an ordinary character, because paths use it.
#pragma once

#include "shell/string_list.h"

namespace shell {

enum class Redirect : u8 { input, output, append };

struct ParsedLine {
    StringList words;
    Vector<bool> is_pattern;    // for each word: it has a wildcard outside quotes
    StringList targets;         // the word after each <, > and >>; empty if there is none
    Vector<Redirect> redirects; // for each target
    Vector<char> tail;          // all after the first word as it was typed, less redirections and &
    bool background = false;    // the line ends with an & outside quotes
    bool has_pipe = false;      // a word is just |, outside quotes
    bool open_quote = false;
    // For completion: where the word that reaches the end of the line starts. If the line ends
    // between words, this is its length.
    usize last_word_start = 0;
    bool ends_in_target = false;
};

// Takes any line, finished or not.
Result<ParsedLine> parse(StringView line);
// Fails unless the line can be run.
Result<void> check_finished(const ParsedLine& line);

} // namespace shell
