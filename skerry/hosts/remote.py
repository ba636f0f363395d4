"""What the hosts share whose islands live in other processes."""

from skerry import pickling
from skerry.errors import InputError
from skerry.hosts.transport import split_pickle
from skerry.hosts.workers.guard import worker_for
from skerry.islands.host import Host, InitialState
from skerry.problems.base import Problem


class RemoteHost(Host):
    restarts_islands = True

    def __init__(self, problem: Problem, workers: int | None) -> None:
        super().__init__(problem, workers)
        try:
            self.problem_bytes = split_pickle.split(problem).size
        except Exception as error:
            raise _unportable("the objective" if problem.as_black_box() else "the problem", error) from error
        self.make_worker = worker_for(problem)

    def require_portable(self, meaning: str, thing: object) -> None:
        try:
            pickling.pack(thing, self.problem)
        except Exception as error:
            raise _unportable(meaning, error) from error

    def packed(self, island: InitialState) -> bytes:
        return island if isinstance(island, bytes) else pickling.pack(island, self.problem)


def _unportable(meaning: str, error: Exception) -> InputError:
    return InputError(
        f"{meaning} cannot be sent to the workers ({error}); "
        "keep that part in a module that they can import, or use the inline backend"
    )
