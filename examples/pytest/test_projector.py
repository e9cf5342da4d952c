"""Run with `pytest`. carrel must be on the PATH, or named by the variable CARREL."""

import pytest
from lockstep import Lockstep
from projector import Projector


@pytest.fixture
def port():
    port = Lockstep("ektapro", timeout=0.2)
    yield port
    port.close()


def test_a_question_and_its_answer_take_exactly_this_long(port):
    assert not Projector(port, clock=port).busy()
    assert port.nanoseconds == 8_250_000  # six bytes at 9600 baud, and 2 ms to think


def test_half_a_tray(port):
    Projector(port, clock=port).show(40)
    assert 3.5 < port.monotonic() < 3.62
    assert port.ask(state=True)["state"]["slot"] == 40


def test_a_lost_byte_costs_one_timeout(port):
    port.ask(fault="up drop after 1")
    assert not Projector(port, clock=port).busy()
    assert port.nanoseconds == 208_250_000


def test_a_jam_is_given_up_on(port):
    port.ask(press="jam")
    with pytest.raises(TimeoutError):
        Projector(port, clock=port).show(5)


def test_the_wrong_speed(port):
    port.ask(baud=19200)
    with pytest.raises(OSError, match="does not answer"):
        Projector(port, clock=port).busy()
