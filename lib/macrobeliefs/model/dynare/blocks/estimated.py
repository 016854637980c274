"""The `estimated_params` block, and those that amend it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.blocks.shocks import Disturbances, Number
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.statements import Statement, options_in
from macrobeliefs.model.dynare.source.syntax import Node, expression
from macrobeliefs.model.dynare.source.tokens import Tokens
from macrobeliefs.model.priors import Prior, make_prior


@dataclass
class Entry:
    whole: Prior  # before bounds cut it
    prior: Prior
    start: float | None
    place: Place


class Estimated:
    def __init__(self, disturbances: Disturbances) -> None:
        self.disturbances = disturbances
        self.entries: dict[str, Entry] = {}
        self.uses_calibration = False
        self.remarks: list[tuple[Place, str]] = []

    def read(self, block: Statement, value_of: Number, is_value: Callable[[str], bool]) -> None:
        tokens = block.tokens()
        tokens.take()
        options = options_in(tokens)
        tokens.expect(";")
        self.uses_calibration |= "use_calibration" in options
        if block.keyword == "estimated_params" and "overwrite" in options:
            self.entries = {}
        elif block.keyword == "estimated_params" and self.entries:
            remark = "this block is merged with the one above. Dynare 5 would keep only this one."
            self.remarks.append((block.place, remark))
        given: dict[str, Place] = {}
        while not tokens.skip("end"):
            place, name, fields = tokens.ahead.place, self._target(tokens), []
            while tokens.skip(","):
                fields.append(None if tokens.text in (",", ";") else expression(tokens))
            tokens.expect(";")
            if name == "dsge_prior_weight":
                continue  # it belongs to the option `dsge_var`, which is named where that is set
            split = next((i for i, x in enumerate(fields) if _is_shape(x, is_value)), len(fields))
            shape = next((field.text for field in fields[split : split + 1] if field), "")
            before, after = (
                [_given(value_of(field, name)) if field else None for field in part]
                for part in (fields[:split], fields[split + 1 :])
            )
            try:
                if block.keyword != "estimated_params":
                    self._amend(name, block.keyword, before, place)
                elif name in given:
                    raise InputError(
                        f"there is already a prior in {given[name].seen_from(place.file)}."
                    )
                else:
                    self.entries[name], given[name] = _entry(before, shape, after, place), place
            except InputError as error:
                raise place.refusal(f"for '{name}', {error.cause}") from None

    def _target(self, tokens: Tokens) -> str:
        is_marked = tokens.peek().kind == "name"
        if is_marked and tokens.skip("stderr"):
            return self.disturbances.source(tokens.name())
        if is_marked and tokens.skip("corr"):
            first = tokens.name()
            tokens.expect(",")
            return self.disturbances.correlation(first, tokens.name())
        if tokens.skip("dsge_prior_weight"):
            return "dsge_prior_weight"
        return self.disturbances.known.require(tokens.name(), "parameter")

    def _amend(self, name: str, keyword: str, numbers: list[float | None], place: Place) -> None:
        entry = self.entries.get(name)
        if entry is None:
            self.remarks.append((place, f"'{name}' is not estimated, so this line has no effect."))
        elif keyword == "estimated_params_remove":
            del self.entries[name]
        elif keyword == "estimated_params_bounds" and len(numbers) == 2:
            entry.prior = entry.whole.within(*numbers)
        elif keyword == "estimated_params_init" and len(numbers) == 1:
            entry.start = numbers[0]
        else:
            raise InputError(f"the count of values is wrong for '{keyword}'.")

    def starts(self, calibrated: Mapping[str, float]) -> dict[str, float]:
        """A start that is given, or else the prior's mean, or the calibration if that is asked."""
        starts = {}
        for name, entry in self.entries.items():
            prior, is_calibrated = entry.prior, self.uses_calibration and name in calibrated
            if entry.start is None and not is_calibrated:
                starts[name] = (
                    calibrated.get(name, math.nan) if prior.shape == "flat" else prior.mean
                )
                continue
            starts[name] = calibrated[name] if entry.start is None else entry.start
            if not prior.lower <= starts[name] <= prior.upper:
                bounds = f"[{prior.lower:g}, {prior.upper:g}]"
                raise entry.place.refusal(f"'{name}' starts at {starts[name]:g}, outside {bounds}.")
        return starts


def _entry(
    before: list[float | None], shape: str, after: list[float | None], place: Place
) -> Entry:
    """[start [, lower, upper]] [, shape, mean, sd [, low [, high [, jump scale]]]]"""
    if len(before) not in (0, 1, 3) or len(after) > 5:
        raise InputError("write '[start, [lower, upper,]] shape, mean, sd [, low, high]'.")
    start, lower, upper = [*before, None, None, None][:3]
    prior = make_prior(shape, *after[:4]) if shape else Prior("flat")
    return Entry(prior, prior.within(lower, upper), start, place)


def _is_shape(field: Node | None, is_value: Callable[[str], bool]) -> bool:
    word = field.text if field and field.kind == "name" else ""
    return word.lower() not in ("", "inf", "nan", "pi", "eps") and (
        word.lower().endswith("_pdf") or not is_value(word)
    )


def _given(value: float) -> float | None:
    return None if math.isnan(value) else value
