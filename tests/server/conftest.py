import pytest
import pytest_asyncio
import pytest_lsp
from lsprotocol import types

from client import Client
from editor import CONFIG, Editor
from wire import Wire


@pytest_asyncio.fixture(scope="session")
async def shared_client():
    client = await CONFIG.start()
    capabilities = pytest_lsp.client_capabilities("neovim@v0.11.0")
    capabilities.general.position_encodings = ["utf-16"]
    capabilities.workspace.workspace_edit.document_changes = True
    options = {"extension": True}
    params = types.InitializeParams(capabilities=capabilities, initialization_options=options)
    await client.initialize_session(params)
    yield client
    await client.shutdown_session()
    await client.stop()


@pytest.fixture
def editor(shared_client):
    editor = Editor(shared_client)
    yield editor
    editor.reset()


@pytest.fixture
def wire():
    wire = Wire()
    yield wire
    wire.close()


@pytest.fixture
def client(monkeypatch, tmp_path_factory):
    cache = tmp_path_factory.getbasetemp() / "cache"
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache))
    client = Client()
    client.cache = cache
    yield client
    client.close()
