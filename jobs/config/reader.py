"""Reading a config, and explaining the first thing that is wrong with it."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from jobs.config.document import Document
from jobs.config.schema import Config, Entry, Graph
from jobs.errors import InputError


def read_config(path: Path, overrides: Iterable[str] = ()) -> tuple[Config, Document]:
    """The config, and the document that tells where each of its values came from."""
    document = Document(path)
    for assignment in overrides:
        document.override(assignment)
    try:
        return Config.model_validate(document.tree), document
    except ValidationError as failure:
        # A misspelt key also shows up as a missing one, and the misspelling is the cause.
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise InputError(f"{document.origin(error['loc'])}: {_explain(error)}") from None


def _explain(error: ErrorDetails) -> str:
    keys = [step for step in error["loc"] if isinstance(step, str)]
    key = keys[-1] if keys else ""
    match error["type"]:
        case "extra_forbidden":
            known = list((Config, Entry, Graph)[len(keys) - 1].model_fields)
            guess = get_close_matches(key, known, n=1)
            advice = f"did you mean `{guess[0]}`?" if guess else f"the keys are {', '.join(known)}"
            return f"unknown key `{key}`; {advice}"
        case "missing":
            return f"`{key}` is missing"
        case "too_short":
            cause = "the list is empty"
        case "model_type":
            cause = f"expected `key: value` pairs, such as {_EXAMPLES[key]}"
        case "value_error":
            cause = str(error["ctx"]["error"])
        case "path_type":
            cause = "expected one path"
        case _:
            given = "an empty value" if error["input"] is None else f"`{error['input']}`"
            cause = f"{error['msg'].split(', unable')[0].replace('Input should be', 'expected')}, not {given}"
    return f"{key}: {cause}" if key else cause


_EXAMPLES = {
    "instances": "{orlib: 1} or {file: clients.csv, p: 8}",
    "rndkreg": "{n: 100, degree: 10, seed: 1}",
}
