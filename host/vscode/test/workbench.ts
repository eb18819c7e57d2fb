// A real VS Code with the packaged extension: code-server on a local port, in a headless browser.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as readline from "node:readline";
import { type Browser, chromium, type Page } from "playwright-core";

const PATIENCE_MS = 60_000;

const USER_SETTINGS = {
  "[python]": { "editor.codeActionsOnSave": { "source.fixAll.prose": "explicit" } },
  "notebook.codeActionsOnSave": { "notebook.source.fixAll.prose": "explicit" },
  "prose.trace.server": "verbose",
  "files.autoSave": "off",
  "security.workspace.trust.startupPrompt": "never",
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "extensions.ignoreRecommendations": true,
  "telemetry.telemetryLevel": "off",
};

export class Workbench {
  /** A new folder, which holds VS Code's own data and the projects of the tests. */
  readonly home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "prose-vscode-")));
  /** The first folder on VS Code's `PATH`. */
  readonly bin = path.join(this.home, "bin");
  private readonly password = randomUUID();
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private address = "";

  async start(extension: string): Promise<void> {
    const program = process.env.CODE_SERVER ?? which("code-server");
    const data = path.join(this.home, "data");
    write(data, { "User/settings.json": JSON.stringify(USER_SETTINGS) });
    // VS Code takes its `PATH` from a login shell, and the system's profile may set that anew.
    write(this.home, { ".profile": `export PATH="${this.bin}:$PATH"\n` });
    const env = {
      HOME: this.home,
      PATH: [path.dirname(program), "/usr/bin", "/bin"].join(path.delimiter),
      PASSWORD: this.password,
      EXTENSIONS_GALLERY: "{}",
    };
    execFileSync(program, ["--user-data-dir", data, "--install-extension", extension], { env });

    const flags = ["--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check"];
    const server = spawn(program, ["--user-data-dir", data, ...flags], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    this.server = server;
    for await (const line of readline.createInterface(server.stdout)) {
      this.address = /listening on (http:\S+)/.exec(line)?.[1] ?? "";
      if (this.address) {
        break;
      }
    }
    server.stdout.resume();
    const executablePath = process.env.CHROMIUM ?? which("chromium");
    this.browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
  }

  /** Opens `folder` in a new window, which starts in Restricted Mode, and shows `file`. */
  async open(folder: string, file: string): Promise<Page> {
    if (!this.browser || !this.address) {
      throw new Error("code-server did not start");
    }
    const context = await this.browser.newContext({ viewport: { width: 1400, height: 900 } });
    context.setDefaultTimeout(PATIENCE_MS);
    await context.route(
      (url) => url.hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    await context.request.post(`${this.address}login`, { form: { password: this.password } });
    const page = await context.newPage();
    await page.goto(`${this.address}?folder=${encodeURIComponent(folder)}`);
    await openFile(page, file);
    return page;
  }

  /** Leaves a picture of the window, for whoever looks into a failure. */
  async closeWindow(picture: string): Promise<void> {
    for (const context of this.browser?.contexts() ?? []) {
      await context.pages()[0]?.screenshot({ path: picture });
      await context.close();
    }
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid !== undefined && this.server.exitCode === null) {
      // The negative id names its process group, which holds the extension hosts too.
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function openFile(page: Page, name: string): Promise<void> {
  await page.locator(".explorer-folders-view").getByText(name, { exact: true }).dblclick();
}

export async function runCommand(page: Page, title: string): Promise<void> {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(`>${title}`);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first().click();
}

export async function trustWorkspace(page: Page): Promise<void> {
  await runCommand(page, "Manage Workspace Trust");
  await page.getByRole("button", { name: /^Trust\b/ }).first().click();
  await page.locator(".statusbar").getByText("Restricted Mode").waitFor({ state: "hidden" });
  await runCommand(page, "View: Close All Editors");
}

/** Waits until `holds` is true. */
export async function until(what: string, holds: () => boolean): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (!holds()) {
    if (Date.now() > deadline) {
      throw new Error(`waited in vain until ${what}`);
    }
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

export function write(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}

function which(name: string): string {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const found = folders.map((folder) => path.join(folder, name)).find(fs.existsSync);
  if (!found) {
    throw new Error(`${name} is not on PATH; see "Build and test" in README.md`);
  }
  return found;
}
