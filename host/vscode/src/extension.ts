// The extension's entry point: its commands, and the events that restart the server.

import * as vscode from "vscode";
import { DimmedLines } from "./dimming";
import { onInterpreterChange } from "./interpreter";
import { Server } from "./server";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Prose", { log: true });
  const dimmed = new DimmedLines();
  server = new Server(log, dimmed);
  context.subscriptions.push(
    log,
    dimmed,
    vscode.commands.registerCommand("prose.restart", restart),
    vscode.commands.registerCommand("prose.fixAll", fixAll),
    vscode.commands.registerCommand("prose.showLog", () => {
      log.show();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("prose.path")) {
        await restart();
      } else if (change.affectsConfiguration("prose")) {
        await server?.sendSettings();
      }
    }),
  );
  await restart();
  const subscription = await onInterpreterChange(restart);
  if (subscription) {
    context.subscriptions.push(subscription);
  }
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

async function restart(): Promise<void> {
  await server?.restart();
}

async function fixAll(): Promise<void> {
  const action = { kind: "source.fixAll.prose", apply: "first" };
  await vscode.commands.executeCommand("editor.action.sourceAction", action);
}
