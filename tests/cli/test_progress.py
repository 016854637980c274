"""The progress display, the time left, and Ctrl-C."""

import io
import json
import logging
import re
import signal
from types import SimpleNamespace

import pandas as pd
import pytest
from pytest import approx
from rich.console import Console

from common import AUTOREGRESSION, SMALLEST_SETTINGS
from macrobeliefs import progress
from macrobeliefs.estimation.stages import mdd
from macrobeliefs.progress import Progress, Step, in_steps, shown_by
from macrobeliefs.workflow.console.display import TerminalDisplay


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(progress, "time", SimpleNamespace(time=lambda: clock.now))
    return clock


@pytest.fixture
def shown():
    statuses = []
    with shown_by(statuses.append):
        yield statuses


def test_the_time_left_is_exact_when_steps_take_their_shares(clock, shown):
    for cost in in_steps([1, 2, 7], lambda cost: Step(f"step {cost}", cost)):
        assert shown[-1].seconds_left() == (None if cost == 1 else approx(600 - clock.now))
        clock.now += 60 * cost
    assert shown[-1] is None
    clock.now = 300
    assert str(shown[-2]) == "[3 of 3] step 7, about 5 min left"


def test_a_slow_step_raises_the_time_left_which_never_reaches_zero(clock, shown):
    run = Progress({"a": Step("a"), "b": Step("b")})
    run.begin("a")
    clock.now = 10
    run.end("a")
    run.begin("b")
    left = []
    for clock.now in (10, 15, 20, 200):
        left.append(shown[-1].seconds_left())
    assert left[0] > left[1] > left[2] > 0 and left[3] > left[0]


def test_the_stage_shown_is_one_that_still_runs_and_a_failed_one_gives_no_pace(clock, shown):
    run = Progress({name: Step(name) for name in "abc"})
    run.begin("a")
    run.begin("b")
    run.end("b", succeeded=False)
    assert str(shown[-1]) == "[2 of 3] a"


def test_in_a_terminal_warnings_stay_and_other_messages_pass():
    screen = io.StringIO()
    display = TerminalDisplay(Console(file=screen, force_terminal=True, force_interactive=True))

    def say(level, text):
        display.handle(logging.LogRecord("macrobeliefs.inference", level, "", 0, text, (), None))

    with shown_by(display):
        for _ in in_steps(["chains"], Step):
            say(logging.INFO, "draw 1 of 2")
            say(logging.INFO, "draw 2 of 2")
            say(logging.WARNING, "[a warning]")
    text = screen.getvalue()
    assert "[1 of 1] chains" in text and "draw 2 of 2" in text and "[a warning]\n" in text
    assert "\x1b[?25h" in text  # the cursor is back


@pytest.fixture
def estimate(command, tmp_path, monkeypatch, rng):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.mod").write_text(AUTOREGRESSION, "utf-8")
    pd.DataFrame({"y": rng.standard_normal(30)}).to_csv("d.csv", index=False)
    brief = ["--effort", "draft", "--forecasts", 0, "--settings", json.dumps(SMALLEST_SETTINGS)]
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: command("estimate", "m.mod", "d.csv", "--out", "out", *brief)
    signal.signal(signal.SIGINT, earlier)


def test_without_a_terminal_each_stage_is_a_plain_line(estimate):
    text = estimate().err
    assert "[1 of 5] mode search\n" in text and "\x1b" not in text and "\r" not in text
    assert re.search(r"^\[3 of 5\] chains, about \d+ (s|min) left$", text, re.MULTILINE)


@pytest.mark.parametrize("surfaces_as", [KeyboardInterrupt, SystemError])
def test_ctrl_c_says_how_to_resume_and_that_works(estimate, monkeypatch, surfaces_as):
    def press_ctrl_c(estimation):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt as interrupt:
            raise surfaces_as from interrupt  # a SystemError, if it comes during a kernel

    with monkeypatch.context() as patch:
        patch.setattr(mdd, "run", press_ctrl_c)
        broken = estimate()
    assert (broken.status, broken.out) == (130, "")
    assert "Run the same command again" in broken.err.splitlines()[-1]
    resumed, unbroken = estimate(), estimate()
    assert "resuming from" in resumed.err and "resuming from" not in unbroken.err
    assert resumed.status == 0 and resumed.out == unbroken.out
