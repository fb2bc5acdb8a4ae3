"""Jobs on this machine, in processes that are kept between arrays so that their caches stay warm."""

import atexit
import queue
import sys
import threading
from collections.abc import Generator, Sequence

from tickerasr.work.jobs.child import Child, ChildFailed
from tickerasr.work.jobs.task import Outcome, Task

_COMMAND = (sys.executable, "-P", "-c", "from tickerasr.work.jobs.task import serve_tasks; serve_tasks()")
_children: dict[int, Child] = {}


def run_tasks(tasks: Sequence[Task], limit: int) -> Generator[tuple[int, Outcome], None, None]:
    """Yield (index, outcome) as tasks end. Task i of a short array always meets process i."""
    count = min(limit, len(tasks))
    waiting = iter(range(count, len(tasks)))
    ended: queue.Queue[tuple[int, Outcome]] = queue.Queue()

    def work(child: Child, index: int | None) -> None:
        while index is not None:
            try:
                ended.put((index, child.ask(tasks[index])))
            except ChildFailed as failure:
                ended.put((index, Outcome(error=f"its process {failure}. If memory ran out, lower --nj.")))
                return
            except Exception as error:
                ended.put((index, Outcome(error=f"it could not be sent to its process: {error!r}")))
                return
            index = next(waiting, None)

    for slot in range(count):
        # Children start from this thread, because Linux ends them when the thread that started them ends.
        if slot not in _children or not _children[slot].alive:
            _children[slot] = Child(_COMMAND)
        threading.Thread(target=work, args=(_children[slot], slot), daemon=True).start()
    remaining = len(tasks)
    try:
        while remaining:
            item = ended.get()
            remaining -= 1
            yield item
    finally:
        if remaining:
            close()


@atexit.register
def close() -> None:
    while _children:
        _children.popitem()[1].close()
