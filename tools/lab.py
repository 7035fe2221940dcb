#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs a command in the lab, and passes on its input, output and exit status.

The lab is this root in namespaces of its own: on the host's kernel if that has
SRv6, MPLS and VRFs, else on Debian's kernel in QEMU, with no network device.
SRPOLICY_LAB (host, kvm or tcg) overrides the choice.
"""

import argparse
import lzma
import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

TOOLS = Path(__file__).resolve().parent
SANDBOX = ["unshare", "--mount", "--uts", "--ipc", "--pid", "--fork", "--kill-child",
           "--mount-proc", str(TOOLS / "lab-sandbox.sh")]
STREAMS = ("stdin", "stdout", "stderr")
KVM_PROBE_SECONDS = 8
# On a busy host, an emulated processor now and then starts without a working timer.
BOOT_SECONDS = (45, 90, 300)
ENVIRONMENT = ("TERM", "CI", "SRPOLICY_TIMEOUT", "SRPOLICY_FRR")


def kernel_version() -> str:
    newest = max(Path("/boot").glob("vmlinuz-*"), key=lambda path: path.stat().st_mtime)
    return newest.name.removeprefix("vmlinuz-")


def make_initrd(work: Path) -> Path:
    """An initrd that only mounts this root over 9p and hands over to lab-guest.sh."""
    files = work / "initrd.d"
    (files / "root").mkdir(parents=True)
    shutil.copy("/usr/bin/busybox", files)
    depends = subprocess.check_output(
        ["modprobe", "-S", kernel_version(), "-a", "--show-depends",
         "virtio_pci", "virtio_console", "9pnet_virtio", "9p"], text=True)
    script = ["#!/busybox sh"]
    for line in dict.fromkeys(depends.splitlines()):
        if line.startswith("insmod "):
            module = Path(line.split()[1])
            (files / module.stem).write_bytes(lzma.decompress(module.read_bytes()))
            script.append(f"/busybox insmod /{module.stem}")
    script += [
        "/busybox mount -t 9p -o trans=virtio,version=9p2000.L,msize=512000,cache=loose root /root",
        f"exec /busybox switch_root /root {TOOLS}/lab-guest.sh {work}",
    ]
    (files / "init").write_text("\n".join(script) + "\n")
    (files / "init").chmod(0o755)
    subprocess.run("find . | cpio -o -H newc --quiet >../initrd", shell=True, cwd=files, check=True)
    return work / "initrd"


def qemu(accelerator: str) -> list[str]:
    engine = ["kvm", "-cpu", "host"] if accelerator == "kvm" else ["tcg,thread=multi"]
    return ["setpriv", "--pdeathsig=KILL", "qemu-system-x86_64", "-accel", *engine,
            "-smp", os.environ.get("SRPOLICY_CPUS") or str(min(os.cpu_count() or 1, 4)),
            "-m", "4G", "-nodefaults", "-display", "none", "-no-reboot", "-nic", "none",
            "-kernel", f"/boot/vmlinuz-{kernel_version()}",
            "-append", "console=ttyS0 quiet panic=-1 mitigations=off no_timer_check"]


def kvm_works() -> bool:
    """Nested hosts can have a /dev/kvm that cannot boot a kernel, so try it once per boot."""
    if not os.access("/dev/kvm", os.W_OK):
        return False
    verdict = Path("/var/tmp/kvm-" + Path("/proc/sys/kernel/random/boot_id").read_text().strip())
    if not verdict.exists():
        try:  # Without a root, a kernel that boots panics, and that ends QEMU.
            works = not subprocess.run(qemu("kvm"), capture_output=True, stdin=subprocess.DEVNULL,
                                       timeout=KVM_PROBE_SECONDS).returncode
        except subprocess.TimeoutExpired:
            works = False
        verdict.write_text(str(works))
    return verdict.read_text() == "True"


def relay(listener: socket.socket, descriptor: int) -> None:
    """Copies between one of our standard streams and its port in the guest."""
    with listener, listener.accept()[0] as port:
        try:
            if descriptor == 0:
                opened = port.recv(1)  # by the guest
                while opened and (data := os.read(0, 65536)):
                    port.sendall(data)
                port.shutdown(socket.SHUT_WR)
                port.recv(1)
            else:
                with open(descriptor, "wb", closefd=False) as stream:
                    while data := port.recv(65536):
                        stream.write(data)
                        stream.flush()
        except OSError:
            pass  # the other end is closed, as with "| head"


def connect_streams(work: Path) -> tuple[list[str], list[threading.Thread]]:
    options, threads = [], []
    for descriptor, name in enumerate(STREAMS):
        listener = socket.create_server(str(work / name), family=socket.AF_UNIX)
        options += ["-chardev", f"socket,id={name},path={work / name}",
                    "-device", f"virtserialport,chardev={name},name={name},nr={descriptor + 1}"]
        threads.append(threading.Thread(target=relay, args=(listener, descriptor), daemon=True))
        threads[-1].start()
    return options, threads[1:]


def stalls(guest: "subprocess.Popen[bytes]", work: Path, seconds: int) -> bool:
    deadline = time.monotonic() + seconds
    while guest.poll() is None and not (work / "booted").exists():
        if time.monotonic() > deadline:
            return True
        time.sleep(0.1)
    return False


def last_words(work: Path) -> str:
    """The end of the guest's console, where a kernel that hangs says why."""
    console = work / "console"
    return console.read_text(errors="replace")[-4000:] if console.exists() else ""


