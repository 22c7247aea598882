#include "fs/iso9660/xa.h"

#include "fs/iso9660/describe.h"

namespace iso9660::xa {

void describe(const Record& record, Writer& out) {
    constexpr FlagName attributes[] = {{0x0800, "Form 1"},
                                       {0x1000, "Form 2"},
                                       {0x2000, "interleaved"},
                                       {0x4000, "audio track"},
                                       {0x8000, "directory"}};
    print(out, "XA: owner {}, group {}, file number {}, attributes {:04X}h", record.user,
          record.group, record.file_number, record.attributes);
    end_with_flags(out, record.attributes, attributes);
}

} // namespace iso9660::xa
