/** The Markdown of an inline view. Users' words go in only as escaped text or in code blocks. */
import * as vscode from "vscode";
import type { ParseResult, TraceResult } from "./protocol";

/** VS Code scrolls a comment that is taller than this. */
const ROOM_IN_PIXELS = 250;
const SMALLEST_SCALE = 0.75;
const TRACE_LINES = 11;

export interface Body {
  heading: string;
  remark: string;
  markdown: vscode.MarkdownString;
}

export function treeBody(result: ParseResult): Body {
  const [picture] = result.pictures;
  const markdown = new vscode.MarkdownString();
  if (!result.parses) appendProse(markdown, result.message);
  if (picture?.meaning) appendCode(markdown, [picture.meaning]);
  if (picture?.svg) {
    const height = Number(/height="(\d+)"/.exec(picture.svg)?.[1]);
    const fitted = Math.round(Math.min(height, Math.max(ROOM_IN_PIXELS, height * SMALLEST_SCALE)));
    const data = Buffer.from(picture.svg).toString("base64");
    markdown.appendMarkdown(`![The tree](data:image/svg+xml;base64,${data}|height=${fitted})\n\n`);
  } else if (picture) {
    markdown.appendText("This tree is too large to draw.");
  }
  if (result.choiceText.length) appendCode(markdown, result.choiceText);
  const isOneOfMany = picture && result.parses && result.parses !== 1;
  return {
    heading: isOneOfMany ? picture.caption : result.summary,
    remark: isOneOfMany ? result.summary : "",
    markdown,
  };
}

/** A window on the trace, with an arrow at the current step. */
export function traceBody(result: TraceResult, index: number): Body {
  const step = result.steps[index - result.offset];
  const current = result.rows[index - result.offset] ?? 0;
  const pinned = result.rows[0] ? 1 : 0;
  const isLast = index + 1 === result.totalSteps;
  const first = Math.max(pinned, current - (isLast ? 1 : TRACE_LINES >> 1));
  const marked = result.text.map((text, row) => `${row === current ? "▶" : " "} ${text}`);
  const markdown = new vscode.MarkdownString();
  if (step?.note) appendProse(markdown, step.note);
  appendCode(markdown, [
    ...marked.slice(0, pinned),
    ...marked.slice(first, isLast ? undefined : first + TRACE_LINES),
  ]);
  const where = step?.line ? ` · rule on line ${step.line}` : "";
  return {
    heading: `${result.parser} · step ${index + 1} of ${result.totalSteps ?? "many"}`,
    remark: `${step?.rule ?? ""}${where} · ${result.message}`,
    markdown,
  };
}

export function messageBody(heading: string, message: string): Body {
  return { heading, remark: "", markdown: appendProse(new vscode.MarkdownString(), message) };
}

/** `appendText` would also make every space unbreakable. */
function appendProse(markdown: vscode.MarkdownString, text: string): vscode.MarkdownString {
  const escaped = text.replace(/[!-/:-@[-`{-~]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return markdown.appendMarkdown(`${escaped}\n\n`);
}

function appendCode(markdown: vscode.MarkdownString, lines: string[]): void {
  const text = lines.join("\n");
  const fence = "`".repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  markdown.appendMarkdown(`${fence}plaintext\n${text}\n${fence}\n`);
}
