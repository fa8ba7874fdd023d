"""A deck in the scope of a case: its model, and a plan for each of its steps."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from fem import FemError, Model
from fem.analyses.buckling import BucklingModes
from fem.analyses.modal import Modes
from fem.analyses.prestress import under_prestress
from fem.analyses.response import StaticResponse
from fem.diagnostics.model_warnings import model_warnings
from fem.elements.family import CellElements
from fem.model.loads import is_thermal
from fem.model.spaces import NodalSpace
from runner.decks import solving
from runner.decks.deck import Analysis, Deck, Supported, Translation
from runner.decks.describing import task_of
from runner.decks.outline import outline_model
from runner.models.selection import Selector
from runner.models.subject import Subject
from runner.planning.plan import Plan
from runner.planning.scope import Scope
from runner.planning.states import Numbered, Single
from runner.steps import buckling, modal, static
from runner.support.errors import UnsupportedError, counted
from runner.syntax.spec import Spec

MODEL = "deck"  # the name of its model
SUPPORTS = "supports"  # the group of the nodes at which some step holds a translation
_RESULTS = {"static": StaticResponse, "modal": Modes, "buckling": BucklingModes}
_LISTINGS: dict[str, Any] = {"static": static.listings, "modal": modal.listings, "buckling": buckling.listings}


def _for_decks(message: str) -> str:
    """The kernel's cures are keys of a case, which a deck does not have."""
    return re.sub(r";[^;]*`.*", "; mend the deck, unless that is meant", message)


@contextmanager
def _warning_for_decks() -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        yield
    for each in caught:
        warnings.warn(_for_decks(str(each.message)), each.category, stacklevel=1)


def warnings_of(model: Model) -> list[str]:
    """The solvers take a solid that is numbered either way round, so that is no news."""
    own = (message for each in model.element_sets for message in each.warnings(model.mesh))
    return [_for_decks(each) for each in (*own, *model_warnings(model)) if "inside out" not in each]


def stand_in_lines(translation: Translation) -> list[str]:
    by_stand_in = defaultdict(list)
    for own, ours in translation.stand_ins.items():
        by_stand_in[ours].append(own)
    return [f"For {', '.join(sorted(own))}, the kernel takes {ours}" for ours, own in by_stand_in.items()]


class DeckPlanner:
    """`spec` is the part of the case whose key `deck` names it.

    If its steps are `foreign`, their results come from its own solver, and it need not be one that can be translated.
    """

    def __init__(self, deck: Deck, spec: Spec, foreign: bool) -> None:
        self.deck = deck
        self.spec = spec
        self.foreign = foreign
        self.translation: Translation | None = None
        self._subjects: dict[Supported, Subject] = {}
        self._states: dict[Analysis, StaticResponse] = {}
        try:
            with warnings.catch_warnings():
                if foreign:
                    warnings.simplefilter("ignore")
                self.translation = deck.translation
            reason = f"the kernel cannot run {'; '.join(self.translation.all_gaps.listed(deck.name))}"
        except FemError as error:
            if not foreign:
                raise
            reason = str(error)
        self.refusal = UnsupportedError(reason, spec, "deck")

    @cached_property
    def select(self) -> Selector:
        mesh = self.deck.mesh
        if self.translation is None or SUPPORTS in {*mesh.node_groups, *mesh.cell_groups}:
            return Selector(mesh, prefers_items=True)
        every = [self.translation.first, *(each.supported for each in self.translation.analyses.values())]
        nodes = np.unique(np.concatenate([each.nodes for each in every]))
        return Selector(
            replace(mesh, node_groups={**mesh.node_groups, SUPPORTS: nodes}) if len(nodes) else mesh, prefers_items=True
        )

    @cached_property
    def _outline(self) -> Subject:
        """Checks that need the kernel's elements are unsupported on it, unless it has them."""
        elements = None
        if self.foreign and self.translation is not None and not self.translation.gaps:
            elements = [each for each in self.translation.first.model.element_sets if isinstance(each, CellElements)]
        model = outline_model(self.deck.mesh, elements)
        return Subject(
            MODEL, model, self.select, partial(NodalSpace, model), refusal=self.refusal if elements is None else None
        )

    def _subject(self, supported: Supported) -> Subject:
        if supported not in self._subjects:
            self._subjects[supported] = Subject(
                MODEL, supported.model, self.select, partial(NodalSpace, supported.model)
            )
        return self._subjects[supported]

    def add_to(self, scope: Scope) -> None:
        translation = self.translation
        if translation is None or translation.gaps:
            scope.models[MODEL] = self._outline
        else:
            scope.models[MODEL] = self._subject(translation.first)
            scope.faults.origins[translation.first.model] = self.spec
            for name, analysis in translation.analyses.items():
                scope.step_models[name] = self._subject(analysis.supported)
            if not self.foreign:
                scope.remarks += stand_in_lines(translation)
                scope.faults.warn(self.spec.place("deck"), *warnings_of(translation.first.model))
        for name, outline in self.deck.steps.items():
            plan = scope.steps[name] = self._plan(name, outline.kind)
            plan.name = name
            plan.kind = outline.kind
            plan.place = self.spec.place("deck")._replace(key=f"deck.{name}")
            plan.faults = scope.faults

    def _plan(self, name: str, kind: str) -> Plan[Any]:
        states = Single() if kind == "static" else Numbered()
        translation = self.translation
        if translation is None or translation.gaps or translation.analyses[name].all_gaps:
            return Plan(self._outline, _RESULTS[kind], self._refuse, states, task=self._refuse, is_refused=True)
        analysis = translation.analyses[name]
        held = len(analysis.supported.singular.triples)
        remarks = [f"Step {name} holds {counted(held, 'direction')} with no stiffness"] if held else []
        return Plan(
            self._outline if self.foreign else self._subject(analysis.supported),
            _RESULTS[kind],
            partial(self._run, kind, analysis),
            states,
            listings=_LISTINGS[kind],
            remarks=lambda *_: remarks,
            task=partial(task_of, kind, analysis),
            loading=analysis.total.actions,
            loads=[each for each in analysis.loads if not is_thermal(each)],
        )

    def _refuse(self) -> Any:
        raise self.refusal

    def _state(self, analysis: Analysis) -> StaticResponse:
        if analysis not in self._states:
            self._states[analysis] = solving.static_response(self._subject(analysis.supported).space, analysis)
        return self._states[analysis]

    def _run(self, kind: str, analysis: Analysis) -> Any:
        with _warning_for_decks():
            if kind == "static":
                return self._state(analysis)
            space = self._subject(analysis.supported).space
            if analysis.preload is None:
                return solving.natural_modes(space, analysis)
            preload = self._state(analysis.preload)
            if kind == "modal":
                return solving.natural_modes(under_prestress(space, preload), analysis)
            return solving.buckling_modes(space, analysis, preload)
