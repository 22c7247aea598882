// The check that a volume passes before it is first changed. On a damaged one, freeing a chain or
// taking a "free" cluster could destroy a file that can still be read.
#pragma once

#include "fs/fat/table.h"

namespace fat {

// Fails with Errc::damaged unless every entry has a sound chain of its own, long enough for its
// size, and every directory knows itself and its parent. Leaked clusters are no damage.
Result<void> audit(Medium& medium, Table& table);

} // namespace fat
