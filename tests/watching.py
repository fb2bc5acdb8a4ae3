"""Watching what a command sends over the network, with strace, which sees native code and child processes too."""

import shutil

import pytest

# Importing tickerasr has set these here. A watched command must see to that itself.
_OPT_OUTS = ("ORT_DISABLE_TELEMETRY", "HF_HUB_DISABLE_TELEMETRY", "HF_XET_TELEMETRY_ENABLED", "HF_HUB_OFFLINE")

needs_strace = pytest.mark.skipif(not shutil.which("strace"), reason="strace is not installed")


def watched(log):
    """What to put before a command. Nothing, if there is no strace."""
    calls = "--trace=connect,sendto,sendmsg,sendmmsg"
    strace = "strace", "--follow-forks", "--seccomp-bpf", "-qq", "--signal=none", calls, f"--output={log}"
    return ["env", *(f"--unset={name}" for name in _OPT_OUTS), *strace] if shutil.which("strace") else []


def connections(log):
    """To any address of IPv4 or IPv6, a name server's included."""
    return [line for line in log.read_text(errors="replace").splitlines() if "sa_family=AF_INET" in line]
