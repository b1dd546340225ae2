import os
import subprocess
import sys

WATCHER = """
import os, sys

class Watcher:
    def find_spec(self, name, *_):
        if name == "onnxruntime":
            sys.exit(print(os.environ.get("ORT_DISABLE_TELEMETRY")))  # before it can load

sys.meta_path.insert(0, Watcher())
from workstation.analysis.models import shipped_model
shipped_model("atria")
"""


def test_onnx_runtime_is_loaded_with_its_telemetry_off():
    environment = {k: v for k, v in os.environ.items() if k != "ORT_DISABLE_TELEMETRY"}
    done = subprocess.run([sys.executable, "-c", WATCHER], env=environment, capture_output=True)
    assert done.stdout.split() == [b"1"]
