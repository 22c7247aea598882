// Two CD drives on v86's secondary IDE channel, where its options offer one. Only this file reaches
// past v86's public interface: check it when the version changes.
import { SECTOR_SIZE } from "./disc.js";

const SLAVE = 1;
const REPORT_UNIT_ATTENTION = 1;
const START_STOP_UNIT = 0x1B;
const LOAD_AND_START = 0x03; // in byte 4 of that packet

class CdDrive {
  #unit;
  #disc = null;

  constructor(unit) {
    this.#unit = unit;
  }

  // v86's own set_cdrom would overwrite the registers of a command in progress.
  load(disc) {
    this.#unit.buffer = this.#disc = disc;
    this.#unit.sector_count = disc.byteLength / SECTOR_SIZE;
  }

  change(disc) {
    this.load(disc);
    this.#unit.medium_changed = REPORT_UNIT_ATTENTION;
  }

  // v86 forgets a disc when the tray opens.
  closeTray() {
    if (this.#disc && !this.#unit.buffer) this.change(this.#disc);
  }
}

// Returns the master and the slave, both empty.
export function makeCdDrives(emulator) {
  const channel = emulator.v86.cpu.devices.ide.secondary;
  const Unit = channel.master.constructor;
  channel.slave = new Unit(channel, SLAVE, undefined, true);
  const drives = new Map([channel.master, channel.slave].map((unit) => [unit, new CdDrive(unit)]));

  const runPacket = Unit.prototype.atapi_handle;
  Unit.prototype.atapi_handle = function () {
    const closes = this.data[0] === START_STOP_UNIT &&
                   (this.data[4] & LOAD_AND_START) === LOAD_AND_START;
    runPacket.call(this);
    if (closes) drives.get(this).closeTray();
  };
  return [...drives.values()];
}
