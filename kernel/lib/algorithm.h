// Sorting and searching, like their namesakes in <algorithm>.
#pragma once

#include "kernel/lib/span.h"

// Heapsort: it needs no memory and no recursion, and no input makes it slow.
template <class T, class Less>
void sort(Span<T> items, Less less) {
    const auto exchange = [&](usize a, usize b) { items[b] = replace(items[a], moved(items[b])); };
    const auto sift_down = [&](usize parent, usize end) {
        for (usize child = 2 * parent + 1; child < end; parent = replace(child, 2 * child + 1)) {
            if (child + 1 < end && less(items[child], items[child + 1]))
                child++;
            if (!less(items[parent], items[child]))
                return;
            exchange(parent, child);
        }
    };
    for (usize parent = items.size() / 2; parent > 0; parent--)
        sift_down(parent - 1, items.size());
    for (usize end = items.size(); end > 1; end--) {
        exchange(0, end - 1);
        sift_down(0, end - 1);
    }
}

// How many of the indices below `count` pass a test that, once failed, fails for all later ones.
template <class Test>
usize partition_point(usize count, Test passes) {
    usize low = 0;
    for (usize high = count; low < high;) {
        const usize middle = low + (high - low) / 2;
        if (passes(middle))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
