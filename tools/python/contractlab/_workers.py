"""What every worker process does first."""
import os
import signal
import threading
import time


def follow_parent(parent: int) -> None:
    """Ctrl-C is the parent's to answer, and a worker does not outlive it."""
    def end_with_it() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_it, daemon=True).start()
