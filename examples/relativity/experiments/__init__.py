"""The experiments of docs/validation.md. Each one runs, draws, and returns its figures."""
