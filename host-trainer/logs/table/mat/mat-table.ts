import type { Bytes } from "../../../text/bytes.js";
import { parseHeading } from "../../names.js";
import { LARGEST } from "../cells.js";
import { fillByColumn, put } from "../filling.js";
import type { ChooseColumns, Column, Table } from "../table.js";
import { type MatArray, walkArrays } from "./arrays.js";
import { selectSignals, type Signal } from "./variables.js";

/** Reads the signals in a MAT 5 file, which is what `save` writes unless it is given `-v4` or `-v7.3`. */
export function readMatTable(bytes: Bytes, name: string, choose?: ChooseColumns): Table {
  const arrays: MatArray[] = [];
  walkArrays(bytes, false, (array) => arrays.push(array));
  const { signals, names, notes } = selectSignals(arrays, bytes);
  const [{ rows, width }] = signals;
  const fill = (columns: Column[]): void => {
    const [waiting, empty] = [[...signals], [...columns]];
    let index = 0;
    walkArrays(bytes, true, (array) => {
      if (index++ !== waiting.at(0)?.index || array.kind !== "numbers") return;
      const [signal] = waiting.splice(0, 1);
      readSignal(signal, array.blocks(), empty.splice(0, signal.width));
    });
  };
  const lines = new Uint32Array(rows);
  for (let row = 0; row < rows; row++) lines[row] = row + 1;
  return fillByColumn(
    { name, lines, skipped: [], afterDamage: new Uint8Array(rows), endsShort: false, metadata: {}, notes },
    names?.map(parseHeading) ?? Array.from({ length: width }, () => undefined),
    fill,
    choose,
  );
}

function readSignal(
  { rows, width, isTransposed }: Signal,
  blocks: Iterable<Float64Array>,
  columns: Column[],
): void {
  let [row, column] = [0, 0];
  for (const block of blocks) {
    for (let i = 0; i < block.length; i++) {
      put(columns[column], row, Math.abs(block[i]) < LARGEST ? block[i] : NaN);
      if (isTransposed) {
        if (++column < width) continue;
        column = 0;
        row++;
      } else if (++row === rows) {
        row = 0;
        column++;
      }
    }
  }
}
