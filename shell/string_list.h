// A growing list of strings, packed end to end on the heap.
#pragma once

#include "kernel/lib/string_view.h"
#include "kernel/lib/vector.h"

namespace shell {

class StringList {
public:
    usize size() const { return ends_.size(); }
    bool empty() const { return ends_.empty(); }
    // Good until the list next grows.
    StringView operator[](usize index) const {
        const usize start = index == 0 ? 0 : ends_[index - 1];
        return {text_.begin() + start, ends_[index] - start};
    }
    StringView back() const { return (*this)[size() - 1]; }

    Result<void> push_back(StringView text) {
        TRY(ends_.push_back(text_.size()));
        return extend_last(text);
    }
    Result<void> extend_last(StringView more) {
        for (const char c : more)
            TRY(text_.push_back(c));
        ends_.back() = text_.size();
        return {};
    }

private:
    Vector<char> text_;
    Vector<usize> ends_;
};

} // namespace shell
