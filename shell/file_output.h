// Where a command's output goes after > or >>.
#pragma once

#include "kernel/lib/vector.h"
#include "shell/command.h"

namespace shell {

class FileOutput final : public Output, Pinned {
public:
    // Writes from the file's end on.
    explicit FileOutput(Ref<File> file) : file_(moved(file)), start_(file_->size()) {}

    // Text: its lines end with CR LF, as DOS and printers expect.
    void write(StringView text) override;
    void start_line() override;
    // Anything else. A Writer cannot fail, so the first failure cancels the task instead.
    void write_bytes(ConstBytes bytes);

    // For a DOS program, which writes to the file itself between these two.
    Ref<File> lend();
    void take_back();

    File& file() const { return *file_; }
    u64 bytes_taken() const { return written_ + held_size_; }
    bool failed() const { return !result_; }

    // One of these ends it. The second puts the file back as it was.
    Result<void> commit();
    Result<void> discard();

private:
    void flush();
    void send(ConstBytes bytes);

    Ref<File> file_;
    u64 start_;
    u64 written_ = 0;
    Result<void> result_;
    char last_ = '\n';
    usize held_size_ = 0;
    u8 held_[32 * KiB];
};

} // namespace shell
