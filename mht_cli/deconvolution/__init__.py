"""The paper's estimator: kernels, the QP, the methods, profile intervals, diagnostics and sensitivity."""
