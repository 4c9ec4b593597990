import { alignColumns } from "../host-trainer/cli/output.js";

export function printTable(title: string, headings: string[], rows: string[][]): void {
  console.log([title, ...alignColumns([headings, ...rows]), ""].join("\n"));
}
