"""Each request and IOCTL of the CD-ROM driver specification, on QEMU's drive, Bochs's and ours."""
import random
import re
import struct

import pytest

from harness import eventually, master
from harness.requests import BUSY, DONE, RED_BOOK, CdDriver, failed, packet, red_book

SECTORS = 186  # which makes the volume size 336
SYNC = b"\0" + b"\xff" * 10 + b"\0"
NOT_READY, UNKNOWN_COMMAND, BAD_LENGTH, NOT_FOUND, GENERAL, CHANGED = map(
    failed, (0x02, 0x03, 0x05, 0x08, 0x0C, 0x0F))
INPUT_FLUSH, OUTPUT_FLUSH, OPEN, CLOSE, PREFETCH, STOP, WRITE, VERIFY, RESUME = (
    0x07, 0x0B, 0x0D, 0x0E, 0x82, 0x85, 0x86, 0x87, 0x88)
DOOR_OPEN, UNLOCKED, WRITES, NO_DISC = 1 << 0, 1 << 1, 1 << 3, 1 << 11

# Track 12 lasts ten minutes, so it is still playing however slow the host is.
SHEET = """CATALOG 4006381333931
FILE "noise.iso" BINARY
  TRACK 10 MODE1/2048
    INDEX 01 00:00:00
FILE "silence.bin" BINARY
  TRACK 11 AUDIO
    FLAGS DCP PRE
    INDEX 01 00:00:00
  TRACK 12 AUDIO
    INDEX 01 00:00:20
    POSTGAP 10:00:00
"""
TRACK_11, TRACK_12 = SECTORS, SECTORS + 20
NOISE = random.Random(1).randbytes(SECTORS * 2048)


def sector(number):
    return NOISE[number * 2048:][:64]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    place = tmp_path_factory.mktemp("driver")
    (place / "noise.iso").write_bytes(NOISE)
    master(place / "holder.iso",
           {"noise.iso": NOISE, "mixed.cue": SHEET, "silence.bin": bytes(100 * 2352)}, "-R")
    return place


def start(boot, folder, kind):
    if kind == "virtual":
        machine = boot(folder / "holder.iso")
        assert "error" not in machine.run("attach V: E:/noise.iso")
    else:
        machine = boot(folder / "noise.iso", emulator=kind)
    driver = CdDriver(machine, "V:" if kind == "virtual" else "E:")
    driver.kind = kind
    driver.ask(2, 0x09)
    return driver


@pytest.fixture(scope="module", params=["qemu", "bochs", "virtual"])
def drive(request, boot_for_module, folder):
    return start(boot_for_module, folder, request.param)


@pytest.fixture(scope="module")
def holder(boot_for_module, folder):
    return boot_for_module(folder / "holder.iso")


def attached(machine, source):
    assert "error" not in machine.run(f"attach W: {source}")
    driver = CdDriver(machine, "W:")
    driver.ask(2, 0x09)
    yield driver
    assert "error" not in machine.run("detach W:")


@pytest.fixture
def mixed(holder):
    yield from attached(holder, "E:/mixed.cue")


@pytest.fixture
def blank(holder):
    yield from attached(holder, "blank 100")


def packets_sent(drive):
    return struct.unpack_from("<I", drive.answer(17, 0x03))[0]


def test_init_open_close_and_flush(drive):
    reply = drive.send(packet(0x00, b"\x55" + bytes(8) + b"\x55"))
    assert (reply.status, reply.packet[0x0D], reply.packet[0x16]) == (DONE, 0, 0)
    assert any(reply.packet[0x0E:0x12])
    assert drive.plain(OPEN) == DONE and "opened by 1" in drive.machine.run("drives")
    assert [drive.plain(command) for command in (CLOSE, CLOSE, INPUT_FLUSH)] == [DONE] * 3
    assert "opened by" not in drive.machine.run("drives")


