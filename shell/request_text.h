// Device requests as people type and read them: hex digits in, hex digits and decoded fields out.
#pragma once

#include "drivers/request.h"
#include "kernel/lib/vector.h"
#include "shell/command.h"

namespace shell {

// Returns how many bytes it wrote. Spaces between bytes are allowed.
Result<usize> parse_hex(StringView digits, Bytes to);
void print_hex(Writer& out, ConstBytes bytes);
// One line, such as "done, busy: drive not ready".
void print_status(Writer& out, RequestStatus status);

// A typed request for any driver, with a buffer that it cannot overrun.
class TypedRequest {
public:
    static constexpr usize buffer_size = 128 * KiB;
    enum class Kind : u8 { cd, block, character };

    explicit TypedRequest(Kind kind = Kind::cd) : kind_(kind) {}

    // From the arguments PACKET [BUFFER]. A failure is reported.
    Result<void> parse(Context& context, Span<const StringView> words);
    // Likewise, an IOCTL with the control block `block`.
    Result<void> make_ioctl(RequestCode direction, ConstBytes block);

    RequestHeader& header() { return *reinterpret_cast<RequestHeader*>(packet_); }
    // The lines "status", "packet" and "buffer", then the decoded fields.
    void print_reply(Writer& out);
    void print_fields(Writer& out);

private:
    Result<void> clear_buffer();
    Result<void> point_at_buffer();
    Result<void> point_block_request_at_buffer();
    void print_block_fields(Writer& out);
    void print_character_fields(Writer& out);

    Kind kind_;
    u8 packet_[255]{};
    usize packet_size_ = 0;
    Vector<u8> buffer_;
};

} // namespace shell
