"""Words for the nine trail constructors."""

# A name for each part, as a branch's parameters.
PARTS = {
    "r": (),
    "t": ("earlier", "later"),
    "beta": (),
    "beta!": (),
    "ti": (),
    "lam": ("body",),
    "app": ("function", "argument"),
    "let": ("unit", "body"),
    "tb": tuple("abcdefghi"),
}
MEANINGS = {
    "r": "no step",
    "t": "one trail, then another",
    "beta": "a function was applied",
    "beta!": "a unit was unpacked",
    "ti": "the trail was inspected",
    "lam": "steps under a lambda",
    "app": "steps in a function and in its argument",
    "let": "steps in the two parts of a let-bang",
    "tb": "steps in the nine branches of an inspection",
}
