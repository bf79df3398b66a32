"""Settings for all tests."""


def pytest_make_parametrize_id(val, argname):
    """Bytes may hold a time, as gzip's do, and then workers would name one test differently."""
    return argname if isinstance(val, bytes) else None
