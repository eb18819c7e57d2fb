// Uses the packaged extension as a person would, with the real `prose` and the policy plugin.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, afterEach, before, test } from "node:test";
import type { Locator, Page } from "playwright-core";
import { openFile, runCommand, trustWorkspace, until, Workbench, write } from "./workbench";

const BUILT = path.resolve(process.env.CARGO_TARGET_DIR ?? "../../target", "debug");
const PROSE = path.join(BUILT, "prose");
const LIBRARY = process.platform === "darwin" ? "libpolicy.dylib" : "libpolicy.so";
const CONFIGURATION = `
plugins = ["${path.join(BUILT, "deps", LIBRARY)}"]
select = ["no-print", "double-quotes"]
`;

/** Stands in for the program in a project's environment, and notes each start. */
const WRAPPER = `#!/bin/sh\necho started >> "$0.log"\nexec "${PROSE}" "$@"\n`;

const workbench = new Workbench();

before(() => workbench.start(path.resolve("prose-host.vsix")));
after(() => workbench.stop());
afterEach((context) => workbench.closeWindow(path.join("dist", `${context.name}.png`)));

function project(name: string, files: Record<string, string>): string {
  const folder = path.join(workbench.home, name);
  write(folder, files);
  return folder;
}

function read(folder: string, name: string): string {
  const file = path.join(folder, name);
  return fs.existsSync(file) ? fs.readFileSync(file, "utf8") : "";
}

function line(page: Page, text: string): Locator {
  return page.locator(".view-line", { hasText: text });
}

/** Waits until the status bar counts these errors and infos, and no warning. */
async function problems(page: Page, errors: number, infos: number): Promise<void> {
  const counts = [String(errors), "0", ...(infos > 0 ? [String(infos)] : [])];
  const hasText = new RegExp(`^\\s*${counts.join("\\s+")}\\s*$`);
  await page.locator('[id="status.problems"]', { hasText }).waitFor();
}

async function quickFix(page: Page, code: string, title: string): Promise<void> {
  await line(page, code).click();
  await page.keyboard.press("Control+.");
  await page.locator(".action-widget .focused", { hasText: title }).waitFor();
  await page.keyboard.press("Enter");
}

void test("a project's own program runs once it is trusted, and its fixes work", async () => {
  const folder = project("shop", {
    "prose.toml": CONFIGURATION,
    ".venv/bin/prose": WRAPPER,
    "a.py": "first = 'a'\nsecond = 'b'\nprint(1)  # prose: ignore[no-print]\n",
  });
  const starts = () => read(folder, ".venv/bin/prose.log").split("\n").length - 1;
  const page = await workbench.open(folder, "a.py");
  await page.locator(".notifications-toasts").getByText("pip install prose-host").waitFor();
  assert.equal(starts(), 0);

  await trustWorkspace(page);
  await openFile(page, "a.py");
  await problems(page, 0, 2);
  const dimmed = line(page, "print").locator("[class*=TextEditorDecorationType]").first();
  assert.equal(await dimmed.evaluate((span) => getComputedStyle(span).opacity), "0.55");

  await quickFix(page, "first", "Fix double-quotes");
  await line(page, '"a"').waitFor();
  await problems(page, 0, 1);

  await runCommand(page, "Prose: Restart Server");
  await until("the server starts again", () => starts() === 2);
  await problems(page, 0, 1);

  await page.keyboard.press("Control+S");
  const fixed = 'first = "a"\nsecond = "b"\nprint(1)  # prose: ignore[no-print]\n';
  await until("the file is fixed on save", () => read(folder, "a.py") === fixed);
  assert.equal(await page.locator(".notifications-toasts", { hasText: "prose:" }).count(), 0);
});

void test("a file with no configuration is not restyled", async () => {
  write(workbench.bin, { prose: WRAPPER });
  const text = "a = 1\nlonger = 2\n";
  const folder = project("plain", { "a.py": text, "b.py": "", "styled/prose.toml": "" });
  write(folder, { "styled/c.py": text });
  const page = await workbench.open(folder, "a.py");
  await openFile(page, "b.py");
  await page.locator(".explorer-folders-view").getByText("styled").click();
  await openFile(page, "c.py");
  await problems(page, 0, 1);

  await openFile(page, "a.py");
  await line(page, "longer").click();
  await page.keyboard.type("3");
  await page.keyboard.press("Control+S");
  await until("the file is saved", () => read(folder, "a.py") !== text);
  assert.equal(read(folder, "a.py"), "a = 1\nlonger = 23\n");
});

void test("a notebook has findings, quick fixes and fixes on save", async () => {
  const cells = ["%matplotlib inline\nfirst = 'a'", "second = 'b'\nprint(first)"].map((source) => ({
    cell_type: "code",
    execution_count: null,
    metadata: {},
    outputs: [],
    source,
  }));
  const metadata = { language_info: { name: "python" } };
  const folder = project("analysis", {
    "prose.toml": CONFIGURATION,
    ".venv/bin/prose": WRAPPER,
    "a.py": "",
    "n.ipynb": JSON.stringify({ cells, metadata, nbformat: 4, nbformat_minor: 4 }),
  });
  const page = await workbench.open(folder, "a.py");
  await trustWorkspace(page);
  await openFile(page, "n.ipynb");
  await problems(page, 1, 2);

  await quickFix(page, "second", "Fix double-quotes");
  await line(page, '"b"').waitFor();
  await problems(page, 1, 1);

  await page.keyboard.press("Control+S");
  await until("the notebook is fixed", () => read(folder, "n.ipynb").includes('first = \\"a\\"'));
  assert.match(read(folder, "n.ipynb"), /%matplotlib inline/);
});