def test_what_a_cd_driver_does_not_do_is_an_unknown_command(drive):
    for command in 1, 2, 4, 5, 6, 8, 9, 10, 15, 16, 129, 137, 255, OUTPUT_FLUSH:
        assert drive.plain(command) == UNKNOWN_COMMAND, command
    for command in WRITE, VERIFY:
        reply = drive.transfer(command, 20, 1, mode=1)
        assert (reply.status, reply.count) == (UNKNOWN_COMMAND, 0)
    assert [drive.ask(5, code).status for code in (0x02, 0x10, 0xFF)] == [UNKNOWN_COMMAND] * 3
    assert drive.tell(0x06) == UNKNOWN_COMMAND


def test_loose_habits_are_put_up_with_but_half_a_header_is_not(drive):
    junk = b"\x3f"
    for length, count in (13, 0), (29, 0x3F3F):
        body = struct.pack("<BIH", 0, 0, count) + junk * 9
        reply = drive.send(packet(0x03, body, length, links=junk * 8), b"\x08")
        assert (reply.status, reply.count, reply.buffer[1:5]) == (DONE, 5, b"\x50\x01\0\0")
    assert drive.send(packet(OPEN, length=12)).status == BAD_LENGTH


@pytest.mark.parametrize("mode", ["dma", "pio"])
def test_read_long(drive, mode):
    drive.machine.run(f"mode {drive.letter} {mode}")
    for reply in drive.read(17, 64), drive.read(0x000211, 64, addressing=RED_BOOK):
        assert (reply.status, reply.count, reply.buffer) == (DONE, 64, sector(17))
    raw = drive.read(7, 55, mode=1)
    assert (raw.status, raw.count, raw.buffer) == (DONE, 55, SYNC + b"\0\2\7\1" + sector(7)[:48])


def test_read_long_counts_up_to_the_end_of_the_disc(drive):
    for reply, count in [(drive.read(SECTORS - 2, 5), 2), (drive.read(SECTORS, 1), 0),
                         (drive.read(SECTORS - 1, 2, mode=1), 1), (drive.read(2**32 - 1, 2), 0),
                         # Of the last 12 sectors this takes numbers 0, 1, 5, 6, 10 and 11.
                         (drive.read(SECTORS - 12, 9, interleave=(2, 3)), 6)]:
        assert (reply.status, reply.count) == (NOT_FOUND, count)
    assert drive.read(5, 0).status == DONE


def test_bad_addresses_and_modes(drive):
    for address in 0x000020, 0x00024B, 0x003C00, 0x3F3F0020:
        assert drive.read(address, addressing=RED_BOOK).status == NOT_FOUND
    assert drive.read(0, addressing=2).status == drive.read(0, mode=2).status == UNKNOWN_COMMAND
    too_much = packet(0x80, struct.pack("<BIHIBBB", 0, 0, 65, 0, 0, 0, 0))
    assert drive.machine.run(f"request {drive.letter} {too_much.hex()}").startswith("error: ")


def test_prefetch_moves_nothing_and_saves_the_read_its_packets(drive):
    reply = drive.transfer(PREFETCH, 40, 16)
    assert reply.status == DONE and not any(reply.buffer)
    before = packets_sent(drive)
    reply = drive.read(41, 8, interleave=(1, 1))
    assert (reply.status, reply.count, reply.buffer) == (DONE, 8, sector(41))
    assert packets_sent(drive) - before == 1  # to make sure that the disc is still there
    assert drive.plain(INPUT_FLUSH) == DONE
    before = packets_sent(drive)
    drive.read(41, 8, interleave=(1, 1))
    assert packets_sent(drive) - before == 8


def test_seek_and_the_location_of_the_head(drive):
    assert drive.seek(100) == DONE
    assert drive.answer(6, 0x01, 0) == struct.pack("<BI", 0, 100)
    assert drive.seek(0x000305, RED_BOOK) == DONE
    assert drive.answer(6, 0x01, 1) == bytes([1, 5, 3, 0, 0])
    assert drive.transfer(PREFETCH, 33, 0).status == DONE
    assert drive.answer(6, 0x01, 0) == struct.pack("<BI", 0, 33)
    assert drive.seek(SECTORS) == NOT_FOUND


