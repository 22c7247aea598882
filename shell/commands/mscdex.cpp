// Calls the MSCDEX functions by hand. Each prints the registers that INT 2Fh would return, with
// their meaning, and then its buffer.
#include "fs/mscdex.h"

#include "fs/iso9660/dates.h"
#include "fs/iso9660/describe.h"
#include "fs/names.h"
#include "kernel/lib/crc32.h"
#include "shell/load_driver.h"
#include "shell/request_text.h"

namespace shell {

namespace {

using mscdex::Function;

struct Call {
    Context& context;
    Function function;
    mscdex::DriveNumber drive;
    Writer& out = context.out;

    // Passes a function's result on, reporting a failure with its DOS code.
    template <class T>
    Result<T> answer(Result<T> result) const {
        if (result || result.error().code == Errc::cancelled)
            return result;
        Text<32> subject;
        print(subject, "{:04X}h: DOS error {}", static_cast<u16>(function),
              static_cast<u16>(mscdex::dos_error(result.error())));
        return context.fail(subject, result.error());
    }

    template <class T>
    Result<T> number(usize index, T otherwise) const {
        constexpr auto largest = static_cast<T>(~T{0});
        const u64 value = TRY(context.number(index, otherwise));
        if (value > largest)
            return context.fail(context.arguments[index],
                                {Errc::invalid_argument, "the most that fits is {}", largest});
        return static_cast<T>(value);
    }

