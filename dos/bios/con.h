// The BIOS's line to the console, in UTF-8: the current CON device, or for a driver the built-in
// one.
#pragma once

#include "kernel/lib/text.h"

namespace dos::bios {

class Con final : public Writer {
public:
    using Input = Text<12>; // longer than any key's sequence

    void serve_a_driver() { for_driver_ = true; }
    bool serves_a_driver() const { return for_driver_; }

    // A job has no terminal and no keys. Only what it prints as text is kept.
    void serve_a_job(Writer& output) { job_output_ = &output; }
    bool serves_a_job() const { return job_output_ != nullptr; }
    void print_character(u32 code_point);

    // Output is gathered until flush().
    void write(StringView text) override;
    void flush();
    bool others_have_written() const;

    // The first bytes of input, which stay there until they are taken.
    Input peek();
    // An installed driver shows only one byte ahead. To see more, that one has to be read.
    void look_further();
    void take(usize count);

private:
    bool for_driver_ = false;
    Writer* job_output_ = nullptr;
    Text<512> output_;
    u32 writes_seen_ = 0;
    Input read_ahead_;
};

} // namespace dos::bios
