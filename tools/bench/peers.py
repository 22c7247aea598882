"""Builds a GRUB disc for each peer, in the way that Pitland's own is made."""
import shutil
import subprocess
from pathlib import Path

from launcher.pc import LaunchError

SOURCES = Path(__file__).parent
COMPILE = ("i686-linux-gnu-gcc", "-O2", "-Wall", "-Wextra", "-Werror", "-static")
MODULES = ("scsi_common", "scsi_mod", "libata", "cdrom", "sr_mod", "ata_piix", "isofs", "nls_utf8")
LINUX_OPTIONS = "console=ttyS0 quiet loglevel=1 mitigations=off cryptomgr.notests"


def output_of(*command: str | Path, cwd: Path | None = None) -> str:
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    if result.returncode:
        raise LaunchError(f"{command[0]} failed:\n{result.stderr.strip()}")
    return result.stdout


def _grub_disc(tree: Path, loader: str, script: str) -> Path:
    (tree / "grub.cfg").write_text(f"{script}\nboot\n")
    output_of(shutil.which("grub-mkimage") or "grub2-mkimage", "--format", "i386-pc-eltorito",
              "--prefix", "/", "--config", tree / "grub.cfg", "--output", tree / "grub.img",
              "biosdisk", "iso9660", loader, "boot")
    image = tree.with_suffix(".iso")
    output_of("xorriso", "-as", "mkisofs", "-r", "-o", image, "-b", "grub.img", "-no-emul-boot",
              "-boot-load-size", "4", "-boot-info-table", tree)
    return image


def bare_image(folder: Path) -> Path:
    tree = folder / "bare"
    tree.mkdir(exist_ok=True)
    output_of(*COMPILE, "-ffreestanding", "-nostdlib", "-fno-pie", "-mgeneral-regs-only",
              "-Wl,-n,--build-id=none,--section-start=.multiboot=0x100000,-Ttext=0x100010",
              SOURCES / "bare.c", "-o", tree / "bare")
    return _grub_disc(tree, "multiboot", "multiboot /bare")


def linux_kernel(folder: Path) -> Path:
    """Debian's i686 kernel. apt keeps its state in `folder`, so the host's is untouched."""
    apt, unpacked = folder.absolute() / "apt", folder / "kernel"
    if not unpacked.exists():
        if not shutil.which("apt-get"):
            raise LaunchError("fetching Linux needs Debian's apt-get; try --systems pitland bare")
        print("Fetching Debian's i686 kernel", flush=True)
        shutil.rmtree(apt, ignore_errors=True)
        for needed in ("lists/partial", "cache/archives/partial"):
            (apt / needed).mkdir(parents=True)
        (apt / "status").touch()
        options = [f"-o{option}" for option in (
            "APT::Architecture=i386", "APT::Architectures=i386", f"Dir::State::Lists={apt}/lists",
            f"Dir::Cache={apt}/cache", f"Dir::State::Status={apt}/status")]
        output_of("apt-get", *options, "update")
        words = output_of("apt-cache", *options, "depends", "linux-image-686").split()
        package = next(word for word in words[1:] if word.startswith("linux-image-"))
        output_of("apt-get", *options, "download", package, cwd=apt)
        output_of("dpkg-deb", "--extract", next(apt.glob("*.deb")), apt / "unpacked")
        (apt / "unpacked").rename(unpacked)
    return next(unpacked.glob("boot/vmlinuz-*"))


def linux_image(folder: Path) -> Path:
    kernel = linux_kernel(folder)
    tree, root = folder / "linux", folder / "initramfs"
    for needed in (tree, root / "modules", root / "disc"):
        needed.mkdir(parents=True, exist_ok=True)
    shutil.copy(kernel, tree / "vmlinuz")
    modules = {path.stem: path for path in kernel.parents[1].rglob("*.ko")}
    for order, name in enumerate(MODULES):
        shutil.copy(modules[name], root / f"modules/{order}-{name}.ko")
    output_of(*COMPILE, "-s", SOURCES / "init.c", "-o", root / "init")
    # Not compressed, which is quicker under emulation. /dev/console is built into the kernel.
    output_of("bsdtar", "--format", "newc", "-cf", tree / "initrd", "-C", root, ".")
    return _grub_disc(tree, "linux", f"linux /vmlinuz {LINUX_OPTIONS}\ninitrd /initrd")
