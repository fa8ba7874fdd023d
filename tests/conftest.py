import os

# Tests run side by side, and a fault in vcase itself must surface as one.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["VCASE_DEBUG"] = "1"