    template <class T>
    void show(StringView name, T value, StringView meaning) const {
        print(out, "{} {:04X}  {}\n", name, static_cast<u16>(value), meaning);
    }
    void show_buffer(ConstBytes bytes) const {
        out.write("buffer ");
        print_hex(out, bytes);
        out.put('\n');
    }
    void show_text(StringView name, ConstBytes recorded) const {
        const StringView text(recorded);
        print(out, "{}: ", name);
        fs::write_safe(out, text.substr(0, text.find('\0')));
        out.put('\n');
    }
    // Whole sectors would fill the screen, and `hexdump` is there for that.
    void show_sectors(ConstBytes bytes) const {
        constexpr usize shown = 64;
        show_buffer(bytes.first(min(shown, bytes.size())));
        Crc32 sum;
        sum.update(bytes);
        print(out, "{} bytes, CRC-32 {:08x}\n", bytes.size(), sum.value());
    }
};

Result<void> installed(const Call& call) {
    const auto answer = mscdex::check_installation(TRY(call.number<u16>(0, 0xDADA)));
    print(call.out, "AL {:02X}  installed\n", answer.state);
    call.show("stack", answer.top_of_stack, "the word that the caller pushed");
    return {};
}

Result<void> count(const Call& call) {
    const mscdex::DriveCount drives = mscdex::count_drives();
    call.show("BX", drives.count, "CD drives");
    call.show("CX", drives.first, "the first of them (0 is A:)");
    return {};
}

Result<void> devices(const Call& call) {
    for (const mscdex::Unit& unit : TRY(call.answer(mscdex::list_devices())))
        print(call.out, "subunit {}, header at {:08x}: {}\n", unit.subunit,
              address_of(&unit.device->header()), unit.device->name());
    return {};
}

template <Result<mscdex::FileName> (*get)(mscdex::DriveNumber)>
Result<void> file_name(const Call& call) {
    mscdex::FileName name = TRY(call.answer(get(call.drive)));
    call.show_buffer(bytes_of(name));
    call.show_text("name", bytes_of(name));
    return {};
}

Result<void> vtoc(const Call& call) {
    using enum mscdex::VtocType;
    const u16 index = TRY(call.number<u16>(0, 0));
    u8 sector[iso9660::sector_size];
    const auto type = TRY(call.answer(mscdex::read_vtoc(call.drive, index, sector)));
    call.show("AX", type, type == standard ? "primary" : type == other ? "other" : "terminator");
    call.show_sectors(sector);
    return {};
}

Result<void> debugging(const Call& call) {
    const bool on = call.function == Function::debugging_on;
    mscdex::set_debugging(on);
    call.out.write(on ? "calls go to the kernel log\n" : "calls are not logged\n");
    return {};
}

Result<void> read(const Call& call) {
    const u32 start = TRY(call.number<u32>(0, 0));
    const u16 sectors = TRY(call.number<u16>(1, 1));
    Vector<u8> buffer;
    TRY(buffer.resize(usize{sectors} * iso9660::sector_size));
    TRY(call.answer(mscdex::absolute_read(call.drive, start, sectors, buffer.span())));
    call.show_sectors(buffer.span());
    return {};
}

Result<void> reserved(const Call& call) {
    return call.answer(mscdex::call_reserved(call.function));
}

Result<void> check(const Call& call) {
    const bool is_cd = mscdex::is_cd_drive(call.drive);
    call.show("AX", is_cd, is_cd ? "a CD drive" : "not a CD drive");
    call.show("BX", mscdex::signature, "MSCDEX is installed");
    return {};
}

Result<void> version(const Call& call) {
    const u16 number = mscdex::version();
    print(call.out, "BX {:04X}  version {}.{:02}\n", number, number >> 8, number & 0xFF);
    return {};
}

Result<void> letters(const Call& call) {
    const Vector<u8> drives = TRY(call.answer(mscdex::list_drives()));
    call.show_buffer(drives.span());
    call.out.write("drives:");
    for (const u8 drive : drives)
        print(call.out, " {}:", static_cast<char>('A' + drive));
    call.out.put('\n');
    return {};
}

Result<void> preference(const Call& call) {
    using mscdex::Preference;
    for (const StringView word : call.context.arguments) {
        const Preference wanted = word.equals_ignoring_case("primary") ? Preference::primary
                                  : word.equals_ignoring_case("kanji")
                                      ? Preference::shift_kanji
                                      : Preference{TRY(call.number<u16>(0, 0))};
        TRY(call.answer(mscdex::set_preference(call.drive, wanted)));
    }
    const Preference now = TRY(call.answer(mscdex::preference(call.drive)));
    call.show("DX", now, now == Preference::primary ? "primary" : "shift-Kanji");
    return {};
}

// Bytes that cannot be typed are given as names show them: %95%5C.
void write_unescaped(Writer& out, StringView typed) {
    for (usize at = 0; at < typed.size(); at++) {
        u8 byte[1] = {typed.bytes()[at]};
        if (typed[at] == '%' && at + 2 < typed.size() && parse_hex(typed.substr(at + 1, 2), byte))
            at += 2;
        out.write(StringView(byte));
    }
}

Result<void> entry(const Call& call) {
    const Span<const StringView> words = call.context.arguments;
    const bool canonical = words.size() > 1 && words[1].equals_ignoring_case("canonical");
    if (words.size() > 1 && !canonical && !words[1].equals_ignoring_case("direct"))
        return call.context.fail(words[1],
                                 {Errc::invalid_argument, "the forms are direct and canonical"});
    fs::PathText path;
    write_unescaped(path, words[0]);
    mscdex::DirectoryEntry found = TRY(call.answer(mscdex::directory_entry(call.drive, path)));
    call.show("AX", found.format,
              found.format == mscdex::DiscFormat::iso9660 ? "ISO 9660" : "High Sierra");
    call.show_buffer(canonical ? bytes_of(found.canonical) : found.direct());

    const mscdex::CanonicalEntry& fields = found.canonical;
    call.show_text("name", fields.name);
    print(call.out, "version: {}\nsize: {} bytes\nextent: block {}, of {} bytes\n", fields.version,
          fields.size, fields.extent, fields.block_size);
    iso9660::describe_time(call.out, "recorded", iso9660::decode(fields.recorded));
    print(call.out, "flags: {:02X}h{}\n", fields.flags,
          (fields.flags & iso9660::flag::directory) != 0 ? " (directory)" : "");
    print(call.out, "attribute blocks: {}\ninterleave: {} blocks, then a gap of {}\n",
          fields.attribute_blocks, fields.unit_blocks, fields.gap_blocks);
    print(call.out, "volume: {}\nsystem use: {} bytes\n", fields.volume_number,
          fields.system_use_length);
    return {};
}

Result<void> request(const Call& call) {
    TypedRequest typed;
    TRY(typed.parse(call.context, call.context.arguments));
    TRY(call.answer(mscdex::send_request(call.drive, typed.header())));
    typed.print_reply(call.out);
    return {};
}

struct Service {
    Function function;
    StringView name;
    StringView usage;
    Result<void> (*run)(const Call& call);
    usize min_arguments = 0;
    usize max_arguments = 0;
};

constexpr Service services[] = {
    {Function::installation, "installed", "[PUSHED]", installed, 0, 1},
    {Function::drive_count, "count", "", count},
    {Function::device_list, "devices", "", devices},
    {Function::copyright_file, "copyright", "", file_name<mscdex::copyright_file>},
    {Function::abstract_file, "abstract", "", file_name<mscdex::abstract_file>},
    {Function::bibliography_file, "bibliography", "", file_name<mscdex::bibliography_file>},
    {Function::read_vtoc, "vtoc", "[INDEX]", vtoc, 0, 1},
    {Function::debugging_on, "debug-on", "", debugging},
    {Function::debugging_off, "debug-off", "", debugging},
    {Function::absolute_read, "read", "SECTOR [COUNT]", read, 1, 2},
    {Function::absolute_write, "write", "[SECTOR [COUNT]]", reserved, 0, 2},
    {Function::reserved, "reserved", "", reserved},
    {Function::drive_check, "check", "", check},
    {Function::version, "version", "", version},
    {Function::drive_letters, "letters", "", letters},
    {Function::preference, "preference", "[primary|kanji|DX]", preference, 0, 1},
    {Function::directory_entry, "entry", "PATH [direct|canonical]", entry, 1, 2},
    {Function::send_request, "request", "PACKET [BUFFER]", request, 1, 2},
};

// A function's number is always hexadecimal: 150F, 150Fh or 0x150F.
bool names(StringView word, const Service& service) {
    const auto number = static_cast<u16>(service.function);
    Text<4> digits;
    print(digits, "{:04X}", number);
    Result<u64> parsed = parse_number(word);
    return word.equals_ignoring_case(service.name) || word.equals_ignoring_case(digits) ||
           (parsed && *parsed == number);
}

Result<void> run(Context& context) {
    Span<const StringView>& words = context.arguments;
    if (!words.empty() && words[0].starts_with("/"))
        return assign_cd_letters(context, context.tail);
    // Any letter will do: saying that it is no CD drive is the functions' business.
    char letter = context.directory.empty() ? 'A' : context.directory.view()[0];
    const auto take_drive = [&] {
        if (!words.empty() && is_drive_name(words[0]))
            letter = replace(words, words.subspan(1))[0][0];
    };
    take_drive();
    if (words.empty()) {
        for (const Service& service : services)
            print(context.out, "{:04X}h  {:<12}  {}\n", static_cast<u16>(service.function),
                  service.name, service.usage);
        return {};
    }
    const StringView word = replace(words, words.subspan(1))[0];
    take_drive();
    for (const Service& service : services) {
        if (!names(word, service))
            continue;
        if (words.size() >= service.min_arguments && words.size() <= service.max_arguments)
            return service.run({context, service.function,
                                static_cast<mscdex::DriveNumber>(to_upper(letter) - 'A')});
        Text<80> usage;
        print(usage, "usage: mscdex [DRIVE:] {} {}", service.name, service.usage);
        context.report(usage);
        return {};
    }
    return context.fail(word, {Errc::invalid_argument, "no such function; `mscdex` lists them"});
}

constexpr Command commands[] = {
    {"mscdex", "[DRIVE:] [FUNCTION ...]", "call an MSCDEX function", run, 0, any_number,
     "FUNCTION is a name, or the value of AX in hexadecimal. Without one, they are\n"
     "listed with their arguments. In a PATH, %XX stands for the byte XX.\n"
     "`mscdex /D:NAME /L:R` moves the CD driver NAME's drive to the letter R.\n"},
};
const Family family{"Requests", commands};

} // namespace

} // namespace shell
