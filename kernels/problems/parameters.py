"""A problem's parameters: how a family declares them, and how they are written in the problem's name."""

from dataclasses import field, fields
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from kernels.model import Problem


class Parameter(NamedTuple):
    """One parameter of a family. Its name is also the flag, the config key and the API argument."""

    name: str
    type: type
    """`int`, for a count of at least 1, or `bool`."""
    default: int | bool
    help: str
    most: int | None = None

    def checked(self, value: object) -> int | bool:
        """A value, or the text of one, as this parameter's type. Raises `ValueError` if it is neither."""
        text = str(value).strip().lower()
        if self.type is bool:
            if text not in ("true", "false"):
                raise ValueError(f"{self.name} must be true or false, not {value!r}")
            return text == "true"
        if not (isinstance(value, Integral | str) and text.isdecimal() and int(text) >= 1):
            raise ValueError(f"{self.name} must be a whole number of at least 1, not {value!r}")
        if self.most is not None and int(text) > self.most:
            raise ValueError(f"{self.name} must be at most {self.most}, not {value!r}")
        return int(text)


def parameter(default: int | bool, help: str, most: int | None = None) -> Any:
    """Declare a field of a problem's dataclass as a parameter."""
    return field(default=default, metadata={"help": help, "most": most})


def alpha_parameter() -> Any:
    """The parameter that `closest` and `neighbour` share. A proof's coefficients, of 8 bits, go up to it."""
    return parameter(2, "how many centers each client relies on", most=100)


def parameters_of(problem: "Problem") -> dict[str, Parameter]:
    """The parameters of a problem's family, by name."""
    declared: Any = fields(problem)  # type: ignore[arg-type]
    return {
        each.name: Parameter(each.name, type(each.default), each.default, **each.metadata)
        for each in declared
    }


def full_name(problem: "Problem") -> str:
    """The family, followed by the parameters that differ from their defaults: `closest(alpha=3)`."""
    changed = [
        f"{name}={str(getattr(problem, name)).lower()}"
        for name, declared in parameters_of(problem).items()
        if getattr(problem, name) != declared.default
    ]
    return f"{problem.family}({','.join(changed)})" if changed else problem.family
