// Visits everything below a directory, depth first, without recursion. Links are not followed.
#pragma once

#include "fs/path.h"

namespace fs {

// Directories this many levels down are still listed.
inline constexpr u32 max_walk_depth = 512;

class Visitor {
public:
    // `path` is relative to where the walk began and starts with '/'. `depth` is 0 for that
    // directory's own entries. An Error from here ends the walk.
    virtual Result<void> visit(const Entry& entry, StringView path, usize depth) = 0;
    // Something at or below `path` could not be listed. The walk goes on with the rest.
    virtual void damaged(StringView path, const Error& error) = 0;

protected:
    ~Visitor() = default;
};

// True for errors after which nothing else on the volume can be read either.
constexpr bool ends_walk(const Error& error) {
    return error.code == Errc::cancelled || error.code == Errc::disc_changed ||
           error.code == Errc::not_ready;
}

Result<void> walk(Volume& volume, const Node& directory, Visitor& visitor);

} // namespace fs
