#include "shell/request_text.h"

#include "drivers/block/requests.h"
#include "drivers/cdrom/control_blocks.h"
#include "shell/ioctl_fields.h"

namespace shell {

namespace {

constexpr usize shown_buffer_size = 64;
constexpr usize sub_channel_offset = 16; // in the buffer, behind the control block

constexpr Error too_large{Errc::over_limit, "the request would move more than the buffer's {} KiB",
                          TypedRequest::buffer_size / KiB};

bool is_ioctl(RequestCode command) {
    return command == RequestCode::ioctl_input || command == RequestCode::ioctl_output;
}

} // namespace

Result<usize> parse_hex(StringView digits, Bytes to) {
    usize count = 0;
    for (digits = digits.trimmed(); !digits.empty(); digits = digits.substr(2).trimmed()) {
        if (digits.size() < 2)
            return Error{Errc::invalid_argument, "an odd number of hex digits"};
        const int high = hex_digit_value(digits[0]);
        const int low = hex_digit_value(digits[1]);
        if (high < 0 || low < 0)
            return Error{Errc::invalid_argument, "byte {} is not two hex digits",
                         static_cast<u32>(count)};
        if (count == to.size())
            return Error{Errc::over_limit, "more than {} bytes", static_cast<u32>(count)};
        to[count++] = high << 4 | low;
    }
    return count;
}

void print_hex(Writer& out, ConstBytes bytes) {
    for (const u8 byte : bytes)
        print(out, "{:02x}", byte);
}

void print_status(Writer& out, RequestStatus status) {
    print(out, "{}{}", status.failed() ? "failed" : "done", status.busy() ? ", busy" : "");
    if (status.failed())
        print(out, ": {}", to_error(status.error()));
    out.put('\n');
}

Result<void> TypedRequest::parse(Context& context, Span<const StringView> words) {
    packet_size_ = TRY(context.about("packet", parse_hex(words[0], packet_)));
    if (packet_size_ <= offsetof(RequestHeader, command))
        return context.fail("packet", {Errc::invalid_argument, "too short to hold a command"});
    packet_size_ = max(packet_size_, sizeof(RequestHeader));
    TRY(clear_buffer());
    if (words.size() > 1)
        TRY(context.about("buffer", parse_hex(words[1], buffer_.span())));
    return kind_ == Kind::cd ? point_at_buffer() : point_block_request_at_buffer();
}

Result<void> TypedRequest::make_ioctl(RequestCode direction, ConstBytes block) {
    IoctlRequest& request = header().as<IoctlRequest>() = {};
    request.header.command = direction;
    request.count = block.size();
    packet_size_ = sizeof request;
    TRY(clear_buffer());
    copy_bytes(buffer_.span(), block);
    return point_at_buffer();
}

Result<void> TypedRequest::clear_buffer() {
    TRY(buffer_.resize(buffer_size));
    fill_bytes(buffer_.span(), 0);
    return {};
}

// No address that the user typed may reach the driver.
Result<void> TypedRequest::point_at_buffer() {
    const RequestCode command = header().command;
    header().unit = 0;
    if (cdrom::transfer_size(header()) > buffer_size)
        return too_large;
    if (cdrom::has_transfer_address(command) || command == RequestCode::prefetch)
        header().as<IoctlRequest>().buffer = buffer_.begin();
    if (command == RequestCode::init)
        header().as<InitRequest>().arguments = nullptr;
    if (command == RequestCode::ioctl_input && buffer_[0] == cdrom::SubChannels::id) {
        auto& block = *reinterpret_cast<cdrom::SubChannels*>(buffer_.begin());
        if (block.count > (buffer_size - sub_channel_offset) / cdrom::sub_channel_size)
            return too_large;
        block.buffer = &buffer_[sub_channel_offset];
    }
    return {};
}

// Only the drive knows the size of a sector, so it is the drive that checks a transfer's count.
// A character device has the same layouts, and its count of bytes always fits.
Result<void> TypedRequest::point_block_request_at_buffer() {
    const RequestCode command = header().command;
    if (command == RequestCode::init) {
        header().as<InitRequest>().arguments = header().as<InitRequest>().break_address = nullptr;
    } else if (command == RequestCode::generic_ioctl ||
               command == RequestCode::check_generic_ioctl) {
        auto& request = header().as<block::GenericIoctl>();
        if (command == RequestCode::generic_ioctl && block::moves_a_track(request.wanted()))
            return Error{Errc::unsupported, "a track function has an address in its parameters"};
        request.parameters = buffer_.begin();
    } else if (command == RequestCode::media_check) {
        header().as<block::MediaCheck>().old_label = nullptr;
    } else if (command == RequestCode::build_bpb) {
        header().as<block::BuildBpb>().buffer = buffer_.begin();
        header().as<block::BuildBpb>().bpb = nullptr;
    } else if (block::is_transfer(command) || is_ioctl(command) ||
               command == RequestCode::output_until_busy || cdrom::has_transfer_address(command)) {
        header().as<block::Transfer>().buffer = buffer_.begin();
        header().as<block::Transfer>().wanted_label = nullptr;
    }
    return {};
}

void TypedRequest::print_block_fields(Writer& out) {
    const RequestCode command = header().command;
    print(out, "  {}: ", name_of(command));
    print_status(out, header().status);
    if (block::is_transfer(command))
        print(out, "  sectors moved: {}\n", header().as<block::Transfer>().count);
    if (header().status.failed())
        return;
    if (command == RequestCode::media_check) {
        const i8 answer = static_cast<i8>(header().as<block::MediaCheck>().answer);
        print(out, "  medium: {}\n", answer == 0 ? "not sure" : answer > 0 ? "same" : "changed");
    }
    if (command != RequestCode::build_bpb)
        return;
    if (const Bpb* bpb = header().as<block::BuildBpb>().bpb) {
        out.write("  BPB: ");
        print_hex(out, {reinterpret_cast<const u8*>(bpb), offsetof(Bpb, sectors_per_track)});
        out.put('\n');
    }
}

void TypedRequest::print_character_fields(Writer& out) {
    const RequestCode command = header().command;
    print(out, "  {}: ", name_of(command));
    print_status(out, header().status);
    if (block::is_transfer(command) || command == RequestCode::output_until_busy)
        print(out, "  bytes moved: {}\n", header().as<IoctlRequest>().count);
}

void TypedRequest::print_reply(Writer& out) {
    print(out, "status {:04x}\npacket ", header().status.word);
    print_hex(out, {packet_, packet_size_});
    out.write("\nbuffer ");
    print_hex(out, buffer_.span().first(shown_buffer_size));
    out.put('\n');
    if (kind_ == Kind::character)
        return print_character_fields(out);
    kind_ == Kind::block ? print_block_fields(out) : print_fields(out);
}

void TypedRequest::print_fields(Writer& out) {
    const RequestCode command = header().command;
    const IoctlKind* kind = is_ioctl(command) ? find_ioctl(command, buffer_[0]) : nullptr;
    print(out, "  {}", name_of(command));
    if (kind != nullptr)
        print(out, " {:02X}h, {}", kind->code, kind->name);
    out.write(": ");
    print_status(out, header().status);
    if (!is_ioctl(command) && cdrom::has_transfer_address(command))
        print(out, "  sectors moved: {}\n", header().as<cdrom::ReadLong>().count);
    if (kind != nullptr && !header().status.failed())
        print_control_block(out, *kind, buffer_.span());
}

} // namespace shell
