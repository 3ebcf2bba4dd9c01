"""The search kernels."""
