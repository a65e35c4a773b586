/** The first steps: an example, a sentence to try, a first test, and a file of sentences. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as vscode from "vscode";
import { findGrammars, GRAMMAR_FILES, NOT_SEARCHED } from "./detection";
import { GRAMMAR } from "./protocol";
import { notify, plain, type Server } from "./server";

const LENSES = [
  { title: "Try a sentence", command: "cfgLs.parseSentence" },
  { title: "Add a test", command: "cfgLs.addTest" },
  { title: "Use a sentence file", command: "cfgLs.attach" },
];

/** Above a grammar that has no tests. */
export function offerFirstSteps(server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  const untested = new Set<string>();
  return vscode.Disposable.from(
    changed,
    server.onResults(({ files }) => {
      const isUntested = files.every(({ tests, sentences }) => !tests.length && !sentences.length);
      for (const uri of files.map((file) => String(vscode.Uri.parse(file.uri)))) {
        if (isUntested === untested.has(uri)) continue;
        untested[isUntested ? "add" : "delete"](uri);
        changed.fire();
      }
    }),
    vscode.languages.registerCodeLensProvider([GRAMMAR, "python"], {
      onDidChangeCodeLenses: changed.event,
      provideCodeLenses(document) {
        const { uri, languageId } = document;
        const line = languageId === GRAMMAR ? 0 : server.resultsOf(document)?.pieces[0]?.start.line;
        if (line === undefined || !untested.has(String(uri))) return [];
        const [range, place] = [new vscode.Range(line, 0, line, 0), { uri: String(uri), line }];
        return LENSES.map((lens) => new vscode.CodeLens(range, { ...lens, arguments: [place] }));
      },
    }),
  );
}

export async function openExample(extension: vscode.ExtensionContext): Promise<void> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(homedir());
  let target = vscode.Uri.joinPath(folder, "example.cfg");
  for (let number = 2; existsSync(target.fsPath); number++) {
    target = vscode.Uri.joinPath(folder, `example${number}.cfg`);
  }
  const example = vscode.Uri.joinPath(extension.extensionUri, "dist/example.cfg");
  await vscode.workspace.fs.writeFile(target, await vscode.workspace.fs.readFile(example));
  await vscode.window.showTextDocument(target, { preview: false });
}

export async function addTest(server: Server, uri: vscode.Uri, near: number): Promise<void> {
  const prompt = "A sentence that must parse. Begin with * for one that must not.";
  const typed = (await vscode.window.showInputBox({ prompt }))?.trim();
  if (!typed) return;
  const sentence = typed.replace(/^\*\s*/, "");
  await server.execute("addTest", uri, { sentence, mustParse: sentence === typed, near });
}

/** In a grammar it asks for the sentence file, and in any other file for the grammar. */
export async function attach(server: Server, here: vscode.TextDocument): Promise<void> {
  const own = server.resultsOf(here);
  const isGrammar = here.languageId === GRAMMAR || Boolean(own?.pieces.length);
  const files = isGrammar
    ? await vscode.workspace.findFiles("**/*", NOT_SEARCHED, 2000)
    : await findGrammars();
  const chosen = await pickFile(
    files.filter((uri) => !isGrammar || !GRAMMAR_FILES.test(uri.path)),
    isGrammar ? "Which file has the sentences?" : "Which grammar are these sentences for?",
  );
  if (!chosen) return;
  const [grammar, file] = isGrammar ? [here.uri, chosen] : [chosen, here.uri];
  await vscode.window.showTextDocument(grammar, { preview: false });
  await server.load(grammar);
  (await server.execute("attach", grammar, { file: String(file) })).text.forEach(notify);
}

async function pickFile(files: vscode.Uri[], title: string): Promise<vscode.Uri | undefined> {
  const isText = ({ path }: vscode.Uri) => Number(/\.(txt|tsv|csv|sen)$/i.test(path));
  const items = files
    .sort((a, b) => isText(b) - isText(a) || a.path.localeCompare(b.path))
    .map((uri) => ({ label: plain(vscode.workspace.asRelativePath(uri)), uri }));
  const other = { label: "Another file…", uri: undefined };
  const chosen = await vscode.window.showQuickPick([...items, other], { title });
  return chosen === other ? (await vscode.window.showOpenDialog({ title }))?.[0] : chosen?.uri;
}