def run_in_guest(command: list[str], accelerator: str, boot_seconds: int) -> int | None:
    """None if the guest did not boot, and so the command has not begun."""
    with tempfile.TemporaryDirectory(prefix="lab-", dir="/var/tmp") as name:
        work = Path(name)
        terminal = os.isatty(0) and os.isatty(1)
        script = [f"cd {shlex.quote(os.getcwd())}"]
        script += [f"export {key}={shlex.quote(os.environ[key])}"
                   for key in ENVIRONMENT if key in os.environ]
        outputs: list[threading.Thread] = []
        if terminal:
            size = os.get_terminal_size()
            script.append(f"stty rows {size.lines} cols {size.columns}")
            (work / "terminal").touch()
            ports = ["-chardev", "stdio,id=terminal,signal=off",
                     "-device", "virtconsole,chardev=terminal"]
        else:
            ports, outputs = connect_streams(work)
        (work / "command").write_text("\n".join(script + ["exec " + shlex.join(SANDBOX + command)]))

        guest = subprocess.Popen(
            qemu(accelerator) + [
                "-initrd", str(make_initrd(work)), "-serial", f"file:{work}/console",
                "-virtfs", "local,path=/,mount_tag=root,security_model=none,multidevs=remap",
                "-device", "virtio-serial", *ports],
            stdin=None if terminal else subprocess.DEVNULL)
        try:
            if stalls(guest, work, boot_seconds):
                if not terminal:  # QEMU reports a SIGTERM, but needs one to restore a terminal
                    guest.kill()
                return None
            guest.wait()
        except KeyboardInterrupt:
            print(last_words(work), end="", file=sys.stderr)
            raise
        finally:
            guest.terminate()
            guest.wait()
        if guest.returncode or not (work / "status").exists():
            print(last_words(work), "lab: the guest stopped before the command ended", sep="\n",
                  file=sys.stderr)
            return 125
        for thread in outputs:
            thread.join()
        return int((work / "status").read_text())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--any-kernel", action="store_true",
                        help="the command needs no SRv6, MPLS or VRF: use the host's kernel")
    parser.add_argument("command", nargs="+")
    args = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    choice = "host" if args.any_kernel else os.environ.get("SRPOLICY_LAB")
    if choice == "host":
        os.execvp("unshare", [SANDBOX[0], "--net", *SANDBOX[1:], *args.command])
    if choice not in (None, "", "kvm", "tcg"):
        parser.error(f"SRPOLICY_LAB is '{choice}', not host, kvm or tcg")
    try:
        accelerator = choice or ("kvm" if kvm_works() else "tcg")
        for seconds in BOOT_SECONDS:
            if (status := run_in_guest(args.command, accelerator, seconds)) is not None:
                return status
            print(f"lab: the guest did not boot within {seconds} s", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 125


if __name__ == "__main__":
    sys.exit(main())
