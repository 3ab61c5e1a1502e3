"""What the master knows of each case, and what of that each task may know."""

from dataclasses import dataclass, field

from jobs.tasks import PROVER, CaseSpec, Task
from kernels.model import Solution
from runner.campaign.proofs import SharedProof
from runner.tasks.messages import Update


@dataclass(eq=False)
class CaseState:
    spec: CaseSpec
    incumbent: Solution | None = None
    lower_bound: int | None = None
    proof: SharedProof = field(default_factory=SharedProof)
    queued: dict[Task, None] = field(default_factory=dict)
    """An ordered set."""
    running: dict[int, Task] = field(default_factory=dict)
    """By rank."""

    @property
    def shares(self) -> bool:
        return self.spec.settings.sharing != "none"

    @property
    def proved(self) -> bool:
        return self.incumbent is not None and self.incumbent.value == self.lower_bound

    @property
    def closed(self) -> bool:
        """Whether no more tasks need to run. Independent runs all do."""
        target = self.spec.settings.target
        on_target = self.incumbent is not None and target is not None and self.incumbent.value <= target
        return self.shares and (self.proved or on_target)

    def listeners(self) -> list[tuple[int, Task]]:
        """The running tasks that hear of a change, by rank."""
        return [(rank, task) for rank, task in self.running.items() if self.shares or task.method == PROVER]

    def news_for(self, task: Task) -> Update:
        sharing = self.spec.settings.sharing
        if sharing == "none" and task.method != PROVER:
            return Update(None, self.spec.property2)
        knows_incumbent = sharing == "incumbent" or task.method == PROVER
        return Update(self.incumbent if knows_incumbent else None, self.lower_bound)
