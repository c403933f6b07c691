"""Why a request was not met, where the cause lies with the editor or the document."""

from cau_core.syntax.problems import excerpt

READ_ONLY = "The prelude is read-only. To change a definition, write it again in your own file."
TAKES_NO_EDITS = "This editor does not let a server edit a document (`workspace/applyEdit`)."
OUTDATED_FIX = "The text has changed since this fix was offered. Ask for it again."
OUTDATED = "The document changed."
REJECTED = "The editor refused the request."


def not_applied(reason: str) -> str:
    """`reason` is the editor's own, and may be empty."""
    return "The editor did not make the edit" + (f": {excerpt(reason, 300)}" if reason else ".")
