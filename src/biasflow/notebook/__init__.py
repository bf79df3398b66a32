"""`biasflow.read` and `biasflow.compare`: the workflow's own steps, for Python."""
