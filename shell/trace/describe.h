// Trace events in words, with their registers and fields decoded.
#pragma once

#include "kernel/lib/text.h"
#include "kernel/trace.h"

namespace shell {

using Sentence = Text<120>;

// From the caller down to the wires.
enum class Layer : u8 { file, cache, queue, driver, hardware };

Layer layer_of(trace::Point point);
// True where a command to a drive begins.
bool starts_command(trace::Point point);
StringView name_of(trace::Point point);
// Printable ASCII, whatever the event holds.
Sentence describe(const trace::Event& event);
// Events that differ only in addresses and counts have the same kind.
u32 kind_of(const trace::Event& event);

// ports.cpp
void describe_port_access(Writer& out, const trace::Event& event);

} // namespace shell
