// Starts and stops `prose server`, and gives it the user's settings.

import * as os from "node:os";
import * as vscode from "vscode";
import { LanguageClient, type LanguageClientOptions } from "vscode-languageclient/node";
import type { DimmedLines } from "./dimming";
import { locate } from "./locate";

export class Server {
  private client: LanguageClient | undefined;
  /** Restarts wait for each other, so that two servers never run at once. */
  private lastRestart = Promise.resolve();

  constructor(
    private readonly log: vscode.LogOutputChannel,
    private readonly dimmed: DimmedLines,
  ) {}

  restart(): Promise<void> {
    this.lastRestart = this.lastRestart.then(async () => {
      await this.stop();
      await this.start();
    });
    return this.lastRestart;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    try {
      await client?.dispose();
    } catch (error) {
      this.log.warn(`The server did not stop cleanly: ${String(error)}`);
    }
    this.dimmed.clear();
  }

  async sendSettings(): Promise<void> {
    if (this.client?.isRunning()) {
      const settings = { prose: serverSettings() };
      await this.client.sendNotification("workspace/didChangeConfiguration", { settings });
    }
  }

  private async start(): Promise<void> {
    const setting = vscode.workspace.getConfiguration("prose").get("path", "");
    const command = await locate(setting);
    if (!command) {
      void offerHelp(whyNotFound(setting));
      return;
    }
    this.log.info(`Starting ${command}`);
    // A shim such as pyenv's reads files in its working folder to choose what it starts.
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
    const cwd = vscode.workspace.isTrusted && folder ? folder : os.homedir();
    const program = { command, args: ["server"], options: { cwd } };
    this.client = new LanguageClient("prose", "Prose", program, this.clientOptions());
    try {
      await this.client.start();
    } catch (error) {
      this.log.error(String(error));
      void offerHelp(
        `\`${command} server\` did not start. It must be the program of the package prose-host; ` +
          "the Prose formatter has one of the same name.",
      );
      return;
    }
    // Version 1.0 has no notebooks, and no `requireConfiguration`: it would restyle files unasked.
    if (!this.client.initializeResult?.capabilities.notebookDocumentSync) {
      await this.stop();
      void offerHelp(`${command} is too old for this extension. Upgrade prose-host to 1.1 or later.`);
    }
  }

  private clientOptions(): LanguageClientOptions {
    return {
      documentSelector: [
        { scheme: "file", language: "python" },
        { scheme: "untitled", language: "python" },
        { scheme: "vscode-notebook-cell", language: "python" },
      ],
      outputChannel: this.log,
      initializationOptions: serverSettings,
      middleware: {
        workspace: { configuration: (params) => params.items.map(serverSettings) },
        handleDiagnostics: (uri, diagnostics, next) => {
          next(uri, this.dimmed.take(uri, diagnostics));
        },
      },
    };
  }
}

/** `trusted` follows VS Code's workspace trust, and no settings file has a say in it. */
function serverSettings(): Record<string, boolean> {
  const settings = vscode.workspace.getConfiguration("prose");
  return {
    trusted: vscode.workspace.isTrusted,
    requireConfiguration: settings.get("requireConfiguration", true),
    showSuppressed: settings.get("showSuppressed", true),
  };
}

function whyNotFound(setting: string): string {
  const restricted = vscode.workspace.isTrusted
    ? ""
    : " A program inside the workspace is used only after you trust the workspace.";
  if (setting) {
    return `The setting prose.path is "${setting}", which is not a program.${restricted}`;
  }
  return (
    "The prose program was not found. Install the package prose-host in your project's " +
    "environment, from your team's index (`pip install prose-host`) or from a checkout " +
    `(\`pip install .\`), or set prose.path.${restricted}`
  );
}

async function offerHelp(message: string): Promise<void> {
  const choice = await vscode.window.showWarningMessage(message, "Try Again", "Open Settings");
  if (choice === "Try Again") {
    await vscode.commands.executeCommand("prose.restart");
  } else if (choice === "Open Settings") {
    await vscode.commands.executeCommand("workbench.action.openSettings", "prose.path");
  }
}
