#include "dos/process/country.h"

#include "dos/files/dos_name.h"
#include "dos/service.h"

namespace dos {

namespace {

constexpr u16 country_code = 1;
constexpr u16 code_page = 437;
constexpr u16 the_current_one = 0xFFFF;
constexpr u32 first_accented = 0x80;

// Each table starts with its length.
struct Tables {
    Le16 upper_case_size{sizeof upper_case};
    u8 upper_case[0x80]{};
    Le16 order_size{sizeof order};
    u8 order[0x100]{};
    Le16 file_characters_size{22};
    u8 file_character_ranges[8] = {1, 0x00, 0xFF, 0, 0x00, 0x20, 2, 14}; // allowed, then excluded
    char name_terminators[15] = ".\"/\\[]:|<>+=;,";
    Le16 lead_bytes_size{0};
    Le16 lead_bytes{0};
    // CMP AL, 80h; JB out; PUSH BX; MOV BX, upper_case - 80h; CS XLAT; POP BX; out: RETF
    u8 routine_start[6] = {0x3C, 0x80, 0x72, 0x07, 0x53, 0xBB};
    Le16 routine_table{static_cast<u16>(country_tables.offset + sizeof(Le16) - first_accented)};
    u8 routine_end[4] = {0x2E, 0xD7, 0x5B, 0xCB};
};
static_assert(country_tables.linear() + sizeof(Tables) <= drive_parameter_blocks.linear());

struct CountryInfo {
    Le16 date_format{0}; // month, day, year
    char currency[5] = "$";
    char thousands[2] = ",", decimal[2] = ".", date[2] = "-", time[2] = ":";
    u8 currency_format = 0;
    u8 currency_digits = 2;
    u8 clock_is_24_hour = 0;
    FarPointer upper_case_routine = country_tables + offsetof(Tables, routine_start);
    char list[2] = ",";
};

struct ExtendedInfo {
    u8 kind = 1;
    Le16 size{38};
    Le16 country{country_code};
    Le16 page{code_page};
    CountryInfo info;
    u8 reserved[10]{};
};
static_assert(sizeof(ExtendedInfo) == 41);

struct TableAnswer {
    u8 kind;
    FarPointer table;
};

// Accented letters sort with their plain ones.
u8 sort_weight(u8 character) {
    constexpr StringView plain = "CUEAAAACEEEIIIAAEAAOOOUUYOU$$$$$AIOUNN";
    const u32 index = character - first_accented;
    return index < plain.size() ? plain[index] : upper_case(character);
}

Result<void> country(Computer& pc) {
    const u16 asked = pc.cpu.al == 0xFF ? pc.cpu.bx : pc.cpu.al;
    if (asked != 0 && asked != country_code)
        return refusal(DosError::file_not_found);
    if (pc.cpu.dx != the_current_one) // which asks to set it
        pc.memory.put(pc.cpu.ds_dx(), CountryInfo{});
    pc.cpu.ax = pc.cpu.bx = country_code;
    return {};
}

Result<usize> table_offset(u8 kind) {
    enum : u8 { upper = 2, upper_in_names = 4, file_characters, order, lead_bytes };
    switch (kind) {
    case upper:
    case upper_in_names:
        return offsetof(Tables, upper_case_size);
    case file_characters:
        return offsetof(Tables, file_characters_size);
    case order:
        return offsetof(Tables, order_size);
    case lead_bytes:
        return offsetof(Tables, lead_bytes_size);
    default:
        return refusal(DosError::invalid_function);
    }
}

Result<void> get_table(Computer& pc) {
    Cpu& cpu = pc.cpu;
    if (cpu.cx < sizeof(TableAnswer))
        return refusal(DosError::invalid_function);
    if ((cpu.bx != the_current_one && cpu.bx != code_page) ||
        (cpu.dx != the_current_one && cpu.dx != country_code))
        return refusal(DosError::file_not_found);
    if (ExtendedInfo info; cpu.al == info.kind) {
        cpu.cx = min<usize>(cpu.cx, sizeof info);
        pc.memory.write(far(cpu.es, cpu.di), bytes_of(info).first(cpu.cx));
        return {};
    }
    pc.memory.put(far(cpu.es, cpu.di),
                  TableAnswer{cpu.al, country_tables + TRY(table_offset(cpu.al))});
    cpu.cx = sizeof(TableAnswer);
    return {};
}

void capitalise(Computer& pc, u16 count, bool ends_at_zero) {
    for (u32 i = 0; i < count; i++) {
        const FarPointer at = pc.cpu.ds_dx() + i;
        const u8 character = pc.memory.get<u8>(at);
        if (ends_at_zero && character == 0)
            return;
        pc.memory.put(at, upper_case(character));
    }
}

Result<void> extended_country(Computer& pc) {
    enum : u8 { character = 0x20, counted_text, ended_text, yes_or_no };
    constexpr u8 for_file_names = 0x80;
    switch (pc.cpu.al & ~for_file_names) {
    case character:
        pc.cpu.dl = upper_case(pc.cpu.dl);
        return {};
    case counted_text:
        capitalise(pc, pc.cpu.cx, false);
        return {};
    case ended_text:
        capitalise(pc, 0xFFFF, true);
        return {};
    case yes_or_no:
        pc.cpu.ax = min<usize>(StringView("NY").find(static_cast<char>(upper_case(pc.cpu.dl))), 2);
        return {};
    default:
        return get_table(pc);
    }
}

Result<void> global_code_page(Computer& pc) {
    enum : u8 { get = 1, set };
    if (pc.cpu.al == get)
        pc.cpu.bx = pc.cpu.dx = code_page;
    else if (pc.cpu.al != set)
        return refusal(DosError::invalid_function);
    else if (pc.cpu.bx != code_page)
        return refusal(DosError::file_not_found);
    return {};
}

Result<void> get_lead_bytes(Computer& pc) {
    if (pc.cpu.al != 0)
        return refusal(DosError::invalid_function);
    pc.cpu.ds = country_tables.segment;
    pc.cpu.si = country_tables.offset + offsetof(Tables, lead_bytes);
    return {};
}

constexpr Service services[] = {
    {0x21, 0x38, with_carry<country>},
    {0x21, 0x63, with_carry<get_lead_bytes>},
    {0x21, 0x65, with_carry<extended_country>},
    {0x21, 0x66, with_carry<global_code_page>},
};
const ServiceTable table{services};

} // namespace

void write_country_tables(Memory& memory) {
    Tables tables;
    for (u32 i = 0; i < sizeof tables.upper_case; i++)
        tables.upper_case[i] = upper_case(first_accented + i);
    for (u32 i = 0; i < sizeof tables.order; i++)
        tables.order[i] = sort_weight(i);
    memory.put(country_tables, tables);
}

} // namespace dos
