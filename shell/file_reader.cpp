#include "shell/file_reader.h"

#include "kernel/memory.h"

namespace shell {
namespace {

// Takes no more than an eighth of what is free, which leaves room for the cache and other jobs.
Result<void> allocate(Vector<u8>& buffer) {
    const u64 fair_share = u64{memory::usage().free_pages} * memory::page_size / 8;
    for (usize size = FileReader::max_buffer_size; size > memory::page_size; size /= 2)
        if (size <= fair_share && buffer.resize(size))
            return {};
    return buffer.resize(memory::page_size);
}

} // namespace

Result<ConstBytes> FileReader::fill(File& file, u64 offset, u64 wanted) {
    if (buffer_.empty())
        TRY(allocate(buffer_));
    const usize count =
        TRY(file.read_at(offset, buffer_.span().first(min<u64>(wanted, buffer_.size()))));
    if (count == 0)
        return file_ends_early;
    context_.bytes_read += count;
    return ConstBytes(buffer_.span().first(count));
}

void FileReader::show_progress(StringView name, u64 offset, u64 size) {
    if (expected_.total != 0)
        progress_.update(name, context_.bytes_read - expected_.start, expected_.total);
    else
        progress_.update(name, offset, size);
}

} // namespace shell
