// Finds the files that a CUE sheet names. Sheets get moved, renamed and mastered onto discs, so the
// name on a FILE line is seldom exact.
#pragma once

#include "drivers/virtual_cd/image.h"
#include "fs/path.h"

namespace fs {

class SheetFolder final : public virtual_cd::FileResolver {
public:
    explicit SheetFolder(const Location& sheet);

    Result<Ref<File>> open(StringView name, bool only_file) override;

private:
    Result<Ref<File>> open_named(StringView name);
    Result<Ref<File>> open_mastered(StringView name);
    Result<Ref<File>> open_below(StringView name);
    template <class Test>
    Result<void> find_only(Test is_wanted, Location& found);
    Result<Ref<File>> open_namesake(StringView extension);

    StringView folder_;
    StringView sheet_name_;
};

// From the last full stop on; empty if there is none.
StringView extension_of(StringView name);

} // namespace fs
