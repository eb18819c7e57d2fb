// Dims the lines that directives cover. The server sends them as hints with the code `suppressed`.

import * as vscode from "vscode";

export class DimmedLines implements vscode.Disposable {
  private readonly style = vscode.window.createTextEditorDecorationType({ opacity: "0.55" });
  private readonly byDocument = new Map<string, vscode.DecorationOptions[]>();
  private readonly listener = vscode.window.onDidChangeVisibleTextEditors(() => {
    this.paint();
  });

  /** Dims the suppressed ranges among `diagnostics`, and returns the other diagnostics. */
  take(uri: vscode.Uri, diagnostics: vscode.Diagnostic[]): vscode.Diagnostic[] {
    const ranges: vscode.DecorationOptions[] = [];
    const others: vscode.Diagnostic[] = [];
    for (const diagnostic of diagnostics) {
      // A rule could be named `suppressed` too, but no finding is a hint.
      const isHint = diagnostic.severity === vscode.DiagnosticSeverity.Hint;
      if (isHint && diagnostic.code === "suppressed") {
        const hoverMessage = new vscode.MarkdownString().appendText(diagnostic.message);
        ranges.push({ range: diagnostic.range, hoverMessage });
      } else {
        others.push(diagnostic);
      }
    }
    if (ranges.length > 0) {
      this.byDocument.set(uri.toString(), ranges);
    } else {
      this.byDocument.delete(uri.toString());
    }
    this.paint();
    return others;
  }

  clear(): void {
    this.byDocument.clear();
    this.paint();
  }

  dispose(): void {
    this.listener.dispose();
    this.style.dispose();
  }

  private paint(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.style, this.byDocument.get(editor.document.uri.toString()) ?? []);
    }
  }
}
