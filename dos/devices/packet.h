// What it takes to move a request between real mode and the kernel, in either direction: how long
// it is, where its pointer lies, and how much that points at.
#pragma once

#include "dos/monitor/cpu.h"
#include "drivers/cdrom/control_blocks.h"
#include "drivers/device.h"

namespace dos {

enum class DeviceKind : u8 { character, block, cd };
DeviceKind kind_of(Device& device);

// Room for any request, since its length is one byte.
struct AnyRequest {
    RequestHeader header;
    u8 rest[0xFF - sizeof(RequestHeader)]{};

    template <class Field>
    Field& at(usize offset) {
        return *reinterpret_cast<Field*>(bytes_of(*this).subspan(offset, sizeof(Field)).data());
    }
    // Every request that has a count has it here.
    Le16& count() { return header.as<IoctlRequest>().count; }
};

struct Shape {
    enum class Flow : u8 {
        none,
        from_device, // `count` items
        to_device,
        both_ways, // a control block, or scratch
        refused,   // it holds pointers that are not translated
    };

    usize length = sizeof(RequestHeader); // by the command: the length byte cannot be trusted
    Flow flow = Flow::none;
    usize size = 0;      // of the buffer
    usize item_size = 0; // what the count counts; 0 if there is no count
    usize pointer_at = offsetof(IoctlRequest, buffer);
};

// `sector_size` is that of a block device's unit.
Shape shape_of(DeviceKind kind, RequestHeader& request, u32 sector_size);

inline bool is_ioctl(RequestCode command) {
    return command == RequestCode::ioctl_input || command == RequestCode::ioctl_output;
}
template <class Block>
bool asks_for(const RequestHeader& request, ConstBytes block) {
    return request.command == Block::direction && block.size() >= sizeof(Block) &&
           block[0] == Block::id;
}
// A CD control block's code decides its size, where Microsoft has laid one down.
usize control_block_size(const IoctlRequest& request, u8 code);

// The header of a CD-ROM driver. Other drivers have only the first part.
struct RealHeader {
    static constexpr u16 end_of_chain = 0xFFFF; // as the offset of `next`

    FarPointer next;
    Le16 attributes;
    Le16 strategy;
    Le16 interrupt;
    char name[8]; // for a block device, the first byte counts its units

    Le16 reserved;
    u8 drive_letter; // 1 is A:
    u8 units;
};
static_assert(sizeof(RealHeader) == 22 && offsetof(RealHeader, reserved) == sizeof(DeviceHeader));

} // namespace dos
