from contextlib import ExitStack, closing

import pytest

from harness import DISC_POSITION, Drive, Machine


def _booter():
    with ExitStack() as machines:
        def start(*arguments, wait=True, **options):
            machine = machines.enter_context(closing(Machine(*arguments, **options)))
            if wait:
                machine.banner = machine.wait_for_prompt()
            return machine
        yield start


@pytest.fixture
def boot():
    """Takes Machine's arguments and gives one at its first prompt, to last until the test ends."""
    yield from _booter()


@pytest.fixture(scope="module")
def boot_for_module():
    """The same, for a machine that a module's tests share."""
    yield from _booter()


@pytest.fixture(scope="module")
def small_machine(boot_for_module):
    """A shared guest of 16 MiB, with an empty E: to insert discs into."""
    return boot_for_module(drives={DISC_POSITION: Drive(None)}, memory_mib=16)
