"""The language server under pytest-lsp, which plays each editor and checks every message."""

import asyncio
from contextlib import asynccontextmanager

import pytest
import pytest_lsp
from lsprotocol import types

pytestmark = [
    pytest.mark.asyncio,
    pytest.mark.filterwarnings("error::pytest_lsp.LspSpecificationWarning"),
    pytest.mark.parametrize("editor", ["visual_studio_code", "neovim@0.7.0", "neovim", "emacs"]),
]

TEXT = "s = '🦀'; print(s)  # prose: ignore[double_quotes]\n"


class Document:
    """An open document, edited in the encoding that the server chose."""

    def __init__(self, client, uri, encoding):
        self.client, self.uri, self.text, self.version = client, uri, TEXT, 1
        self.id = types.TextDocumentIdentifier(uri)
        self.codec, self.width = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2)}.get(
            encoding, ("utf-32-le", 4)
        )

    def place(self, word):
        before = self.text[: self.text.index(word)]
        return types.Position(0, len(before.encode(self.codec)) // self.width)

    def offset(self, position):
        lines = [*self.text.splitlines(keepends=True), ""]
        head = lines[position.line].encode(self.codec)[: position.character * self.width]
        return len("".join(lines[: position.line])) + len(head.decode(self.codec))

    async def findings(self):
        method = types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS
        published = await asyncio.wait_for(self.client.wait_for_notification(method), 60)
        assert (published.uri, published.version) == (self.uri, self.version)
        return {one.code: one for one in published.diagnostics}

    async def apply(self, edits):
        changes = []
        for edit in reversed(edits):
            start, end = self.offset(edit.range.start), self.offset(edit.range.end)
            self.text = self.text[:start] + edit.new_text + self.text[end:]
            changes.append(types.TextDocumentContentChangePartial(edit.range, edit.new_text))
        self.version += 1
        named = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(named, changes))
        return await self.findings()

    async def act(self, finding, title):
        params = types.CodeActionParams(self.id, finding.range, types.CodeActionContext([finding]))
        actions = await self.client.text_document_code_action_async(params)
        [edit] = [action.edit for action in actions if action.title == title]
        changes = edit.document_changes
        return await self.apply(changes[0].edits if changes else edit.changes[self.uri])


@pytest.fixture
def session(built, project, editor):
    @asynccontextmanager
    async def opened():
        client = pytest_lsp.make_test_lsp_client()
        await client.start_io(str(built / "prose"), "server")
        params = types.InitializeParams(
            capabilities=pytest_lsp.client_capabilities(editor),
            root_uri=project.as_uri(),
            initialization_options={"trusted": True},
        )
        offered = (await client.initialize_session(params)).capabilities
        document = Document(client, (project / "a.py").as_uri(), offered.position_encoding)
        item = types.TextDocumentItem(document.uri, "python", document.version, TEXT)
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        try:
            yield document, await document.findings()
            assert not client.messages
        finally:
            await client.shutdown_session()
            await client.stop()

    return opened


async def test_findings_are_fixed_and_suppressed(session):
    async with session() as (document, found):
        assert set(found) == {"double-quotes", "no-print", "misplaced-directive"}
        assert found["no-print"].range.start == document.place("print")
        found = await document.act(found["double-quotes"], "Fix double-quotes")
        found = await document.act(found["no-print"], "Suppress no-print on this line")
        assert document.text == 's = "🦀"; print(s)  # prose: ignore[double_quotes, no-print]\n'
        assert set(found) == {"misplaced-directive", "suppressed"}


async def test_a_document_is_formatted(session):
    async with session() as (document, _):
        params = types.DocumentFormattingParams(document.id, types.FormattingOptions(4, True))
        await document.apply(await document.client.text_document_formatting_async(params))
        assert document.text == TEXT.replace("'", '"')


async def test_slugs_complete_and_explain_themselves(session):
    async with session() as (document, _):
        client, place = document.client, document.place("double_quotes")
        params = types.CompletionParams(document.id, place)
        [item] = await client.text_document_completion_async(params)
        assert item.text_edit.new_text == "no-print"
        assert item.text_edit.range == types.Range(place, document.place("]"))
        hover = await client.text_document_hover_async(types.HoverParams(document.id, place))
        assert "double quotes" in hover.contents.value
