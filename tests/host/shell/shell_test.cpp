// The shell's parts that need no disc: parser, wildcards, text filter and line editor.
#include "kernel/lib/text_filter.h"
#include "shell/line_editor.h"
#include "shell/parser.h"
#include "shell/wildcard.h"
#include "tests/host/shell/screen.h"

#include <fnmatch.h>
#include <gtest/gtest.h>
#include <random>

using namespace shell;
using host::to_string;
using host::to_view;
using Words = std::vector<std::string>;
using Event = LineEditor::Event;

namespace {

Words words_of(StringView line) {
    const ParsedLine parsed = parse(line).take();
    Words words;
    for (usize i = 0; i < parsed.words.size(); i++)
        words.push_back(to_string(parsed.words[i]));
    return words;
}

const std::string up = "\x1b[A", down = "\x1b[B", right = "\x1b[C", left = "\x1b[D";
const std::string home = "\x1b[H", end = "\x1b[F", erase = "\x1b[3~";

struct Editor : testing::Test {
    Editor() { prompt(); }
    void prompt() {
        screen.write(console::clear_screen);
        screen.write("D:\\> ");
        editor.begin(prompt_width);
        screen.sent.text.clear();
    }
    Event type(const std::string& keys) {
        Event event = Event::none;
        for (const char key : keys)
            event = editor.feed(key);
        return event;
    }
    std::string line_after(const std::string& keys) {
        prompt();
        type(keys);
        return to_string(editor.line());
    }

    static constexpr usize prompt_width = 5;
    Screen screen;
    LineEditor editor{screen};
};

} // namespace

