"""A local worker process. Orders come on standard input; messages and outcomes go to its output.

It ends as soon as its input does, which is at the latest when the command ends, however it does.
"""

from __future__ import annotations

import os
import pickle
import signal
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import BinaryIO

from petriplan import Monitor
from petriplan_studies.solve import Order, Outcome, solve


def main() -> None:
    """Solve one order after another."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes move to other descriptors, out of the way of plugins that print or read.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    orders: SimpleQueue[Order] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, orders), daemon=True).start()
    sending = threading.Lock()

    def send(reply: str | Outcome) -> None:
        with sending, suppress(OSError):
            pickle.dump(reply, outgoing)
            outgoing.flush()

    while True:
        send(solve(orders.get(), Monitor(on_message=send)))


def _listen(incoming: BinaryIO, orders: SimpleQueue[Order]) -> None:
    try:
        while True:
            orders.put(pickle.load(incoming))
    finally:
        if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
            os.killpg(os.getpid(), signal.SIGKILL)  # with any solver that it has started
        os._exit(1)


if __name__ == "__main__":
    main()
