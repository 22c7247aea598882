// Drive letters.
#pragma once

#include "fs/volume.h"

namespace fs {

class BlockDrive;
class CdDrive;

class Drive : public Shared {
public:
    // The volume that is in the drive at this moment, after a check for a change of medium.
    virtual Result<Ref<Volume>> volume() = 0;
    // One line about the hardware, with no line end.
    virtual void describe(Writer& out) = 0;
    virtual CdDrive* as_cd() { return nullptr; }
    virtual BlockDrive* as_block() { return nullptr; }
};

inline constexpr char first_cd_letter = 'D';
inline constexpr Error letter_in_use{Errc::already_exists, "that drive letter is in use"};

// Asking a drive about its medium costs a command, so within one piece of work an answer is good
// until the next tick. Call this before a new piece, to have every drive asked afresh.
inline u32 piece_of_work = 0; // 0 until the first, and then no answer is kept
inline void begin_new_work() {
    piece_of_work++;
}

// Letters may be in either case.
Result<void> assign_letter(char letter, Ref<Drive> drive);
void release_letter(char letter);
Result<Ref<Drive>> drive(char letter);
// 0 if it has none.
char letter_of(const Drive& drive);
// The first that is free, from `first` on.
Result<char> free_letter(char first);

// LASTDRIVE=: no later letter is given out from now on. Drives that have one keep it.
void set_last_letter(char letter);
Result<void> check_letter(char letter);

} // namespace fs
