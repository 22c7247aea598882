// The kernel Devices that stand for real-mode drivers.
#include "dos/installed/link.h"
#include "drivers/cdrom/cd_device.h"

namespace dos {

namespace {

template <class Base>
class Face : public Base, public Link {
public:
    template <class... Arguments>
    Face(Host& host, FarPointer header, u8 subunit, Arguments... arguments)
        : Base(arguments...), Link(host, header, subunit) {}

    Device& device() final { return *this; }
    void finish(RequestHeader& request, RequestStatus status) final {
        Base::complete(request, status);
    }

private:
    void interrupt() final { host_->interrupt(*this); }
    void withdraw(RequestHeader& request) final { host_->withdraw(*this, request); }
    Error explain(DeviceError error) const final {
        return host_->is_dropped() ? host_->why_dropped() : to_error(error);
    }
};

// Microsoft asks little of a CD driver, and many give less.
class CdFace final : public Face<cdrom::CdDevice> {
public:
    using Face::Face;

private:
    using Answer = cdrom::MediaChanged::Answer;

    u32 disc_changes() const override { return disc_changes_; }
    void describe(Writer& out) const override { out.write("an installed CD-ROM driver"); }

    // A refusal gives an empty block.
    template <class Block>
    Result<Block> ask() {
        Result<Block> answer = ioctl<Block>();
        if (answer || answer.error().code == Errc::cancelled || host_->is_dropped())
            return answer;
        return Block{};
    }

    Result<Answer> ask_for_change() override { return TRY(ask<cdrom::MediaChanged>()).answer; }

    Result<bool> lists_tracks() override {
        return (TRY(ask<cdrom::DeviceStatus>()).bits & cdrom::DeviceStatus::plays_audio) != 0;
    }

    // The volume's own size shows whether the driver has added the 150 frames of the lead-in.
    Result<u32> count_sectors() override {
        const u32 frames = TRY(ask<cdrom::VolumeSize>()).frames;
        const u32 by_the_book = frames - min(frames, cdrom::frames_before_sector_0);
        Result<u32> recorded = recorded_size();
        if (recorded.error().code == Errc::disc_changed) // which is said only once
            recorded = recorded_size();
        if (frames == 0 || recorded.error().code == Errc::cancelled)
            return recorded;
        return !recorded || by_the_book >= *recorded ? by_the_book : frames;
    }

    Result<u32> recorded_size() {
        constexpr u32 first_descriptor = 16;
        constexpr usize iso_size_at = 80, high_sierra_size_at = 88, high_sierra_id_at = 9;
        u8 sector[cdrom::cooked_sector_size]{};
        cdrom::ReadLong request{.buffer = sector, .count = 1, .start = first_descriptor};
        TRY(Device::call(request.header));
        const ConstBytes bytes(sector);
        const bool high_sierra = StringView(bytes.subspan(high_sierra_id_at)).starts_with("CDROM");
        return u32{view_as<Le32>(bytes.subspan(high_sierra ? high_sierra_size_at : iso_size_at))};
    }
};

template <class Made, class... Arguments>
Result<Link*> add(Host& host, Arguments... arguments) {
    const Ref<Made> made = TRY(make_ref<Made>(host, arguments...));
    TRY(host.add(*made));
    return static_cast<Link*>(made.get());
}

} // namespace

Result<Link*> make_link(Host& host, FarPointer header, DeviceKind kind, u8 subunit) {
    const auto real = host.pc().memory.get<RealHeader>(header);
    Text<sizeof real.name> shown; // it will reach terminals
    for (const char c : StringView(real.name, kind == DeviceKind::block ? 0 : sizeof real.name))
        shown.put(c == '\0' ? ' ' : c < ' ' || c > '~' ? '_' : c);
    const StringView name = shown.view().trimmed();
    if (kind == DeviceKind::cd)
        return add<CdFace>(host, header, subunit, name);
    return add<Face<Device>>(host, header, subunit, name, u16{real.attributes});
}

} // namespace dos
