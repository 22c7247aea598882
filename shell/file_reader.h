// The one loop by which commands read files: File::read_at into a buffer, from start to end.
#pragma once

#include "kernel/lib/vector.h"
#include "kernel/task.h"
#include "shell/progress.h"

namespace shell {

// Make one for a command, not for each file: it holds the buffer and the progress bar.
class FileReader {
public:
    static constexpr usize max_buffer_size = MiB;

    explicit FileReader(Context& context) : context_(context), progress_(context) {}

    // Makes the bar measure the next `total` bytes, rather than each file. 0 undoes that.
    void expect(u64 total) { expected_ = {context_.bytes_read, total}; }
    Milliseconds elapsed() const { return progress_.elapsed(); }

    // Hands the contents to consume(ConstBytes) in order, and returns their size. Between pieces,
    // other tasks get a turn and Ctrl-C is noticed, so a slow consumer asks for small ones.
    template <class Consume>
    Result<u64> read(fs::Volume& volume, const fs::Entry& entry, usize piece_size,
                     Consume consume) {
        const Ref<File> file = TRY(fs::open(volume, entry.node));
        return read_part(*file, entry.name, 0, file->size(), piece_size, consume);
    }

    // The same for `length` bytes from `start` on, or as many of them as the file has.
    // A consumer that returns a Result ends the reading with an Error.
    template <class Consume>
    Result<u64> read_part(File& file, StringView name, u64 start, u64 length, usize piece_size,
                          Consume consume) {
        length = min(length, file.size() - min(start, file.size()));
        u64 done = 0;
        while (done < length) {
            for (ConstBytes rest = TRY(fill(file, start + done, length - done)); !rest.empty();) {
                const ConstBytes piece = rest.first(min(rest.size(), piece_size));
                if constexpr (requires { consume(piece).error(); })
                    TRY(consume(piece));
                else
                    consume(piece);
                rest = rest.subspan(piece.size());
                done += piece.size();
                TRY(tasks::checkpoint());
            }
            show_progress(name, done, length);
        }
        return done;
    }

private:
    Result<ConstBytes> fill(File& file, u64 offset, u64 wanted);
    void show_progress(StringView name, u64 offset, u64 size);

    Context& context_;
    Progress progress_;
    Vector<u8> buffer_;
    struct {
        u64 start = 0;
        u64 total = 0;
    } expected_;
};

} // namespace shell
