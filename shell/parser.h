// Splits a command line into words. Double quotes keep spaces, and inside them "" is one quote.
// A backslash is an ordinary character, because paths use it.
#pragma once

#include "shell/string_list.h"

namespace shell {

struct ParsedLine {
    StringList words;
    Vector<bool> is_pattern; // for each word: it has a wildcard outside quotes
    bool background = false; // the line ends with an & outside quotes
    bool open_quote = false;
    // For completion: where the word that reaches the end of the line starts. If the line ends
    // between words, this is its length.
    usize last_word_start = 0;
};

Result<ParsedLine> parse(StringView line);

} // namespace shell
