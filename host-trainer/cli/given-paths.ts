// The paths, files and texts on a command line.
import type { Command } from "commander";
import { collected } from "./arguments.js";

export type Given = string | { text: string };

export function addTextFlag(command: Command, help: string): Command {
  return command.option("--text <TEXT>", `${help}; may be repeated`, collected);
}

/** The command's arguments, with each `--text` in its place among them. Commander keeps the two apart. */
export function givenInOrder(command: Command): Given[] {
  const [words, texts] = [[...command.args], [...(command.opts<{ text?: string[] }>().text ?? [])]];
  const typed = command.parent?.args.slice(1) ?? [];
  const given: Given[] = [];
  for (let i = 0; i < typed.length && typed[i] !== "--"; i++) {
    if (/^--text(=|$)/.test(typed[i])) given.push(...texts.splice(0, 1).map((text) => ({ text })));
    else if (typed[i] === words[0]) given.push(...words.splice(0, 1));
    if (command.options.some(({ long, required }) => required && long === typed[i])) i++;
  }
  return [...given, ...words, ...texts.map((text) => ({ text }))];
}
