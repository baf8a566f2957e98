"""The command line. Each command has a module, which parses its arguments and calls one public function."""

import gc
import os
import signal
import sys
from collections.abc import Sequence

from qscalg.errors import InputError, QscalgError

# A run makes millions of containers and hardly any cycles, so searching for those often is wasted time.
_YOUNG_OBJECTS = 200_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0, 2 for a bad request, 1 for a failure, and 130 after Ctrl-C."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_YOUNG_OBJECTS)
    try:
        from qscalg.cli.dispatch import dispatch  # here, so that Ctrl-C is caught while the package loads

        dispatch(argv)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        print("qscalg: interrupted", file=sys.stderr)
        return 128 + signal.SIGINT
    except (QscalgError, OSError, MemoryError) as error:
        print(f"qscalg: {str(error) or 'out of memory; ask for less'}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    finally:
        gc.set_threshold(*thresholds)
    return 0
