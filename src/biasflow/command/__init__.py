"""The `biasflow` command."""
