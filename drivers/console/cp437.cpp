#include "drivers/console/cp437.h"

namespace cp437 {
namespace {

constexpr u8 upper_half_start = 0x80;
constexpr u8 house = 0x7F;
constexpr u8 small_square = 0xFE;

constexpr char16_t upper_half[] = u"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ"
                                  u"áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
                                  u"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀"
                                  u"αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00A0";
static_assert(sizeof upper_half / sizeof(char16_t) == upper_half_start + 1);

// The font has pictures where ASCII has the controls 01h to 1Fh.
constexpr char16_t pictures[] = u"☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";

constexpr char16_t lacking[] = u"‘’“”–—×ÀÁÂÃÈÊËÌÍÎÏÒÓÔÕØÙÚÛÝãõøý";
constexpr char look_alikes[] = "''\"\"--xAAAAEEEIIIIOOOOOUUUYaooy";
static_assert(sizeof lacking / sizeof(char16_t) == sizeof look_alikes);

int index_in(const char16_t* table, u32 code_point) {
    for (int i = 0; table[i] != 0; i++)
        if (table[i] == code_point)
            return i;
    return -1;
}

} // namespace

u8 from_unicode(u32 code_point) {
    if (code_point < upper_half_start)
        return code_point;
    if (code_point == u'⌂')
        return house;
    if (const int index = index_in(upper_half, code_point); index >= 0)
        return upper_half_start + index;
    if (const int index = index_in(pictures, code_point); index >= 0)
        return 1 + index;
    if (const int index = index_in(lacking, code_point); index >= 0)
        return look_alikes[index];
    return small_square;
}

u32 to_unicode(u8 byte) {
    return byte < upper_half_start ? byte : upper_half[byte - upper_half_start];
}

u32 picture_of(u8 byte) {
    if (byte < ' ')
        return byte == 0 ? u' ' : pictures[byte - 1];
    return byte == house ? u'⌂' : to_unicode(byte);
}

} // namespace cp437
