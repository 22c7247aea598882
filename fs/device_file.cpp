#include "fs/device_file.h"

#include "drivers/character/requests.h"
#include "kernel/lib/text_filter.h"
#include "kernel/lib/utf8.h"
#include "kernel/task.h"

namespace fs {
namespace {

class DeviceFile : public File {
public:
    explicit DeviceFile(Device& device) : device_(&device) {}
    ~DeviceFile() override {
        if (opened_)
            (void)character::ask(*device_, RequestCode::close);
    }

    Result<void> open() {
        if (device_->has(DeviceHeader::takes_open_and_close)) {
            TRY(character::ask(*device_, RequestCode::open));
            opened_ = true;
        }
        return {};
    }

    u64 size() const override { return 0; }
    bool is_stream() const override { return true; }
    Device* device() const override { return device_.get(); }

    Result<usize> read_at(u64 offset, Bytes out) override {
        if (device_->has(DeviceHeader::is_clock) && offset > 0)
            return 0; // it would give one record after another for ever
        return explained(character::transfer(*device_, RequestCode::input, out));
    }

    Result<void> write_at(u64 /*offset*/, ConstBytes bytes) override {
        return explained(character::write_all(*device_, bytes));
    }

private:
    // The driver's own words, "unknown command", would seem to be about what was typed.
    template <class T>
    static Result<T> explained(Result<T> result) {
        if (!result && result.error().code == Errc::unsupported)
            return Error{Errc::unsupported, "this device does not move bytes in that direction"};
        return result;
    }

    Ref<Device> device_;
    bool opened_ = false;
};

class CookedConsole final : public DeviceFile, Writer {
public:
    using DeviceFile::DeviceFile;

    Result<usize> read_at(u64 /*offset*/, Bytes out) override {
        if (tasks::current() != console_reader)
            return Error{Errc::in_use, "a background job cannot read the console"};
        if (unread_.empty() && !ended_)
            TRY(read_line());
        const StringView piece = unread_.substr(0, out.size());
        copy_bytes(out, piece.bytes());
        unread_ = unread_.substr(piece.size());
        return piece.size();
    }

    Result<void> write_at(u64 /*offset*/, ConstBytes bytes) override {
        constexpr usize piece_size = 256; // some milliseconds of work
        for (usize at = 0; at < bytes.size() && written_; at += piece_size) {
            filter_.write(StringView(bytes).substr(at, piece_size));
            TRY(tasks::checkpoint());
        }
        return written_;
    }

    Result<void> commit() override {
        filter_.finish();
        return written_;
    }

private:
    static constexpr char ctrl_d = 0x04;
    static constexpr char ctrl_z = 0x1A;
    static constexpr char rub_out = 0x7F;
    static constexpr StringView line_end = "\r\n";

    void write(StringView text) override {
        if (written_)
            written_ = character::write_all(*device(), text.bytes());
    }

    // A line that fills the buffer is given in parts.
    Result<void> read_line() {
        line_.clear();
        while (!ended_ && !line_.view().ends_with(line_end) &&
               line_.size() + line_end.size() < decltype(line_)::capacity) {
            char key = 0;
            const usize count = TRY(DeviceFile::read_at(0, bytes_of(key)));
            ended_ = count == 0 || key == ctrl_z || key == ctrl_d;
            if (key == '\b' || key == rub_out)
                erase_character();
            else if (!ended_)
                accept(key == '\r' || key == '\n' ? line_end : StringView(&key, 1));
        }
        unread_ = line_;
        return {};
    }

    void accept(StringView text) {
        line_.write(text);
        filter_.write(text);
    }

    void erase_character() {
        if (line_.empty())
            return;
        usize size = line_.size() - 1;
        while (size > 0 && utf8::is_continuation(line_.view()[size]))
            size--;
        line_.truncate(size);
        write("\b \b");
    }

    TextFilter filter_{*this};
    Result<void> written_;
    Text<1024> line_;
    StringView unread_;
    bool ended_ = false;
};

} // namespace

Device* named_device(StringView path) {
    constexpr usize prefix = sizeof "/dev/" - 1;
    if (path.substr(0, prefix).equals_ignoring_case("/dev/") ||
        path.substr(0, prefix).equals_ignoring_case("\\dev\\"))
        path = path.substr(prefix);
    else if (path.size() > 2 && path.back() == ':') // "E:" is a drive
        path = path.substr(0, path.size() - 1);
    return Device::named(path);
}

Result<Ref<File>> open_device(Device& device, DeviceMode mode) {
    Ref<DeviceFile> file;
    if (mode == DeviceMode::cooked && device.is_console())
        file = TRY(make_ref<CookedConsole>(device));
    else
        file = TRY(make_ref<DeviceFile>(device));
    TRY(file->open());
    return Ref<File>(file);
}

} // namespace fs
