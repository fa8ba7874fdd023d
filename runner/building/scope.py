"""A case with its meshes and models made and its steps planned, but nothing solved."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from runner.building.faults import Faults, chosen_name, sound
from runner.building.meshes import Allowance, build_mesh
from runner.building.models import ModelBuilder
from runner.building.selection import Selector
from runner.building.subject import Subject
from runner.case.tree import place_of
from runner.errors import CaseError, Place, fault, quoted

if TYPE_CHECKING:
    from runner.case.case import Case
    from runner.steps.step import Plan


class Scope:
    """The names that steps and checks can use. `level` is how many times the cell size is halved."""

    def __init__(self, case: "Case", max_unknowns: int, level: int = 0) -> None:
        self.case, self.max_unknowns, self.level = case, max_unknowns, level
        self.faults = faults = Faults(*case.problems)
        self.tallies: dict[Place, int] = {}
        self.models: dict[str, Subject | None] = dict.fromkeys(case.models)
        self.steps: dict[str, Plan | None] = {}
        self._finer: dict[int, Scope] = {0: self}
        meshes: dict[str, Selector | None] = dict.fromkeys(case.meshes)
        allowance, builder = Allowance(max_unknowns), ModelBuilder(case.materials, faults, self.tallies)
        for name, mesh in case.meshes.items():
            with faults.gathering(name.place):
                meshes[name] = build_mesh(sound(mesh), case.source, level, allowance, faults)
        for name, model in case.models.items():
            with faults.gathering(name.place):
                spec = sound(model)
                select = sound(meshes[chosen_name(meshes, spec.mesh, "mesh", name.place)])
                self.models[name] = builder.build(str(name), spec, select)
        faults.names_only = any(not each.place.key.startswith(("steps", "checks")) for each in faults.problems)
        for title, step in case.steps.items():
            plan = None
            with faults.gathering(place_of(title, Place())):
                plan = sound(step).planned(title, self)
            self.steps[title] = plan

    def model(self, name: str | None, place: Place) -> Subject:
        """An entry of `models`."""
        return sound(self.models[chosen_name(self.models, name, "model", place)])

    def subject(self, name: str | None, place: Place) -> Subject:
        """A model, or an earlier step that stands for one."""
        steps = {each: plan for each, plan in self.steps.items() if plan is None or plan.step.is_model}
        if name is None:
            steps = {each: plan for each, plan in steps.items() if plan is not None}
        name = chosen_name({**self.models, **steps}, name, "model", place)
        if name in self.models and steps.get(name) is not None:
            raise fault(place, f"{quoted(name)} names both a model and a step; rename one")
        return sound(self.models[name]) if name in self.models else sound(steps[name]).subject

    def step(self, name: str | None, place: Place, suits: Callable[["Plan"], bool], need: str) -> "Plan":
        """An earlier step, or the only one that suits. `need` says in words which do."""
        if name is None:
            suitable = {each: plan for each, plan in self.steps.items() if plan is not None and suits(plan)}
            if not suitable and None in self.steps.values():
                raise CaseError
            if not suitable:
                raise fault(place, f"this needs {need}, and no earlier step is one; add it")
            return suitable[chosen_name(suitable, None, "step", place)]
        if name in self.case.steps and name not in self.steps:
            raise fault(place_of(name, place), f"step {quoted(name)} has not run at this point; move it earlier")
        plan = sound(self.steps[chosen_name(self.steps, name, "step", place)])
        if not suits(plan):
            raise fault(place_of(name, place), f"this needs {need}, but {quoted(name)} is a {plan.step.type} step")
        return plan

    def finer(self, halvings: int) -> "Scope":
        """The same case on finer meshes. It is refused if refining would change the problem."""
        if halvings not in self._finer:
            scope = Scope(self.case, self.max_unknowns, self.level + halvings)
            scope.faults.raise_any()
            for place in (place for place, count in scope.tallies.items() if count != self.tallies[place]):
                raise fault(
                    place,
                    f"this acts on each of {self.tallies[place]} nodes or cells, and on {scope.tallies[place]} once "
                    "refined, which changes the problem; use single nodes, or an edge or surface force",
                )
            self._finer[halvings] = scope
        return self._finer[halvings]