def test_the_facts_of_a_data_disc(drive):
    assert drive.answer(4, 0x07, 0) == b"\0" + struct.pack("<H", 2048)
    assert drive.answer(4, 0x07, 1) == b"\1" + struct.pack("<H", 2352)
    assert drive.answer(5, 0x08) == struct.pack("<I", 336)
    assert drive.answer(2, 0x09) == b"\1"
    assert drive.answer(7, 0x0A) == bytes([1, 1, 36, 4, 0, 0])
    assert drive.answer(7, 0x0B, 1) == bytes([1, 0, 2, 0, 0, 0x41])
    assert drive.ask(7, 0x0B, 0).status == drive.ask(7, 0x0B, 2).status == NOT_FOUND
    assert drive.answer(11, 0x0F) == bytes(10)
    assert drive.ask(11, 0x0E).status == (UNKNOWN_COMMAND if drive.kind == "qemu" else NOT_FOUND)


def test_the_header_address_leads_to_a_device_header(drive):
    address, = struct.unpack("<I", drive.answer(5, 0x00))
    assert address != 0
    if drive.kind != "bochs":
        header = drive.machine.monitor.memory(address, 18)
        assert header[4:6] == b"\x00\xc8" and re.fullmatch(rb"MSCD\d{3} ", header[10:])


def test_a_control_string_reaches_the_drive_and_its_reply_comes_back(drive):
    assert drive.tell(0x04, 0x25, *bytes(11)) == DONE  # READ CAPACITY
    assert drive.ask(130, 0x05).buffer[1:10] == b"\x08" + struct.pack(">II", SECTORS - 1, 2048)
    assert drive.ask(130, 0x05).buffer[1] == 0
    assert drive.tell(0x04, 0xFE, *bytes(11)) == UNKNOWN_COMMAND


def test_a_control_string_may_ask_for_an_odd_number_of_bytes(drive):
    inquiry, read_toc = [0x12, 0, 0, 0, 5], [0x43, 0, 0, 0, 0, 0, 0, 0, 7]
    for command, start in (inquiry, b"\5\5\x80"), (read_toc, b"\7\0\x12\1\1"):
        assert drive.tell(0x04, *command) == DONE
        assert drive.ask(130, 0x05).buffer[1:].startswith(start)


def test_status_claims_audio_only_where_there_is_audio(drive):
    # Unlocked, raw, interleave, prefetch, Red Book; and audio, channel control, R-W.
    if drive.kind == "virtual":
        assert drive.device_status() == 0x02A6 | 0x1110
        assert drive.play(0, 10) == NOT_FOUND
    else:
        assert drive.device_status() == 0x02A6
        refusals = [drive.play(0, 10), drive.ask(9, 0x04).status, drive.ask(11, 0x0C).status,
                    drive.ask(13, 0x0D).status, drive.tell(0x03, 0, 1, 1, 1, 2, 1, 3, 1)]
        assert refusals == [UNKNOWN_COMMAND] * 5
    assert (drive.plain(STOP), drive.plain(RESUME)) == (DONE, GENERAL)


def test_lock_unlock_and_reset(drive):
    for release in (0x01, 0), (0x02,):
        assert drive.tell(0x01, 1) == DONE and not drive.device_status() & UNLOCKED
        assert drive.tell(*release) == DONE and drive.device_status() & UNLOCKED
    assert drive.read(3).buffer == sector(3)


