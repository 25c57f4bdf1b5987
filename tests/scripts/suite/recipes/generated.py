"""The `gen-` cases: the generators of the package, with fixed seeds."""

from functools import partial
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from reference.errors import InputError
from reference.tools.conformance.generators.catalogue import FAMILIES, PAGE_FAMILIES
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import Question, write_inputs
from tests.scripts.suite.admission import InadmissibleError, admit

MOST_SEEDS = 200


def named_by_content(file):
    """So that cases share an input that they have in common."""
    name = f"gen-{sha256(file.stored()[1]).hexdigest()[:10]}{Path(file.name).suffix}"
    return file._replace(name=name)


def checked(question):
    """The question, marked if `denoise` must refuse it. One that is too near a tie raises."""
    with TemporaryDirectory() as name:
        case = write_inputs(question, Path(name))
        operation = case.declared()
        admit(operation, operation.read(case.paths(Path(name)))[-1])
        try:
            if question.operation == "denoise":
                case.answer(Path(name))
        except InputError:
            return question._replace(refused=True, clause="19.3")
    return question


def first_admissible(family, name, choices):
    for seed in range(MOST_SEEDS):
        trial = family.make(Dice(f"{name} {seed}"), **choices)
        inputs = list(map(named_by_content, trial.files(trial.images)))
        words = name, inputs, trial.options.split(), trial.clause, family.catches
        try:
            return checked(Question(*words, feature=trial.feature, large=True))
        except InadmissibleError:
            continue
    raise InadmissibleError(f"no seed gives {name} its margin, with {choices}")


def cases():
    """Each case's id, and a function that makes its question."""
    for family in FAMILIES + PAGE_FAMILIES:
        for number, choices in enumerate(family.combinations(), start=1):
            name = f"{family.name.replace('/', '/gen-')}-{number}"
            yield name, partial(first_admissible, family, name, choices)
