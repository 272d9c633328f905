import os

# Before NumPy loads: test processes run side by side, and threads would only fight for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
