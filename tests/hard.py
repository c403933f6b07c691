"""Sources that loop, explode or nest, for the tests of the command line and of the server."""

from support import OMEGA

REPEATING = {  # the machine proves these
    "small": OMEGA,
    "growing": r"(\x. x x x) (\x. x x x)",
    "deepening": r"(\x. id (x x)) (\x. id (x x))",
    "nesting bangs": r"(\x. !x x) (\x. !x x)",
}
LOOPS = REPEATING | {
    "wrapping bangs": r"fix (\go u. go !u) id",
    "inspecting": r"!fix (\go _. go steps) id",
    "inspecting in new bangs": r"fix (\go _. go !steps) id",
    "unpacking": r"fix (\go u. let !x = u in go !(pair x x)) !(id id)",
}
GROWING = r"fix (\go u. id (go !u)) id"  # it never repeats, and fills the memory


def doubling_trail(lines, last="x"):
    """The unit's trail has 2^(lines + 1) - 1 steps."""
    return "let !x = !(id id) in\n" + "let !x = !(x x) in\n" * lines + last


DOUBLING_VALUE = "let x = id in\n" + "let x = pair x x in\n" * 70 + "x"
DOUBLING_DEFINITION = "d = id\n" + "d = d d\n" * 70 + "d"
DOUBLING_BODY = "d = id\n" + "d = \\p. p d d\n" * 70 + "d"


def nested(depth):
    """Each with the start of its normal form."""
    return {
        "brackets": ("(" * depth + "1" + ")" * depth, "1"),
        "lambdas": ("\\x. " * depth + "x", "\\x x x"),
        "bangs": ("!" * depth + "1", "!!!!"),
        "arguments": ("id" + " id" * depth, "\\x. x"),
        "nested arguments": ("id (" * depth + "1" + ")" * depth, "1"),
        "lets": ("let !x = !1 in " * (depth - 2) + "x", "1"),
        "trails": ("![" + "lam(" * depth + "beta" + ")" * depth + "] 1", "!1"),
    }
