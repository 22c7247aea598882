// A file as a disc. Only the sectors that the guest asks for are read.
export const SECTOR_SIZE = 2048;

const FIRST_DESCRIPTOR = 16; // ECMA-119 6.2.1
const DESCRIPTORS_SEARCHED = 32;
const RAW_SECTOR_SYNC = `\0${"\xFF".repeat(10)}\0`; // ECMA-130 14.1

async function read(file, offset, length) {
  const bytes = new Uint8Array(length); // a last sector that is cut short ends in zeros
  bytes.set(new Uint8Array(await file.slice(offset, offset + length).arrayBuffer()));
  return bytes;
}

async function holds(file, offset, text) {
  return String.fromCharCode(...await read(file, offset, text.length)) === text;
}

async function findFault(file) {
  for (let i = 0; i < DESCRIPTORS_SEARCHED; i++) {
    const start = (FIRST_DESCRIPTOR + i) * SECTOR_SIZE;
    const isHighSierra = await holds(file, start + 9, "CDROM");
    if (isHighSierra || await holds(file, start + 1, "CD001")) return null;
  }
  if (await holds(file, FIRST_DESCRIPTOR * SECTOR_SIZE + 1, "BEA01"))
    return "it is a UDF disc, and Pitland reads ISO 9660";
  if (await holds(file, 0, RAW_SECTOR_SYNC))
    return "it has raw 2352-byte sectors, and this drive takes an .iso";
  return "it is not an ISO 9660 image";
}

// Gives what v86 expects of a medium, or throws an Error that says what is wrong with the file.
export async function openDisc(file, onUnreadable) {
  const fault = await findFault(file).catch(() => "it is not a file that can be read");
  if (fault) throw new Error(fault);
  return {
    byteLength: Math.ceil(file.size / SECTOR_SIZE) * SECTOR_SIZE,
    // v86 has no way to fail a read. The drive stays busy, and the driver's deadline ends it.
    get: (offset, length, deliver) => read(file, offset, length).then(deliver, onUnreadable),
  };
}
