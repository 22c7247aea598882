// zisofs: a file compressed in blocks, each a zlib stream of its own, behind a table that makes
// seeking possible. A Rock Ridge ZF entry marks it. Version 2 has 64-bit sizes.
#pragma once

#include "fs/iso9660/susp.h"
#include "kernel/lib/file.h"
#include "kernel/lib/format.h"

namespace iso9660::zisofs {

Result<u64> expanded_size(const susp::Entry& marker);
Result<Ref<File>> open(const Ref<File>& stored, const susp::Entry& marker);
void describe(const susp::Entry& marker, Writer& out);

} // namespace iso9660::zisofs
