/** The side panel: trees side by side, and the stepper. It shows the server's own viewer. */
import * as vscode from "vscode";
import { isSameFile, messageOf, notify, type Server } from "./server";
import { follow, Latest, parserNames, sentenceOf, type Subject, themeName } from "./subject";

const TREES_PER_PAGE = 6;
const STEPS_PER_PAGE = 1000;
const VIEWER = "server/cfg_ls/render/viewer";
const SCRIPTS = ["drawing", "trees", "pictures", "stepper"].map((name) => `${VIEWER}/${name}.js`);

type Message =
  | { type: "ready" }
  | { type: "reveal"; line: number }
  | { type: "step"; index: number }
  | { type: "request"; parser?: string; offset?: number; features?: string; failures?: boolean }
  | { type: "fold"; tree: number; node: number; isFolded: boolean }
  | { type: "export"; index: number; format: string };

export class SidePanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private subject: Subject | undefined;
  private grammar: vscode.Uri | undefined;
  private features = "full";
  private failures = false;
  /** What the user has folded and unfolded, by the number of the tree. */
  private folds: Record<number, Record<number, boolean>> = {};
  private readonly requests = new Latest();
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.ExtensionContext,
  ) {
    this.listeners = vscode.Disposable.from(
      vscode.workspace.onDidChangeTextDocument((event) => {
        if (this.subject && !follow(this.subject, event)) this.panel?.dispose();
      }),
      server.onResults(({ files }) => {
        const uri = this.subject?.document.uri;
        if (uri && files.some((file) => isSameFile(file.uri, uri))) void this.refresh();
      }),
    );
  }

  show(subject: Subject): void {
    this.subject = { ...subject };
    this.folds = {};
    if (this.panel) {
      this.panel.reveal();
      void this.refresh();
      return;
    }
    const files = vscode.Uri.joinPath(this.extension.extensionUri, "dist");
    const options = { enableScripts: true, localResourceRoots: [files] };
    this.panel = vscode.window.createWebviewPanel(
      "cfg-ls",
      "Trees",
      vscode.ViewColumn.Beside,
      options,
    );
    this.panel.webview.html = page(this.panel.webview, files);
    this.panel.webview.onDidReceiveMessage((message: Message) =>
      this.onMessage(message).catch((error: unknown) => notify(messageOf(error))),
    );
    this.panel.onDidDispose(() => {
      this.requests.cancel();
      this.panel = this.subject = undefined;
    });
  }

  dispose(): void {
    this.listeners.dispose();
    this.panel?.dispose();
  }

  private async refresh(): Promise<void> {
    const { subject, panel } = this;
    if (!subject || !panel) return;
    const token = this.requests.next();
    const message = await this.contents(subject, token).catch((error: unknown) => ({
      error: messageOf(error),
    }));
    if (token.isCancellationRequested) return;
    panel.title = subject.parser ? "Parser steps" : "Trees";
    await panel.webview.postMessage(message);
  }

  private async contents(subject: Subject, token: vscode.CancellationToken): Promise<object> {
    const { document, parser, index } = subject;
    const limit = parser ? STEPS_PER_PAGE : TREES_PER_PAGE;
    const values = { ...sentenceOf(subject), offset: index - (index % limit), limit };
    if (!parser) {
      const parse = await this.server.execute(
        "parse",
        document.uri,
        { ...values, theme: themeName(), features: this.features, folds: this.folds },
        token,
      );
      this.grammar = vscode.Uri.parse(parse.grammarUri);
      return { parse, options: { pageSize: limit, features: this.features } };
    }
    const trace = await this.server.execute(
      "trace",
      document.uri,
      { ...values, parser, pictures: true, failures: this.failures },
      token,
    );
    this.grammar = vscode.Uri.parse(trace.grammarUri);
    return {
      trace,
      options: { at: index % limit, pageSize: limit, parsers: parserNames(this.extension) },
    };
  }

  private async onMessage(message: Message): Promise<void> {
    if (!this.subject) return;
    switch (message.type) {
      case "ready":
        return this.refresh();
      case "request":
        this.subject.parser = message.parser ?? this.subject.parser;
        this.subject.index = message.offset ?? this.subject.index;
        this.features = message.features ?? this.features;
        this.failures = message.failures ?? this.failures;
        return this.refresh();
      case "fold":
        (this.folds[message.tree] ??= {})[message.node] = message.isFolded;
        return this.refresh();
      case "step":
        this.subject.index = message.index;
        return;
      case "reveal":
        return this.reveal(message.line - 1);
      case "export":
        return this.exportTree(this.subject, message.index, message.format);
    }
  }

  private async reveal(line: number): Promise<void> {
    if (!this.grammar) return;
    const document = await vscode.workspace.openTextDocument(this.grammar);
    const showing = vscode.window.visibleTextEditors.find((each) => each.document === document);
    await vscode.window.showTextDocument(document, {
      viewColumn: showing?.viewColumn ?? vscode.ViewColumn.One,
      selection: document.lineAt(Math.min(line, document.lineCount - 1)).range,
      preserveFocus: true,
    });
  }

  private async exportTree(subject: Subject, offset: number, format: string): Promise<void> {
    const values = { ...sentenceOf(subject), offset, limit: 1, export: format };
    const { exported = "" } = await this.server.execute("parse", subject.document.uri, values);
    if (format !== "svg") {
      await vscode.env.clipboard.writeText(exported);
      return notify(`The tree is on the clipboard, as ${format}.`);
    }
    const { uri, isUntitled } = subject.document;
    const defaultUri = isUntitled ? undefined : vscode.Uri.joinPath(uri, "..", "tree.svg");
    const target = await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ["svg"] } });
    if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(exported));
  }
}

function page(webview: vscode.Webview, files: vscode.Uri): string {
  const address = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(files, name));
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}`;
  const scripts = [...SCRIPTS, "panel.js"].map(
    (name) => `<script src="${address(name)}"></script>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="stylesheet" href="${address(`${VIEWER}/viewer.css`)}">
</head>
<body><main id="viewer"></main>${scripts.join("")}</body>
</html>`;
}
