"""Runs a Python plug-in for amp-fd. src/plugins/foreign/messages.ts describes the messages."""

import importlib.util
import inspect
import json
import os
import random
import signal
import site
import struct
import sys
import sysconfig
import time
import traceback

START, STEP, STOP, PRODUCT = 1, 2, 3, 4
READY, ESTIMATE, FORWARD, ADJOINT, ENDED, FAILED, LOADED = 1, 2, 3, 4, 5, 6, 7
HEADER = struct.Struct("<3d")
GREETING = b"\0amp-fd\0"

# A compiled helper is known by its size and the second of its last change, which a quick edit can leave as they were.
sys.dont_write_bytecode = True


def send(kind, payload=b"", seconds=0.0):
    try:
        outbox.write(HEADER.pack(kind, seconds, len(payload)) + payload)
        outbox.flush()
    except OSError:  # the run is over
        os._exit(0)


def receive():
    header = inbox.read(HEADER.size)
    if len(header) < HEADER.size:
        os._exit(0)
    kind, _, size = HEADER.unpack(header)
    return kind, inbox.read(int(size))


def send_failure(error):
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == plugin]
    line = frames[-1].lineno if frames else getattr(error, "lineno", None)
    message = f"{type(error).__name__}: {getattr(error, 'msg', error)}"
    if isinstance(error, ModuleNotFoundError):
        message = f"{sys.executable} has no package {error.name}; install it, or set AMP_FD_PYTHON to a Python that has it"
    send(FAILED, json.dumps({"message": message, "line": line}).encode())


INSTALLED = tuple({*map(sysconfig.get_path, ["stdlib", "purelib", "platlib"]), *site.getsitepackages(), site.getusersitepackages()})
modules_seen = 0


def send_loaded():
    """Names the user's own modules, whenever more have been imported."""
    global modules_seen
    if len(sys.modules) != modules_seen:
        modules_seen = len(sys.modules)
        files = [vars(module).get("__file__") for module in list(sys.modules.values()) if inspect.ismodule(module)]
        own = [os.path.abspath(file) for file in files if isinstance(file, str) and file != __file__]
        send(LOADED, json.dumps([file for file in own if not file.startswith(INSTALLED) and os.path.isfile(file)]).encode())


class Products:
    """H, known by H @ x and H.T @ r."""

    def __init__(self, shape, kind=FORWARD):
        self.shape, self.kind = shape, kind

    @property
    def T(self):
        return Products(self.shape[::-1], FORWARD + ADJOINT - self.kind)

    def __matmul__(self, vector):
        send(self.kind, doubles(vector, self.shape[1], "the vector of a product"))
        return np.frombuffer(receive()[1], "<f8").copy()


def doubles(values, length, name):
    values = np.asarray(values)
    if values.size != length or max(values.shape, default=1) != length or np.iscomplexobj(values):
        raise ValueError(f"{name} is {values.dtype} of shape {values.shape}, where it needs {length} real entries")
    return values.astype("<f8", copy=False).tobytes()


def matrix(trial, entries):
    m, n = trial["rows"], trial["cols"]
    if trial["form"] == "products":
        return Products((m, n))
    if trial["form"] == "doubles":
        return np.frombuffer(entries, "<f8").reshape(m, n).copy()
    # Tiles of 8 x 8, in which pairs of rows are interleaved.
    tiles = np.frombuffer(entries, "<i2").reshape(-(-m // 8), -(-n // 8), 4, 8, 2)
    return tiles.transpose(0, 2, 4, 1, 3).reshape(8 * len(tiles), -1)[:m, :n] * trial["scale"]


class Stopped(BaseException):
    """Ends a loop that goes on after report has said no."""


def as_declared(value, default):
    """Gives an option the type of its default, unless that would change its value."""
    if not isinstance(value, float):
        return value
    if value == float(default):
        return default
    if isinstance(default, (int, np.integer)):
        return int(value) if value.is_integer() else value
    return value


def read_double(fields):
    return float(fields["$double"]) if "$double" in fields else fields


def run(module, trial):
    solve = module.solve
    options = {name: as_declared(value, module.defaults.get(name, value)) for name, value in trial["options"].items()}
    y = np.frombuffer(receive()[1], "<f8").copy()
    H = matrix(trial, receive()[1])
    random.seed(trial["seed"])
    np.random.seed(trial["seed"])
    wanted = inspect.signature(solve).parameters.keys() - options.keys()
    asked = {name: trial.get(name) for name in ("seed", "model") if name in wanted}
    if "shape" in wanted and "shape" in trial:
        asked["shape"] = tuple(trial["shape"])
    going, started = True, time.perf_counter()

    def report(x):
        nonlocal going, started
        seconds = time.perf_counter() - started
        if not going:
            raise Stopped
        estimate = doubles(np.ravel(x) if list(np.shape(x)) == trial.get("shape") else x, trial["cols"], "its estimate")
        send_loaded()
        send(ESTIMATE, estimate, seconds)
        going = receive()[0] == STEP
        started = time.perf_counter()
        return going

    try:
        last = solve(H, y, report, **options, **asked)
        if going and last is not None:
            report(last)
    except Stopped:
        pass
    except Exception as error:
        send_loaded()
        return send_failure(error)
    send(ENDED)


def load(path):
    """Imports a file as a module, which pickle and the children of multiprocessing can then find by its name."""
    name = os.path.splitext(os.path.basename(path))[0]
    if name in sys.modules or "." in name:
        name = "amp_fd_plugin"
    spec = importlib.util.spec_from_file_location(name, path)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    # From the source, since a compiled copy may be out of date.
    exec(spec.loader.source_to_code(spec.loader.get_data(path), path), vars(module))
    if not callable(getattr(module, "solve", None)):
        raise TypeError("a plug-in must define solve(H, y, report)")
    return module


def describe(module):
    traits = {key: getattr(module, key) for key in ("defaults", "convex", "products") if hasattr(module, key)}
    summary = (inspect.getdoc(module.solve) or "").split("\n")[0]
    about = {**traits, "summary": summary, "interpreter": sys.executable, "version": sys.version.split()[0]}
    return json.dumps(about, default=lambda value: value.tolist(), allow_nan=False).encode()


# A child that multiprocessing spawns imports this file too, and must not serve.
if __name__ == "__main__":
    # Ctrl-C reaches this process as well as amp-fd, which says all there is to say.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The exchange keeps standard input and output, so whatever the plug-in prints goes to standard error.
    inbox, outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    outbox.write(GREETING)
    outbox.flush()
    plugin = sys.argv[1]
    sys.argv = [plugin]
    sys.path[0] = os.path.dirname(plugin)
    try:
        import numpy as np

        module = load(plugin)
        description = describe(module)
    except Exception as error:
        send_failure(error)
        sys.exit()
    send_loaded()
    send(READY, description)
    while True:
        run(module, json.loads(receive()[1], object_hook=read_double))
