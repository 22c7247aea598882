#include "shell/file_output.h"

#include "kernel/task.h"

namespace shell {

void FileOutput::write(StringView text) {
    while (!text.empty()) {
        const StringView line = text.substr(0, text.find('\n'));
        write_bytes(line.bytes());
        if (line.size() == text.size())
            return;
        write_bytes(StringView(last_ == '\r' ? "\n" : "\r\n").bytes());
        text = text.substr(line.size() + 1);
    }
}

void FileOutput::start_line() {
    if (last_ != '\n')
        put('\n');
}

void FileOutput::write_bytes(ConstBytes bytes) {
    if (bytes.empty())
        return;
    last_ = StringView(bytes).back();
    if (bytes.size() > sizeof held_ - held_size_)
        flush();
    if (bytes.size() > sizeof held_ || file_->is_stream())
        return send(bytes);
    copy_bytes(Bytes(held_).subspan(held_size_), bytes);
    held_size_ += bytes.size();
}

Ref<File> FileOutput::lend() {
    flush();
    return file_;
}

void FileOutput::take_back() {
    if (file_->is_stream())
        return;
    start_ = min(start_, file_->size());
    written_ = file_->size() - start_;
}

void FileOutput::flush() {
    if (held_size_ > 0)
        send({held_, replace(held_size_, 0U)});
}

void FileOutput::send(ConstBytes bytes) {
    if (failed())
        return;
    result_ = file_->write_at(start_ + written_, bytes);
    written_ += bytes.size();
    if (failed())
        tasks::cancel(tasks::current());
}

Result<void> FileOutput::commit() {
    flush();
    if (!failed())
        result_ = file_->commit();
    return failed() ? discard() : result_;
}

// Returns the failure to write, if there was one.
Result<void> FileOutput::discard() {
    // Undoing is work too, which a pending cancel would cut short.
    const bool cancelled =
        tasks::cancelled() && (result_ || result_.error().code == Errc::cancelled);
    tasks::clear_cancel();
    Result<void> undone;
    if (!file_->is_stream() && written_ > 0)
        undone = file_->resize(start_);
    if (undone && written_ > 0 && start_ > 0)
        undone = file_->commit();
    if (cancelled)
        tasks::cancel(tasks::current());
    return failed() ? result_ : undone;
}

} // namespace shell
