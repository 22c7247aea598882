// The device chain, the clock, and saying things.
#include "drivers/character/requests.h"
#include "fs/install.h"
#include "fs/names.h"
#include "kernel/lib/calendar.h"
#include "kernel/lib/text_filter.h"
#include "shell/file_output.h"
#include "shell/load_driver.h"

namespace shell {
namespace {

constexpr struct {
    u16 bit;
    StringView on_character_device, on_block_device;
} attribute_names[] = {
    {DeviceHeader::takes_ioctl, "ioctl", "ioctl"},
    {DeviceHeader::takes_output_until_busy, "until-busy", "non-IBM"},
    {DeviceHeader::takes_open_and_close, "open/close", "open/close"},
    {DeviceHeader::takes_ioctl_check, "ioctl-check", "ioctl-check"},
    {DeviceHeader::takes_generic_ioctl, "generic-ioctl", "generic-ioctl"},
    {DeviceHeader::serves_int_29h, "special", ""},
    {DeviceHeader::is_clock, "clock", ""},
    {DeviceHeader::is_nul, "nul", ""},
    {DeviceHeader::is_standard_output, "stdout", "32-bit"},
    {DeviceHeader::is_standard_input, "stdin", ""},
};

void describe(Writer& out, Device& device) {
    const bool is_character = device.has(DeviceHeader::is_character_device);
    Text<4 * sizeof(DeviceHeader::name)> name;
    fs::write_safe(name, is_character ? device.name() : "-");
    print(out, "{:8}  {:04X}h  {}", name, device.header().attributes,
          is_character ? "character" : "block");
    for (const auto& each : attribute_names) {
        const StringView meaning = is_character ? each.on_character_device : each.on_block_device;
        if (device.has(each.bit) && !meaning.empty())
            print(out, " {}", meaning);
    }
    for (char letter = 'A'; letter <= 'Z'; letter++)
        if (Result<Ref<fs::Drive>> drive = fs::drive(letter);
            drive && &fs::device_of(**drive) == &device)
            print(out, " {}:", letter);
    if (is_character && device.as_cd() == nullptr && Device::named(device.name()) != &device)
        out.write(" (taken over)");
    out.put('\n');
}

Result<void> devices(Context& context) {
    // Printing may sleep, and a job may detach a drive meanwhile.
    Vector<Ref<Device>> chain;
    for (Device* device = Device::first(); device != nullptr; device = device->next())
        if (device->owners() > 0)
            TRY(chain.push_back(Ref<Device>(device)));
    for (const Ref<Device>& device : chain)
        describe(context.out, *device);
    return {};
}

Result<void> device(Context& context) {
    if (!context.arguments.empty())
        return load_driver(context, context.tail.trimmed());
    list_drivers(context.out);
    return {};
}

// Numbers with one of `separators` between them. Returns how many there were.
Result<usize> parse_fields(StringView text, StringView separators, Span<u32> fields, Error wrong) {
    constexpr usize max_digits = 4;
    usize count = 0;
    usize digits = 0;
    for (const char c : text) {
        if (is_digit(c) && ++digits <= max_digits)
            fields[count] = fields[count] * 10 + (c - '0');
        else if (!separators.contains(c) || replace(digits, 0U) == 0 || ++count == fields.size())
            return wrong;
    }
    if (digits == 0)
        return wrong;
    return count + 1;
}

Result<void> date(Context& context) {
    character::ClockRecord now = TRY(character::read_clock());
    if (context.arguments.empty()) {
        const calendar::Date today = calendar::date_after(now.days);
        const StringView weekday =
            StringView("SunMonTueWedThuFriSat").substr(3 * calendar::weekday_after(now.days), 3);
        print(context.out, "{}-{:02}-{:02} {}\n", today.year, today.month, today.day, weekday);
        return {};
    }
    constexpr Error wrong{Errc::invalid_argument, "not a date from 1980-01-01 to 2099-12-31"};
    const StringView text = context.arguments[0];
    u32 fields[3]{};
    TRY(context.about(text, parse_fields(text, "-/.", fields, wrong)));
    const calendar::Date wanted{fields[0], fields[1], fields[2]};
    if (!calendar::is_valid(wanted))
        return context.fail(text, wrong);
    now.days = calendar::days_until(wanted);
    return character::set_clock(now);
}

Result<void> time(Context& context) {
    const character::ClockRecord now = TRY(character::read_clock());
    if (context.arguments.empty()) {
        print(context.out, "{:02}:{:02}:{:02}.{:02}\n", now.hour, now.minute, now.second,
              now.hundredths);
        return {};
    }
    constexpr Error wrong{Errc::invalid_argument, "not a time from 00:00 to 23:59:59.99"};
    const StringView text = context.arguments[0];
    u32 fields[4]{};
    const usize count = TRY(context.about(text, parse_fields(text, ":.", fields, wrong)));
    const auto field = [&](usize index) { return static_cast<u8>(min(fields[index], 0xFFU)); };
    const character::ClockRecord wanted{now.days, field(1), field(0), field(3), field(2)};
    if (count < 2 || !wanted.is_valid())
        return context.fail(text, wrong);
    return character::set_clock(wanted);
}

Result<void> echo(Context& context) {
    const StringView glued = context.name.substr(sizeof "echo" - 1); // as in "echo."
    const StringView text = context.tail.trimmed();
    const bool on = text.equals_ignoring_case("on");
    if (glued.empty() && (on || text.equals_ignoring_case("off"))) {
        context.echoes_lines = on;
        return {};
    }
    TextFilter filter(context.out); // a batch file is text from a disc
    Writer& out = context.output != nullptr ? static_cast<Writer&>(context.out) : filter;
    if (glued.size() > 1)
        print(out, "{}{}", glued.substr(1), text.empty() ? "" : " ");
    print(out, "{}\n", text);
    return {};
}

constexpr Command commands[] = {
    {"devices", "", "show the device chain", devices},
    {"device", "[DRIVER [ARGUMENTS]]", "install a driver, as DEVICE= does", device, 0, any_number,
     "Alone, it lists the built-in drivers and their arguments.\n", true},
    {"date", "[YYYY-MM-DD]", "show or set the date", date, 0, 1},
    {"time", "[HH:MM[:SS[.hh]]]", "show or set the time", time, 0, 1},
    {"echo", "[TEXT|on|off]", "print text as it was typed", echo, 0, any_number,
     "`echo off` stops a batch file from showing its lines.\n", true},
};
const Family family{"Devices", commands};

} // namespace
} // namespace shell
