"""Finds what a Linux system lacks for Qt, and installs it or says how to."""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
from typing import NamedTuple


class Need(NamedTuple):
    provides: str
    """A library's file name, or a program."""
    debian: str
    arch: str

    @property
    def rpm(self) -> str:
        """dnf and zypper find a package by what it provides."""
        return (
            f"{self.provides}()(64bit)" if ".so" in self.provides else f"/usr/bin/{self.provides}"
        )


LIBRARIES = (
    Need("libEGL.so.1", "libegl1", "libglvnd"),
    Need("libGL.so.1", "libgl1", "libglvnd"),
    Need("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    Need("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Need("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Need("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
    Need("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    Need("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    Need("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    Need("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    Need("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    Need("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    Need("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    Need("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
    Need("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
    Need("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
)
TEST_TOOLS = (
    Need("Xvfb", "xvfb", "xorg-server-xvfb"),
    Need("openbox", "openbox", "openbox"),
    Need("xauth", "xauth", "xorg-xauth"),
    Need("xdotool", "xdotool", "xdotool"),
)
VENV = Need("pip3", "python{}.{}-venv".format(*sys.version_info), "python")


def missing_libraries() -> list:
    return [need for need in LIBRARIES if sys.platform == "linux" and not _loads(need.provides)]


def missing_test_tools() -> list:
    return [n for n in TEST_TOOLS if sys.platform == "linux" and not shutil.which(n.provides)]


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_commands(needs: list) -> list:
    """For this system's package tool; none if it is not one that is known here."""
    if shutil.which("apt-get"):
        install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends"]
        return [["apt-get", "update", "-qq"], [*install, *(need.debian for need in needs)]]
    for tool in ("dnf", "zypper"):
        if shutil.which(tool):
            return [[tool, "install", "-y", *(need.rpm for need in needs)]]
    if shutil.which("pacman"):
        return [["pacman", "-S", "--needed", "--noconfirm", *sorted({n.arch for n in needs})]]
    return []


def provide(needs: list) -> bool:
    """Install what is needed. Without the right to, print the exact command and give False."""
    if not needs:
        return True
    names = ", ".join(need.provides for need in needs)
    commands, prefix = install_commands(needs), _as_root()
    if commands and prefix is not None:
        print(f"Installing the system packages for {names}.", file=sys.stderr)
        unattended = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive"]
        # A stale source fails the update but seldom the installation, so the last command decides.
        statuses = [subprocess.call([*unattended, *c], stdout=subprocess.DEVNULL) for c in commands]
        if statuses[-1] == 0:
            return True
    remedy = " && ".join(shlex.join(["sudo", *command]) for command in commands)
    advice = f"Run:\n  {remedy}" if commands else "Install them with the system's package tool."
    print(f"This system lacks {names}. {advice}", file=sys.stderr)
    return False


def _as_root() -> "list | None":
    """What goes before a command to run it as root, where that takes no password."""
    if os.geteuid() == 0:
        return []
    sudo = ["sudo", "-n"]
    if shutil.which("sudo") and not subprocess.call([*sudo, "true"], stderr=subprocess.DEVNULL):
        return sudo
    return None