TEST(Parser, SplitsAtSpacesOutsideQuotes) {
    EXPECT_EQ(words_of("  cat  a\\b "), (Words{"cat", "a\\b"}));
    EXPECT_EQ(words_of(R"(cat "a b"/c "" "d\" "say ""hi""")"),
              (Words{"cat", "a b/c", "", "d\\", "say \"hi\""}));
    EXPECT_EQ(words_of("   "), Words{});
    EXPECT_TRUE(parse("cat \"a b")->open_quote);
}

TEST(Parser, OnlyAFinalBareAmpersandMakesAJob) {
    for (const char* line : {"read x &", "read x& "}) {
        EXPECT_TRUE(parse(line)->background);
        EXPECT_EQ(words_of(line), (Words{"read", "x"}));
    }
    EXPECT_FALSE(parse("cat r&b \"x&\"")->background);
    EXPECT_EQ(words_of("cat r&b \"x&\""), (Words{"cat", "r&b", "x&"}));
}

TEST(Parser, QuotesTurnWildcardsOff) {
    const ParsedLine line = parse(R"(a* "a*" "a b"/? a)").take();
    EXPECT_EQ(std::vector<bool>(line.is_pattern.begin(), line.is_pattern.end()),
              (std::vector<bool>{true, false, true, false}));
}

TEST(Wildcard, AgreesWithFnmatch) {
    const Words atoms = {"a", "B", "*", "*", "?", "[ab]", "[!a]", "[a-c]", "[]a]", "[a-]", "-"};
    std::mt19937 random(1); // NOLINT: the same cases on every run
    for (int round = 0; round < 20'000; round++) {
        std::string pattern;
        std::string name;
        for (usize count = random() % 6; count > 0; count--)
            pattern += atoms[random() % atoms.size()];
        for (usize count = random() % 6; count > 0; count--)
            name += "aAbcd]-"[random() % 7];
        ASSERT_EQ(matches(to_view(pattern), to_view(name)),
                  fnmatch(pattern.c_str(), name.c_str(), FNM_CASEFOLD) == 0)
            << pattern << " against " << name;
    }
}

TEST(Wildcard, CharactersBracketsAndDosHabits) {
    EXPECT_TRUE(matches("caf?", "café"));
    EXPECT_TRUE(matches("*É", "café"));
    EXPECT_TRUE(matches("a[*", "a[1"));
    EXPECT_TRUE(matches("*.*", "README"));
    EXPECT_FALSE(matches("*a*a*a*a*a*a*a*a*a*a*a*a*b", to_view(std::string(1000, 'a'))));
}

TEST(TextFilter, EscapesTheSameWhereverTheInputIsSplit) {
    const StringView input = "a\tb\r\né😀\x1b[2J\r\r\n\xc2\x9b\xff\xe2\x82z\xe2\r\n\x7f\n\xf0\x9f";
    for (usize piece = 1; piece <= input.size(); piece++) {
        host::StringWriter out;
        TextFilter filter(out);
        for (usize at = 0; at < input.size(); at += piece)
            filter.write(input.substr(at, piece));
        filter.finish();
        EXPECT_EQ(out.text, "a\tb\r\né😀\\x1b[2J\\x0d\r\n\\xc2\\x9b\\xff\\xe2\\x82z\\xe2\r\n\\x7f\n"
                            "\\xf0\\x9f")
            << piece;
    }
}

TEST_F(Editor, TypingAtTheEndEchoesOnlyTheCharacters) {
    for (const usize length : {1, 74, 75, 76, 155, 5000}) {
        prompt();
        const std::string line = std::string(length - 1, 'x') + "é";
        EXPECT_EQ(type(line + "\r"), Event::entered);
        EXPECT_EQ(screen.sent.text, line + "\n");
        EXPECT_EQ(to_string(editor.line()), line);
    }
}

TEST_F(Editor, EditingKeys) {
    EXPECT_EQ(line_after("aé日\x7f\bb"), "ab");
    EXPECT_EQ(line_after("bc\x1b[1~a\x1bOFd"), "abcd");
    EXPECT_EQ(line_after("one two  \x17"), "one ");
    EXPECT_EQ(line_after("abcd" + left + "\x0b" + left + "\x15"), "c");
    EXPECT_EQ(line_after("ab\x01\x04\x05z"), "bz");
    EXPECT_EQ(line_after("a\x1b[15~\x07\x1b"
                         "b"),
              "ab");
    EXPECT_EQ(type("\x03"), Event::abandoned);
}

TEST_F(Editor, HistorySkipsRepeatsAndKeepsTheDraft) {
    for (const char* line : {"one\r", "two\r", "two\r", " \r"})
        line_after(line);
    EXPECT_EQ(line_after(up + up), "one");
    EXPECT_EQ(line_after(up + up + up + down), "two");
    EXPECT_EQ(line_after("draft" + up + down + down), "draft");
    EXPECT_EQ(screen.text(0), "D:\\> draft");
}

TEST_F(Editor, HistoryForgetsTheOldest) {
    std::string all_the_way_up;
    for (usize i = 0; i < LineEditor::max_history + 3; i++) {
        line_after(std::to_string(i) + "\r");
        all_the_way_up += up;
    }
    EXPECT_EQ(line_after(all_the_way_up), "3");
}

TEST_F(Editor, ALineThatLostCharactersIsRefused) {
    const std::string longest(LineEditor::max_length, 'x');
    EXPECT_EQ(type(longest + "\r"), Event::entered);
    prompt();
    EXPECT_EQ(type(longest + "yz\b\r"), Event::too_long);
    prompt();
    EXPECT_EQ(type(longest + "y\x15ls\r"), Event::entered);
}

TEST_F(Editor, TheScreenFollowsRandomEditsAcrossRows) {
    std::mt19937 random(2); // NOLINT: the same cases on every run
    std::string model;
    usize cursor = 0;
    for (int round = 0; round < 4000; round++) {
        const usize choice = random() % (model.size() < 150 ? 14 : 9);
        if (choice == 0) {
            type(left);
            cursor -= cursor > 0 ? 1 : 0;
        } else if (choice == 1) {
            type(right);
            cursor = min(cursor + 1, model.size());
        } else if (choice == 2) {
            cursor = random() % 2 == 0 ? 0 : model.size();
            type(cursor == 0 ? home : end);
        } else if (choice == 3) {
            type(erase);
            model.erase(cursor, 1);
        } else if (choice <= 5) {
            type("\b");
            if (cursor > 0)
                model.erase(--cursor, 1);
        } else {
            const std::string letter(1, static_cast<char>('a' + random() % 26));
            type(letter);
            model.insert(cursor++, letter);
        }
        ASSERT_EQ(to_string(editor.line()), model);
        ASSERT_EQ(screen.text(0, 8), model.empty() ? "D:\\>" : "D:\\> " + model) << round;
        const usize expected = prompt_width + cursor;
        const bool may_wait_to_wrap = cursor == model.size() && expected % console::columns == 0;
        ASSERT_TRUE(screen.cursor() == expected ||
                    (may_wait_to_wrap && screen.cursor() == expected - 1))
            << round;
    }
}
