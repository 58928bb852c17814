"""The `search` and `compare` sections."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from rtnd.study.fields import Node, Positive, Section, distinct
from rtnd.study.objectives import OBJECTIVES

Evolutionary = Literal["nsga2", "vega", "nsga", "npga", "spea", "paes", "momga"]
EVOLUTIONARY: tuple[Evolutionary, ...] = get_args(Evolutionary)
SCREENED = "screened"  # the entry in a comparison that searches as rtnd usually does
FRONT_PARENTS = 0.75


def _besides_cost(objectives: Any) -> Any:
    if isinstance(objectives, list) and ("cost" in objectives or len(objectives) > 2):
        cure = f"Give one or two of {', '.join(OBJECTIVES)}"
        raise ValueError(f"cost is always an objective, and at most two are added to it. {cure}")
    return objectives


if TYPE_CHECKING:
    ObjectiveName = str
else:
    ObjectiveName = Literal[*OBJECTIVES]


Seeds = Annotated[list[Node], Field(min_length=1), AfterValidator(distinct)]
ObjectiveNames = Annotated[
    list[ObjectiveName],
    Field(min_length=1, max_length=2),
    BeforeValidator(_besides_cost),
    AfterValidator(distinct),
]

DEEP_SCREENING = 150


class SearchSettings(Section):
    algorithm: Literal[Evolutionary, "exhaustive", "milp", "k_shortest"] = "nsga2"
    """One of seven [evolutionary algorithms](search.md#the-algorithms), or of three
    [exact methods](proofs.md), which need no seeds."""
    encoding: Literal["ordered", "stations"] = "ordered"
    """`ordered` searches lines. `stations` is the thesis's method."""
    objectives: ObjectiveNames = Field(
        default=["emission"],
        description=f"What is traded against cost: one or two of `{'`, `'.join(OBJECTIVES)}`.",
    )
    seeds: Annotated[int, Field(ge=1, le=100_000)] | Seeds = 8
    """Independent runs: a count (from seed 1), or a list."""
    population: int = Field(default=50, ge=4, le=100_000)
    """Designs kept, and designs solved, in each generation."""
    generations: int = Field(default=150, ge=1)
    """Stop after this many generations."""
    max_solves: int | None = Field(default=None, ge=1)
    """Stop a seed after this many equilibrium solves, those for screening included."""
    stall_generations: int | None = Field(default=None, ge=1)
    """Stop once this many generations have added less than 0.01% to the hypervolume."""
    crossover_probability: float = Field(default=0.9, ge=0, le=1)
    """With `stations`: the chance of a crossover, in place of a mutation."""
    screening: int = Field(default=20, ge=0)
    """With `ordered`: candidates ranked for each one solved. 0 turns screening off. From
    150, it also tries new ends for the front's lines."""
    sample: int = Field(default=60_000, ge=1000, le=10_000_000)
    """With door-to-door travel: the journeys on which screening ranks designs."""
    anchor_generations: int = Field(default=5, ge=1)
    """Screening's model is set up again, along the front, after this many generations."""
    front_size: int | None = Field(default=None, ge=2)
    """Thin the front to this many designs, by leaving out those that add least hypervolume.
    Proved designs, the cheapest and each budget's best stay, except with your own objective."""
    local_search: float = Field(default=0.5, ge=0)
    """With `ordered`: the most solves for the final local search, as a share of those before."""
    front_parents: float | None = Field(default=None, ge=0, le=1)
    """With `ordered`: the share of parents that are drawn from the front so far, and not by the
    algorithm. By default it is 0.75 for `nsga2`, and 0 for the others."""
    proof_budget: Positive | None = None
    """Also solve every line up to this cost, which proves that part of the front."""
    proof_parts: int = Field(default=8, ge=1, le=10_000)
    """The jobs that a proof is split into."""
    max_proof_lines: int = Field(default=2_000_000, ge=1, le=10**10)
    """A proof that would take more lines is refused."""
    budgets: Annotated[list[Positive], AfterValidator(distinct)] = []
    """For `milp`: each gets its line of greatest coverage."""
    time_limit_s: Positive = 300
    """For `milp`: the most for each budget."""
    paths: int = Field(default=1000, ge=1, le=1_000_000)
    """For `k_shortest`: how many of the cheapest lines are tried."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.algorithm == "milp" and not self.budgets:
            raise ValueError("milp needs search.budgets. Give a list, such as [200, 400]")
        return self

    @property
    def is_evolutionary(self) -> bool:
        return self.algorithm not in ("exhaustive", "milp", "k_shortest")

    @property
    def front_share(self) -> float:
        usual = FRONT_PARENTS * (self.algorithm == "nsga2")
        return usual if self.front_parents is None else self.front_parents

    @property
    def screens(self) -> bool:
        """Coverage alone needs no equilibrium, so there is no solve to spare."""
        return self.screening > 0 and self.objectives != ["coverage"]

    @property
    def screens_deeply(self) -> bool:
        """Whether a generation has steps enough for its children to end far from their parents."""
        return self.screening >= DEEP_SCREENING

    @property
    def part_list(self) -> list[int]:
        """Of the proof, if there is one."""
        has_proof = self.algorithm == "exhaustive" or self.proof_budget is not None
        return list(range(1, self.proof_parts + 1)) if has_proof else []

    @property
    def seed_list(self) -> list[int]:
        """A proof has parts in their place, and the other exact methods run once."""
        seeds = list(range(1, self.seeds + 1)) if isinstance(self.seeds, int) else self.seeds
        return seeds if self.is_evolutionary else seeds[: self.algorithm != "exhaustive"]


class CompareSettings(Section):
    algorithms: Annotated[list[Evolutionary], Field(min_length=1), AfterValidator(distinct)] = list(
        EVOLUTIONARY
    )
    """Those that `rtnd compare` races. The rank test sets each against the first."""
    seeds: int = Field(default=10, ge=2, le=1000)
    """The runs of each."""
    solves: int = Field(default=1500, ge=10)
    """Of each run."""

    @property
    def entries(self) -> list[str]:
        return [*self.algorithms, SCREENED]
