"""A child process that answers requests one at a time, and may die, hang or print at any point."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread

from oracle.conformance.isolation.protocol import ERROR, VALUE, Answer, read_reply

_LONGEST_LINE = 1 << 22
_KEPT = 120


def _ends(output: str) -> str:
    """The start and the end of some output, on one line and with nothing that would drive a terminal."""
    text = " ".join(output.split())
    text = text if len(text) <= 2 * _KEPT + 5 else f"{text[:_KEPT]} ... {text[-_KEPT:]}"
    return "".join(character if character.isprintable() else "?" for character in text)


class Child:
    """Replies are the lines that start with `mark`, then = or !, then a space. The rest is stray output."""

    def __init__(self, arguments: Sequence[str], mark: str = "", folder: Path | None = None) -> None:
        self._process = subprocess.Popen(
            arguments,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=folder,
            start_new_session=True,  # so that its own children can be ended with it
        )
        self._mark, self._printed, self.is_running = mark, "", True
        self._requests: SimpleQueue[bytes | None] = SimpleQueue()
        self._replies: SimpleQueue[str | None] = SimpleQueue()
        # Either pipe can block for ever, so a thread uses them and the caller waits on a queue.
        Thread(target=self._relay, daemon=True).start()

    def _relay(self) -> None:
        stdin, stdout = self._process.stdin, self._process.stdout
        assert stdin is not None
        assert stdout is not None
        starts = tuple(f"{self._mark}{kind} " for kind in (VALUE, ERROR))
        while (request := self._requests.get()) is not None:
            with suppress(OSError):
                stdin.write(request)
                stdin.flush()
            while raw := stdout.readline(_LONGEST_LINE):
                line = raw.decode(errors="replace").lstrip(" \t")
                if f"{line.rstrip()} ".startswith(starts):
                    self._replies.put(line.removeprefix(self._mark))
                    break
                self._printed = _ends(f"{self._printed} {line}")
            else:
                self._replies.put(None)
        for pipe in (stdin, stdout):
            with suppress(OSError):
                pipe.close()

    def ask(self, request: bytes, seconds: float) -> Answer:
        """After a crash or a time-out the child is stopped."""
        self._printed = ""
        self._requests.put(request)
        try:
            line = self._replies.get(timeout=seconds)
        except Empty:
            answer = Answer(mishap="timeout", message=f"no reply in {seconds:g} s")
        else:
            if line is not None:
                return read_reply(line, self._printed)
            answer = Answer(mishap="crash", message=self._fate())
        self.stop()
        return replace(answer, printed=self._printed)

    def _fate(self) -> str:
        try:
            status = self._process.wait(2)
        except subprocess.TimeoutExpired:
            return "closed its output"
        if status >= 0:
            return f"exited with status {status}"
        return f"killed by {next((s.name for s in signal.Signals if s == -status), f'signal {-status}')}"

    def stop(self) -> None:
        if not self.is_running:
            return
        with suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)
        self.is_running = False
        self._process.wait()
        self._requests.put(None)
