"""Usage: validate.py SCHEMA PIPELINE...

Prints "valid" or "invalid" for each pipeline, as the jsonschema package judges it.
"""

import json
import re
import sys
from pathlib import Path

import jsonschema

STRING_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)

schema = json.loads(Path(sys.argv[1]).read_text("utf-8"))
jsonschema.Draft7Validator.check_schema(schema)
for name in sys.argv[2:]:
    text = STRING_OR_COMMENT.sub(lambda match: match[1] or "", Path(name).read_text("utf-8"))
    errors = list(jsonschema.Draft7Validator(schema).iter_errors(json.loads(text)))
    print("invalid" if errors else "valid")
    for error in errors:
        print(name, list(error.absolute_path), error.message, file=sys.stderr)
