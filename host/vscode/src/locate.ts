// Finds the `prose` program. It only looks at files, and starts nothing.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { selectedInterpreter } from "./interpreter";

const IS_WINDOWS = process.platform === "win32";
const PROGRAM = IS_WINDOWS ? "prose.exe" : "prose";
const SCRIPTS = IS_WINDOWS ? "Scripts" : "bin";

/** The absolute path of the program, if there is one that may be started. */
export async function locate(setting: string): Promise<string | undefined> {
  const candidates = setting ? fromSetting(setting) : [...(await inEnvironments()), ...onPath()];
  return candidates.find((file) => isProgram(file) && mayStart(file));
}

function workspaceFolders(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
}

function fromSetting(setting: string): string[] {
  const base = workspaceFolders()[0] ?? os.homedir();
  const expanded = setting
    .replace("${workspaceFolder}", () => base)
    .replace(/^~(?=[/\\])/, () => os.homedir());
  const file = path.resolve(base, expanded);
  const isBareName = path.basename(expanded) === expanded;
  return isBareName ? [...onPath(expanded), file] : [file];
}

async function inEnvironments(): Promise<string[]> {
  const folders: string[] = [];
  const interpreter = await selectedInterpreter(vscode.workspace.workspaceFolders?.[0]?.uri);
  if (interpreter) {
    // On Windows, conda keeps the interpreter above the scripts.
    const beside = path.dirname(interpreter);
    folders.push(beside, path.join(beside, SCRIPTS), path.join(interpreter, SCRIPTS));
  }
  for (const folder of workspaceFolders()) {
    folders.push(path.join(folder, ".venv", SCRIPTS), path.join(folder, "venv", SCRIPTS));
  }
  for (const environment of [process.env.VIRTUAL_ENV, process.env.CONDA_PREFIX]) {
    if (environment) {
      folders.push(path.join(environment, SCRIPTS));
    }
  }
  return folders.map((folder) => path.join(folder, PROGRAM));
}

function onPath(name = PROGRAM): string[] {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return folders.map((folder) => path.join(folder, name));
}

/** A relative path would depend on the working folder, so it does not count. */
function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return path.isAbsolute(file) && fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** A cloned repository can bring a program of its own, so that needs the user's trust. */
function mayStart(file: string): boolean {
  return vscode.workspace.isTrusted || !workspaceFolders().some((folder) => isIn(file, folder));
}

function isIn(file: string, folder: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}
