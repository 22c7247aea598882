// The CD driver, with the input as both the requests that it gets and the drive's replies.
#include "drivers/cdrom/driver.h"
#include "tests/fuzz/fuzz.h"

#include <fuzzer/FuzzedDataProvider.h>

namespace {

class LyingDrive final : public PacketTransport {
public:
    explicit LyingDrive(FuzzedDataProvider& input) : input_(input) {}
    void describe(Writer& /*out*/) const override {}
    void submit(PacketCommand& command) override {
        command_ = &command;
        delay_.start(0);
    }

private:
    void answer() {
        PacketCommand& command = *command_;
        command.outcome = static_cast<PacketCommand::Outcome>(input_.ConsumeIntegral<u8>() % 4);
        if (command.outcome == PacketCommand::Outcome::refused)
            input_.ConsumeData(&command.sense, sizeof command.sense);
        command.transferred = command.data.size();
        if (command.flow == PacketCommand::Flow::reply) {
            const usize size = min<usize>(input_.ConsumeIntegral<u8>(), command.data.size());
            command.transferred = input_.ConsumeData(command.data.data(), size);
        } else if (command.flow == PacketCommand::Flow::sectors) {
            fill_bytes(command.data, 0);
        }
        client().packet_done();
    }

    FuzzedDataProvider& input_;
    PacketCommand* command_ = nullptr;
    Timer delay_{call<&LyingDrive::answer>, this};
};

} // namespace

void fuzz(ConstBytes bytes) {
    constexpr u16 max_sectors = 8;
    FuzzedDataProvider input(bytes.data(), bytes.size());
    LyingDrive drive(input);
    cdrom::Driver driver("FUZZED", drive);
    while (input.remaining_bytes() > 0) {
        u8 buffer[max_sectors * cdrom::raw_sector_size]{};
        cdrom::ReadLong request;
        input.ConsumeData(&request, sizeof request);
        input.ConsumeData(buffer, 4);
        request.buffer = buffer;
        request.count = request.count % (max_sectors + 1);
        (void)driver.call(request.header);
        const auto& ahead = driver.drive.prefetch;
        const u32 reading_ahead = ahead.started && !ahead.request.header.status.done() ? 1 : 0;
        CHECK(request.header.status.done());
        CHECK(driver.counts().queued == driver.counts().completed + reading_ahead);
    }
}
