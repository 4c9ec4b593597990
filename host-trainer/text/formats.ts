const SAVE_AS_CSV = "Open it, choose File > Save As > CSV, and use that file";

/** Formats that people mistake for text. */
const FORMATS = {
  gzip: { name: "compressed with gzip", cure: "Unpack it first" },
  archive: { name: "a compressed archive", cure: "Unpack it first" },
  xlsx: { name: "an Excel workbook (xlsx)", cure: SAVE_AS_CSV },
  xls: { name: "an Excel workbook (xls), or another Office file", cure: SAVE_AS_CSV },
  ods: { name: "an OpenDocument spreadsheet (ods)", cure: SAVE_AS_CSV },
  zip: { name: "a spreadsheet or a zip archive", cure: "Save or unpack it as plain text, such as CSV" },
  numpy: { name: "a NumPy file", cure: "Write it with numpy.savetxt('log.csv', array, delimiter=',')" },
  hdf5: { name: "an HDF5 file", cure: "Export it as plain text, such as CSV" },
  mat5: { name: "a MATLAB data file (MAT 5)", cure: "Export it as plain text, such as CSV" },
  mat4: { name: "a MATLAB data file in the old MAT 4 format", cure: "Export it as plain text, such as CSV" },
  mat73: {
    name: "a MATLAB data file in the MAT 7.3 format (HDF5)",
    cure: "Export it as plain text, such as CSV",
  },
  octave: { name: "a data file in Octave's binary format", cure: "Export it as plain text, such as CSV" },
} as const;

export type Format = keyof typeof FORMATS;

/** The format that a file's first bytes show, if it is not text. */
export function formatOf(start: Buffer): Format | undefined {
  const text = start.toString("latin1");
  const begins = (...signatures: string[]): boolean => signatures.some((bytes) => text.startsWith(bytes));
  if (begins("\x1f\x8b\x08")) return "gzip";
  if (begins("\xfd7zXZ", "7z\xbc\xaf", "Rar!\x1a", "\x28\xb5\x2f\xfd") || /^BZh\d1AY&SY/.test(text))
    return "archive";
  if (begins("PK\x03\x04")) return zipped(text);
  if (begins("\xd0\xcf\x11\xe0")) return "xls";
  if (begins("\x93NUMPY")) return "numpy";
  if (begins("\x89HDF\r\n")) return "hdf5";
  if (begins("Octave-1-")) return "octave";
  // A MAT file's header ends with its version and its byte order. The words before them are free.
  const version = text.slice(124, 128);
  if (begins("MATLAB 7.3 MAT") || version === "\0\x02IM" || version === "\x02\0MI") return "mat73";
  if (begins("MATLAB 5.0") || version === "\0\x01IM" || version === "\x01\0MI") return "mat5";
  return isMat4(start) ? "mat4" : undefined;
}

/** Why a file of this format is not read as text, and what to do. */
export function explainFormat(format: Format, cure: string = FORMATS[format].cure): string {
  return `it is ${FORMATS[format].name}. ${cure}`;
}

/** A zip file has the name of each member in plain letters. */
function zipped(text: string): Format {
  if (text.includes("opendocument.spreadsheet")) return "ods";
  if (/xl\/(workbook|worksheets|_rels|styles|theme)/.test(text)) return "xlsx";
  return text.includes("\x93NUMPY") ? "numpy" : "zip";
}

/** MAT 4 has no signature. It starts with a type, rows, columns, a flag, and the length of the name that follows. */
function isMat4(start: Buffer): boolean {
  const name = /^[a-z]\w*\0/i.exec(start.toString("latin1", 20, 90))?.[0];
  if (!name) return false;
  return [(at: number) => start.readUInt32LE(at), (at: number) => start.readUInt32BE(at)].some(
    (word) => word(0) < 5000 && word(12) <= 1 && word(16) === name.length,
  );
}
