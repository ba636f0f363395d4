"""Work that one worker does for the search, whether that is its own island's or its team's."""

import copy
from abc import abstractmethod
from typing import Any

from skerry.algorithms.teamwork import Count, Task
from skerry.problems.routing.problem import Routing


class RoutingTask(Task):
    """It can pause, so that an island's own turn may end anywhere. It makes all that it changes itself."""

    finished = False
    product: Any = None

    @abstractmethod
    def advance(self, problem: Routing, iterations: int) -> int:
        """Makes at least one, and returns how many."""

    def run(self, problem: Routing, count: Count) -> Any:
        task = copy.copy(self)
        while not task.finished:
            count(task.advance(problem, task.evaluations), None)
        return task.product
