/** The workspace's grammars and their test lines, in the Test Explorer. */
import * as vscode from "vscode";
import { findGrammars, GRAMMAR_PATTERN } from "./detection";
import type { FileResults, Results } from "./protocol";
import { messageOf, plain, type Server } from "./server";

const MARKS = { true: "✓", false: "✗", null: "?" };

export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("cfg-ls", "Grammar tests");
  /** For each file with tests: its grammar, and the outcomes that its marks show. */
  private readonly known = new Map<string, { grammar: vscode.Uri; marked?: string }>();
  private loadingRuns = 0;
  private readonly listeners: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (request, token) =>
      this.run(request, token),
    );
    this.controller.refreshHandler = () => this.discover();
    this.controller.resolveHandler = (item) => (item ? this.load(item) : this.discover());
    const watcher = vscode.workspace.createFileSystemWatcher(GRAMMAR_PATTERN, false, true);
    this.listeners = vscode.Disposable.from(
      watcher,
      watcher.onDidCreate(() => this.discover()),
      watcher.onDidDelete((uri) => this.forget(uri, [])),
      server.onResults((results) => this.update(results)),
      vscode.workspace.onDidCloseTextDocument(({ uri, isUntitled }) => {
        if (isUntitled) this.forget(uri, []);
      }),
    );
  }

  async runFile(uri: vscode.Uri): Promise<void> {
    const source = new vscode.CancellationTokenSource();
    const own = this.files().filter((item) => this.belongs(item, uri));
    await this.run(new vscode.TestRunRequest(own), source.token).finally(() => source.dispose());
  }

  dispose(): void {
    this.listeners.dispose();
    this.controller.dispose();
  }

  private files(): vscode.TestItem[] {
    return [...this.controller.items].map(([, item]) => item);
  }

  private grammarOf({ id }: vscode.TestItem): vscode.Uri {
    return this.known.get(id)?.grammar ?? vscode.Uri.parse(id);
  }

  private belongs(item: vscode.TestItem, uri: vscode.Uri): boolean {
    return [item.id, String(this.grammarOf(item))].includes(String(uri));
  }

  private async discover(): Promise<void> {
    for (const uri of await findGrammars()) {
      if (!this.controller.items.get(String(uri))) this.itemFor(uri).canResolveChildren = true;
    }
  }

  /** In the background: no editor opens. */
  private async load(item: vscode.TestItem): Promise<void> {
    await this.server.load(this.grammarOf(item));
  }

  private update({ uri, files, complete }: Results): void {
    const grammar = vscode.Uri.parse(uri);
    const tested = files.filter((file) => file.tests.length);
    const items = tested.map((file) => ({ file, item: this.withTests(file) }));
    this.forget(
      grammar,
      items.map(({ item }) => item.id),
    );
    for (const { file, item } of items) {
      const outcomes = JSON.stringify(file.tests.map(({ label, passed }) => [label, passed]));
      let marked = this.known.get(item.id)?.marked;
      // Every marking is a run that VS Code keeps, so typing only fades the marks.
      if (complete && marked === undefined) {
        if (!this.loadingRuns) this.mark(item, file);
        marked = outcomes;
      } else if (outcomes !== marked) {
        this.controller.invalidateTestResults(item);
      }
      this.known.set(item.id, { grammar, marked });
    }
  }

  private itemFor(uri: vscode.Uri): vscode.TestItem {
    const name = plain(vscode.workspace.asRelativePath(uri.with({ scheme: "file", fragment: "" })));
    const item =
      this.controller.items.get(String(uri)) ??
      this.controller.createTestItem(String(uri), name, uri);
    this.controller.items.add(item);
    return item;
  }

  private withTests(file: FileResults): vscode.TestItem {
    const parent = this.itemFor(vscode.Uri.parse(file.uri));
    parent.children.replace(
      file.tests.map(({ line, label, result }, index) => {
        const item =
          parent.children.get(String(index)) ??
          this.controller.createTestItem(String(index), plain(label), parent.uri);
        item.label = plain(label);
        item.range = new vscode.Range(line, 0, line, 0);
        item.description = plain(result ?? "");
        item.sortText = String(index).padStart(8, "0");
        return item;
      }),
    );
    return parent;
  }

  /** Without messages, which the squiggles already give. */
  private mark(parent: vscode.TestItem, file: FileResults): void {
    const request = new vscode.TestRunRequest([parent], undefined, undefined, false, true);
    const run = this.controller.createTestRun(request, parent.label, false);
    file.tests.forEach(({ passed }, index) =>
      report(run, parent.children.get(String(index)), passed, []),
    );
    run.appendOutput(summary(parent, file.tests));
    run.end();
  }

  private forget(grammar: vscode.Uri, except: string[]): void {
    for (const item of this.files()) {
      if (this.belongs(item, grammar) && !except.includes(item.id)) {
        this.known.delete(item.id);
        this.controller.items.delete(item.id);
      }
    }
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken) {
    if (!request.include) await this.discover();
    const chosen = request.include?.map((item) => item.parent ?? item) ?? this.files();
    this.loadingRuns++;
    for (const item of new Set(chosen)) await this.load(item).catch(() => {});
    this.loadingRuns--;
    const run = this.controller.createTestRun(request, undefined, false);
    const isIn = (items: readonly vscode.TestItem[], item: vscode.TestItem) =>
      items.some((each) => each === item || each === item.parent);
    for (const parent of this.files()) {
      const isNew = chosen.some(
        (each) => !each.children.size && each.uri && this.belongs(parent, each.uri),
      );
      const wanted = [...parent.children]
        .map(([, item]) => item)
        .filter((item) => isNew || isIn(request.include ?? [parent], item))
        .filter((item) => !isIn(request.exclude ?? [], item));
      if (wanted.length && !token.isCancellationRequested)
        await this.judge(run, parent, wanted, token);
    }
    run.end();
  }

  private async judge(
    run: vscode.TestRun,
    parent: vscode.TestItem,
    wanted: vscode.TestItem[],
    token: vscode.CancellationToken,
  ): Promise<void> {
    wanted.forEach((item) => run.started(item));
    try {
      const all = await this.server.execute("test", this.grammarOf(parent), {}, token);
      const own = all.filter(({ uri }) => String(vscode.Uri.parse(uri)) === parent.id);
      const results = wanted.map((item) => {
        const { passed = null, message = "" } = own[Number(item.id)] ?? {};
        report(run, item, passed, [new vscode.TestMessage(message)]);
        run.appendOutput(line(`${MARKS[`${passed}`]} ${item.label}  ${message}`));
        return { passed };
      });
      run.appendOutput(summary(parent, results));
    } catch (error) {
      const message = new vscode.TestMessage(messageOf(error));
      wanted.forEach((item) =>
        token.isCancellationRequested ? run.skipped(item) : run.errored(item, message),
      );
    }
  }
}

function summary({ label }: vscode.TestItem, results: { passed: boolean | null }[]): string {
  return line(
    `${label}: ${results.filter(({ passed }) => passed).length} of ${results.length} tests pass.`,
  );
}

/** The output is a terminal, which a grammar's text must not steer. */
function line(text: string): string {
  return `${text.replace(/\p{Cc}/gu, " ")}\r\n`;
}

function report(
  run: vscode.TestRun,
  item: vscode.TestItem | undefined,
  passed: boolean | null,
  messages: vscode.TestMessage[],
): void {
  if (!item) return;
  if (passed === null) run.skipped(item);
  else if (passed) run.passed(item);
  else run.failed(item, messages);
}
