"""The ECMWF token, from the places where ECMWF's own clients look for it."""

import os
import re
from pathlib import Path

HOW_TO_GET_ONE = (
    "Register at https://www.ecmwf.int, accept the store's terms of use and the data set's licence "
    "on its download page, and put the line `key: <your token>` in ~/.ecmwfdatastoresrc."
)


def ecmwf_token() -> str | None:
    """One token serves all of ECMWF's stores."""
    for variable in ("ECMWF_DATASTORES_KEY", "CDSAPI_KEY"):
        if token := os.environ.get(variable, "").strip():
            return token
    files = {"ECMWF_DATASTORES_RC_FILE": "~/.ecmwfdatastoresrc", "CDSAPI_RC": "~/.cdsapirc"}
    for variable, usual in files.items():
        file = Path(os.environ.get(variable) or usual).expanduser()
        if os.access(file, os.R_OK) and file.is_file():
            text = file.read_text("utf-8-sig", errors="replace")
            if line := re.search(r"^\s*key:[ \t]*(\S+)", text, re.MULTILINE):
                return line[1].strip("\"'")
    return None