@pytest.mark.parametrize("kind", ["qemu", "bochs", "virtual"])
def test_eject_unlocks_first_and_a_closed_tray_is_a_change(boot, folder, kind):
    drive = start(boot, folder, kind)
    door = DOOR_OPEN | UNLOCKED | NO_DISC
    assert drive.tell(0x01, 1) == drive.tell(0x00) == DONE
    assert drive.device_status() & door == door
    assert drive.read(0).status == drive.ask(5, 0x08).status == NOT_READY
    assert drive.tell(0x05) == DONE
    assert not drive.device_status() & DOOR_OPEN
    if kind != "bochs":  # whose disc never returns
        assert [drive.read(0).status for _ in range(2)] == [CHANGED, DONE]
        assert drive.tell(0x00) == drive.tell(0x05) == DONE
        assert [drive.answer(2, 0x09) for _ in range(2)] == [b"\xff", b"\x01"]


def test_prefetched_sectors_do_not_outlive_their_disc(boot, folder):
    drive = start(boot, folder, "qemu")
    drive.transfer(PREFETCH, 16, 4)
    drive.ask(2, 0x09)
    drive.machine.insert(folder / "holder.iso")
    assert drive.read(16).status == CHANGED
    assert drive.read(16).buffer.startswith(b"\1CD001")


def test_tracks_and_catalogue_number(mixed):
    lead_out = SECTORS + 100 + 10 * 60 * 75
    assert mixed.answer(7, 0x0A) == struct.pack("<BBI", 10, 12, red_book(lead_out))
    assert mixed.answer(7, 0x0B, 11) == struct.pack("<BIB", 11, red_book(TRACK_11), 0x31)
    assert mixed.answer(7, 0x0B, 12) == struct.pack("<BIB", 12, red_book(TRACK_12), 0x01)
    assert mixed.answer(11, 0x0E)[:9] == bytes.fromhex("02 40063813339310 00")
    assert mixed.read(TRACK_11).status == NOT_FOUND
    assert mixed.read(TRACK_11, mode=1).status == DONE


def test_q_channel_has_bcd_numbers_and_binary_times(mixed):
    mixed.seek(TRACK_12 + 16)  # 00:04:72 on the disc
    assert mixed.answer(11, 0x0C) == bytes([0x01, 0x12, 0x01, 0, 0, 16, 0, 0, 4, 72])


def test_sub_channel_bytes_carry_q_in_bit_6(mixed):
    reply = mixed.ask(13, 0x0D, *struct.pack("<III", red_book(TRACK_12 + 16), 0, 2))
    bits = "".join(str(symbol >> 6 & 1) for symbol in reply.buffer[16:])
    assert reply.status == DONE and f"{int(bits, 2):012x}" == "011201000016"


def test_play_stop_and_resume(mixed):
    start, end = TRACK_12, TRACK_12 + 40000
    assert mixed.play(red_book(start), 40000, RED_BOOK) == DONE | BUSY
    assert mixed.answer(11, 0x0F) == struct.pack("<HII", 0, red_book(start), red_book(end))
    assert mixed.ask(5, 0x08).status == mixed.plain(OPEN) == DONE | BUSY
    assert mixed.read(0).status == mixed.seek(0) == mixed.play(start, 5) == NOT_READY | BUSY
    assert mixed.plain(RESUME) == GENERAL | BUSY
    eventually(lambda: any(mixed.answer(11, 0x0C)[3:6]))

    assert mixed.plain(STOP) == DONE
    here = mixed.answer(11, 0x0C)[7:]
    assert mixed.answer(11, 0x0F) == b"\1\0" + here[::-1] + struct.pack("<BI", 0, red_book(end))
    assert mixed.read(0).buffer == sector(0)  # which moves the head away
    assert mixed.plain(RESUME) == DONE | BUSY
    assert mixed.answer(11, 0x0C)[7:] >= here

    assert mixed.plain(STOP) == mixed.plain(STOP) == DONE
    assert mixed.answer(11, 0x0F) == bytes(10) and mixed.plain(RESUME) == GENERAL


