// The emulated PC: a scratch disk, the boot disc, a drive for the visitor's disc, two serial ports.
import { openDisc } from "./disc.js";
import { makeCdDrives } from "./drives.js";
import { V86 } from "./v86/libv86.js";

export const DISC_LETTER = "E:";

const MEMORY_SIZE = 64 * 2 ** 20;
const BOOT_FROM_CD_FIRST = 0x123;
const BOOT_DEADLINE_MS = 120_000;
const PROMPT = /^[A-Z]:\\.*> /m;

async function download(path, filter = new TransformStream()) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path} is missing (HTTP ${response.status})`);
  return new Response(response.body.pipeThrough(filter)).arrayBuffer();
}

// v86 reports each byte by itself. They are passed on as text when the emulator next pauses.
function listen(emulator, port, onText) {
  const decoder = new TextDecoder();
  let bytes = [];
  emulator.add_listener(`serial${port}-output-byte`, (byte) => {
    if (bytes.push(byte) > 1) return;
    queueMicrotask(() => {
      const text = decoder.decode(Uint8Array.from(bytes), { stream: true });
      bytes = [];
      onText(text);
    });
  });
}

export class Machine {
  booted; // a promise, kept at the first prompt
  #emulator;
  #drive;

  constructor(connections) {
    this.booted = this.#boot(connections);
  }

  // Keys go in by COM1, as text, so that every keyboard layout works. Early ones wait their turn.
  async type(keys) {
    await this.booted;
    this.#emulator.serial_send_bytes(0, new TextEncoder().encode(keys));
  }

  async insert(disc) {
    await this.booted;
    this.#drive.change(disc);
  }

  async #boot({ screen, onConsole, onAux }) {
    const [wasm, bios, vgaBios, bootDisc, disk] = await Promise.all([
      download("v86/v86.wasm"), download("bios/bios.bin"), download("bios/vgabios-stdvga.bin"),
      download("pitland.iso"), download("disk.gzip", new DecompressionStream("gzip")),
    ]);
    const program = await WebAssembly.compile(wasm);
    const emulator = this.#emulator = new V86({
      wasm_fn: async (imports) => (await WebAssembly.instantiate(program, imports)).exports,
      memory_size: MEMORY_SIZE,
      bios: { buffer: bios },
      vga_bios: { buffer: vgaBios },
      hda: { buffer: disk },
      boot_order: BOOT_FROM_CD_FIRST,
      screen: { container: screen },
      uart1: true,
      net_device: { type: "none" },
      disable_keyboard: true,
      disable_mouse: true,
      disable_speaker: true,
    });
    await new Promise((resolve) => emulator.add_listener("emulator-loaded", resolve));
    const [bootDrive, visitorsDrive] = makeCdDrives(emulator);
    // Read like a file, it answers a moment later, so that tasks sleep as with a real drive.
    bootDrive.load(await openDisc(new Blob([bootDisc]), console.error));
    this.#drive = visitorsDrive;
    listen(emulator, 1, onAux);

    await new Promise((resolve, reject) => {
      let banner = ""; // null once it is over
      listen(emulator, 0, (text) => {
        onConsole(text);
        if (banner === null || !PROMPT.test(banner += text)) return;
        banner = null;
        resolve();
      });
      setTimeout(() => reject(new Error("the kernel gave no prompt")), BOOT_DEADLINE_MS);
      emulator.run();
    });
  }
}
