"""What all tasks on a CNF share: their witnesses, and the check of a model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vdw.campaign.work import Job, Outcome
from vdw.core.errors import CheckFailed
from vdw.sat.formula import Cnf, Model, model_text, text_model
from vdw.sat.settings import SatSettings

STATE_FORMAT = 1
#: The witness of a run that refuted the whole formula. Any other is a model: "m" and one bit per variable.
REFUTED = "u"
_MODEL_MARK = "m"


@dataclass(frozen=True)
class CnfTask:
    formula: Cnf
    settings: SatSettings

    def describe(self) -> Mapping[str, Any]:
        strategy = self.settings.strategy
        return {"kind": "sat", "format": STATE_FORMAT, "strategy": strategy, "formula": self.formula.digest}

    def check(self, job: Job, outcome: Outcome) -> None:
        for witness in outcome.witnesses:
            if witness != REFUTED:
                checked_model(self.formula, witness)

    def settles(self, outcome: Outcome) -> bool:
        return bool(outcome.witnesses)


def model_witness(model: Model) -> str:
    return _MODEL_MARK + model_text(model)


def checked_model(formula: Cnf, witness: str) -> Model:
    model = text_model(witness.removeprefix(_MODEL_MARK))
    if not formula.is_satisfied_by(model):
        raise CheckFailed("a solver returned a model that does not satisfy the formula")
    return model
