"""A repair to Panel that a busy server needs."""

from typing import Any

from panel.io import document


def _deliver_every_update(writer: Any) -> None:
    """Panel 1.9 strands an update that is queued during another's write, so a page could keep a stale answer."""
    dispatch = writer._dispatch_msgs

    async def dispatch_all(doc: object) -> None:
        if doc in writer._WRITE_MSGS:
            writer._WRITE_BLOCK[doc] = True  # which the earlier write cleared as it ended
        await dispatch(doc)

    writer._dispatch_msgs = dispatch_all


if hasattr(document, "_WRITE_MSGS"):  # Panel 1.11 has another queue, without the fault
    _deliver_every_update(document)
