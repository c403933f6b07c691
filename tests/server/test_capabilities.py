"""Clients that can do less than VS Code, or that say more than the server knows."""

import pytest

from editor import apply_edits
from wire import URI, point

LITERALS = {"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}}
DOCUMENT = {"textDocument": {"uri": URI}}
REFUSED = -32803


def test_a_client_without_literals_gets_commands(client):
    client.begin({"workspace": {"applyEdit": True}}).open("sucx 1\n")
    assert client.offered["codeActionProvider"] is True
    actions = client.actions()
    assert all(action.keys() == {"title", "command", "arguments"} for action in actions)
    commands = client.offered["executeCommandProvider"]["commands"]
    assert all(action["command"] in commands for action in actions)
    client.request("workspace/executeCommand", actions[0])
    (request,) = client.received("workspace/applyEdit")
    assert apply_edits("sucx 1\n", request["edit"]["changes"][URI]) == "succ 1\n"

    client.answers["workspace/applyEdit"] = {"applied": False}
    response = client.response(client.post("workspace/executeCommand", actions[0]))
    assert response["error"]["code"] == REFUSED
    client.change(point(0, 0), point(0, 0), "id ")
    response = client.response(client.post("workspace/executeCommand", actions[0]))
    assert "has changed" in response["error"]["message"]
    assert len(client.received("workspace/applyEdit")) == 2


@pytest.mark.parametrize("has_literals", [False, True])
def test_a_client_that_cannot_be_asked_to_edit_gets_no_command_that_asks(client, has_literals):
    client.begin({"textDocument": LITERALS if has_literals else {}}).open("sucx 1\nsucc 1\n")
    assert {"edit" in action for action in client.actions()} == ({True} if has_literals else set())
    assert [action["title"] for action in client.actions(at=point(1, 0))] == ["Evaluate"]
