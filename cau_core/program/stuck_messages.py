"""The messages for the three ways in which a run sticks. Checks and runs share them."""


def applied_unit(function: str) -> str:
    return (
        f"{function} is an audited unit, not a function, so it cannot be applied. "
        "Unpack it first, with `let !f = … in f …`."
    )


def unpacked_function(name: str, bound: str) -> str:
    return (
        f"`let !{name}` needs an audited unit, but {bound} is a function. "
        f"Put a bang before it, or write `let {name}` without one."
    )


def locked(inspection: str | None) -> str:
    """`inspection` is the code that leads to it, if that is not the inspection itself."""
    subject = f"{inspection} inspects the trail" if inspection else "This inspection runs"
    return f"{subject} outside every bang, so it has no trail to read. Put a bang `!` around it."
