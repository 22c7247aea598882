#include "shell/trace/describe.h"

#include "drivers/block/requests.h"
#include "drivers/cdrom/mmc.h"
#include "drivers/cdrom/requests.h"
#include "drivers/request_trace.h"
#include "shell/ioctl_fields.h"

namespace shell {

namespace {

using trace::Event;
using trace::Point;

// In the order of trace::Point. A format takes the event's two numbers.
constexpr struct {
    StringView name;
    Layer layer;
    StringView format;
} points[] = {
    {"look up", Layer::file, "look up "},
    {"file read", Layer::file, "read at offset {} of the file: {} bytes"},
    {"disc read", Layer::cache, "from sector {} on: {} bytes"},
    {"cache hit", Layer::cache, "cache hit: sector {}, count {}"},
    {"cache miss", Layer::cache, "cache miss: sector {}, count {}"},
    {"read ahead", Layer::cache, "read ahead: sector {}, count {}"},
    {"strategy", Layer::queue, ""},
    {"done", Layer::queue, ""},
    {"packet", Layer::driver, ""},
    {"packet done", Layer::driver, ""},
    {"disk read", Layer::driver, "ATA READ"},
    {"disk write", Layer::driver, "ATA WRITE"},
    {"disk flush", Layer::driver, "ATA FLUSH CACHE"},
    {"disk done", Layer::driver, "ATA command ends"},
    {"data block", Layer::driver, "PIO block at {:X}h: {} bytes"},
    {"port in", Layer::hardware, ""},
    {"port out", Layer::hardware, ""},
    {"irq", Layer::driver, "IRQ {}"},
    {"eoi", Layer::driver, "EOI for IRQ {}"},
    {"deadline", Layer::driver, "the deadline of channel {:X}h has passed"},
    {"reset", Layer::driver, "reset channel {:X}h"},
    {"fault", Layer::driver, "FAULT: "},
    {"sleep", Layer::queue, "the task sleeps"},
    {"wake", Layer::queue, ""},
};
static_assert(sizeof points / sizeof points[0] == static_cast<usize>(Point::wake) + 1);

constexpr struct {
    u8 opcode;
    StringView name;
} packet_names[] = {
    {mmc::test_unit_ready_code, "TEST UNIT READY"},
    {0x03, "REQUEST SENSE"},
    {0x12, "INQUIRY"},
    {mmc::start_stop_code, "START STOP UNIT"},
    {mmc::prevent_removal_code, "PREVENT ALLOW"},
    {mmc::read_capacity_code, "READ CAPACITY"},
    {mmc::read_10_code, "READ(10)"},
    {mmc::write_10_code, "WRITE(10)"},
    {mmc::seek_code, "SEEK"},
    {mmc::read_sub_channel_code, "READ SUB-CHANNEL"},
    {mmc::read_toc_code, "READ TOC"},
    {mmc::get_configuration_code, "GET CONFIGURATION"},
    {mmc::play_audio_msf_code, "PLAY AUDIO MSF"},
    {mmc::get_event_status_code, "GET EVENT STATUS"},
    {mmc::pause_resume_code, "PAUSE/RESUME"},
    {mmc::stop_play_code, "STOP PLAY"},
    {mmc::mode_select_code, "MODE SELECT"},
    {mmc::mode_sense_code, "MODE SENSE"},
    {mmc::read_cd_code, "READ CD"},
};

void write_text(Writer& out, ConstBytes bytes) {
    for (const u8 byte : bytes)
        if (byte != 0)
            out.put(byte >= ' ' && byte <= '~' ? static_cast<char>(byte) : '?');
}

void describe_strategy(Writer& out, const Queued& queued) {
    const auto& header = view_as<RequestHeader>(queued.request);
    write_text(out, StringView(queued.device, sizeof queued.device).bytes());
    print(out, "{} queues {}", queued.device[0] == 0 ? "a disk" : "", name_of(header.command));
    const auto& read = view_as<cdrom::ReadLong>(queued.request);
    const IoctlKind* ioctl = find_ioctl(header.command, queued.control_code);
    if (queued.is_for_a_cd && ioctl != nullptr)
        print(out, " {:02X}h, {}", ioctl->code, ioctl->name);
    else if (queued.is_for_a_cd && header.command == RequestCode::read_long)
        print(out, ": {}, count {}", read.start, read.count);
    else if (block::is_transfer(header.command))
        print(out, ": count {}", read.count); // all transfers have it in one place
}

void describe_done(Writer& out, const RequestHeader& header) {
    print(out, "{} is DONE: status {:04X}h", name_of(header.command), header.status.word);
    if (header.status.failed())
        print(out, ", {}", to_error(header.status.error()));
}

void describe_packet(Writer& out, const Packet& packet) {
    const u8 opcode = packet.bytes[0];
    print(out, "packet {:02X}h", opcode);
    for (const auto& known : packet_names)
        if (known.opcode == opcode)
            print(out, " {}", known.name);
    if (opcode == mmc::read_10_code || opcode == mmc::read_cd_code)
        print(out, ": {}, count {}", mmc::sector_of(packet), mmc::count_of(packet));
}

void describe_packet_end(Writer& out, const Event& event) {
    constexpr StringView outcomes[] = {"good", "refused", "garbled", "timed out"};
    const auto& ending = view_as<PacketEnding>(event.detail());
    print(out, "packet ends: {}", outcomes[static_cast<u8>(ending.outcome)]);
    if (ending.outcome == PacketCommand::Outcome::refused)
        print(out, ", sense {:X}/{:02X}", ending.sense.key, ending.sense.code);
    else if (event.second != 0)
        print(out, ", {} bytes", event.second);
}

} // namespace

Layer layer_of(Point point) {
    return points[static_cast<u8>(point)].layer;
}

bool starts_command(Point point) {
    return point == Point::packet || point == Point::disk_read || point == Point::disk_write ||
           point == Point::disk_flush;
}

StringView name_of(Point point) {
    return points[static_cast<u8>(point)].name;
}

Sentence describe(const Event& event) {
    Sentence text;
    print(text, points[static_cast<u8>(event.point)].format, event.first, event.second);
    if (event.point == Point::look_up || event.point == Point::fault)
        write_text(text, event.detail());
    else if (event.point == Point::strategy)
        describe_strategy(text, view_as<Queued>(event.detail()));
    else if (event.point == Point::request_done)
        describe_done(text, view_as<RequestHeader>(event.detail()));
    else if (event.point == Point::packet)
        describe_packet(text, view_as<Packet>(event.detail()));
    else if (event.point == Point::packet_done)
        describe_packet_end(text, event);
    else if (event.point == Point::port_in || event.point == Point::port_out)
        describe_port_access(text, event);
    else if (event.point == Point::disk_read || event.point == Point::disk_write)
        print(text, ": sector {}, count {}", view_as<Le32>(event.detail()), event.second);
    else if (event.point == Point::wake)
        print(text, "task {} is woken", event.second);
    return text;
}

u32 kind_of(const Event& event) {
    u32 variant = 0;
    if (event.point == Point::strategy)
        variant = view_as<Queued>(event.detail()).request[offsetof(RequestHeader, command)] << 8 |
                  view_as<Queued>(event.detail()).control_code;
    else if (event.point == Point::request_done)
        variant = view_as<RequestHeader>(event.detail()).status.word;
    else if (event.point == Point::packet || event.point == Point::packet_done)
        variant = event.bytes[0];
    else if (event.point == Point::port_in || event.point == Point::port_out)
        variant = event.first << 8 | (event.second & 0xFF);
    return variant << 8 | static_cast<u8>(event.point);
}

} // namespace shell