def test_the_end_of_play_and_a_reset_clear_everything(mixed):
    assert mixed.play(TRACK_11, 10) == DONE | BUSY
    eventually(lambda: mixed.plain(OPEN) == DONE)
    assert mixed.answer(11, 0x0F) == bytes(10)
    assert mixed.play(TRACK_12, 2**32 - 1) == DONE | BUSY
    assert mixed.tell(0x02) == DONE
    assert mixed.answer(11, 0x0F) == bytes(10)


def test_audio_channels(mixed):
    default, swapped = bytes.fromhex("00ff01ff02ff03ff"), bytes.fromhex("0180000002ff03ff")
    assert mixed.answer(9, 0x04) == default
    assert mixed.tell(0x03, *swapped) == DONE and mixed.answer(9, 0x04) == swapped
    assert mixed.tell(0x03, 4, *swapped[1:]) == GENERAL
    assert mixed.tell(0x02) == DONE and mixed.answer(9, 0x04) == default


@pytest.mark.parametrize("command", [WRITE, VERIFY])
def test_write_long_in_each_mode(blank, command):
    data = bytes(range(1, 65))
    assert blank.device_status() & WRITES
    # Sector 16 is 00:02:16. A Form 1 sector has an 8-byte subheader before its data.
    for mode, mode_byte, data_at in (1, 1, 16), (2, 2, 24), (3, 2, 16):
        reply = blank.transfer(command, 16, 1, mode=mode, data=data)
        raw = blank.read(16, mode=1).buffer
        assert (reply.status, reply.count) == (DONE, 1)
        assert raw[:16] == SYNC + bytes([0, 2, 0x16, mode_byte]) and data.startswith(raw[data_at:])
    assert blank.transfer(command, 16, 1, mode=0, data=data).status == DONE
    assert blank.read(16, mode=1).buffer == SYNC + b"\0\2\x16" + bytes(49)
    assert blank.transfer(command, 16, 1, mode=4).status == UNKNOWN_COMMAND
    assert blank.plain(OUTPUT_FLUSH) == DONE


def test_a_recorder_with_its_tray_open_is_still_a_recorder(blank):
    assert blank.tell(0x00) == DONE and blank.device_status() & WRITES
    assert blank.transfer(WRITE, 0, 1, mode=1).status == NOT_READY
    assert blank.tell(0x05) == DONE
    assert [blank.transfer(WRITE, 0, 1, mode=1).status for _ in range(2)] == [CHANGED, DONE]


def test_interleaved_writes_leave_the_gaps_and_stop_at_the_end(blank):
    data = b"".join(bytes([number]) * 2048 for number in (1, 2, 3))
    reply = blank.transfer(WRITE, 95, 5, mode=1, interleave=(2, 2), data=data)
    assert (reply.status, reply.count) == (NOT_FOUND, 3)
    assert [blank.read(number).buffer[0] for number in range(95, 100)] == [1, 2, 0, 0, 3]


def test_the_shell_has_the_buttons(mixed):
    run = mixed.machine.run
    assert re.search(rf"^ +12 +audio +{TRACK_12} +00:04:56", run("toc W:"), re.MULTILINE)
    assert "data track" in run("play W: 10") and "no such track" in run("play W: 13")
    assert "nothing is playing" in run("pause W:")
    assert run("play W: 12") == "" and mixed.plain(OPEN) == DONE | BUSY
    assert "playing audio" in run("hexdump W: 0")
    assert run("pause W:") == "" and "paused: 1" in run("ioctl W: audio")
    assert run("resume W:") == run("stop W:") == run("seek W: 00:03:00") == ""
    assert "location: 75" in run("ioctl W: in 01 00")
    assert run("loudness W: 100 50") == "left 100%, right 50%\n"
    assert mixed.answer(9, 0x04)[:4] == b"\0\xff\1\x80"
    assert run("lock W:") == "" and not mixed.device_status() & UNLOCKED
    assert run("unlock W:") == run("eject W:") == "" and "no disc" in run("toc W:")
    assert run("close W:") == "" and "lead-out" in run("toc W:")
