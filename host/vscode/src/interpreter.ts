// The interpreter that the user has selected in the Python extension, if that is installed.

import * as vscode from "vscode";

/** The part of the Python extension's API that is used here. */
interface PythonApi {
  environments?: {
    getActiveEnvironmentPath(resource?: vscode.Uri): { path: string };
    onDidChangeActiveEnvironmentPath: vscode.Event<unknown>;
  };
}

/** The path of an interpreter, or of an environment's folder. */
export async function selectedInterpreter(folder?: vscode.Uri): Promise<string | undefined> {
  const api = await pythonApi();
  return api?.environments?.getActiveEnvironmentPath(folder).path;
}

export async function onInterpreterChange(
  listener: () => unknown,
): Promise<vscode.Disposable | undefined> {
  const api = await pythonApi();
  return api?.environments?.onDidChangeActiveEnvironmentPath(listener);
}

async function pythonApi(): Promise<PythonApi | undefined> {
  try {
    return await vscode.extensions.getExtension<PythonApi>("ms-python.python")?.activate();
  } catch {
    // VS Code reports that extension's failure itself, and there are other places to look.
    return undefined;
  }
}
