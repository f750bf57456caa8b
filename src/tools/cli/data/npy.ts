// NumPy's own format, in versions 1 to 3.

import { MOST_CELLS, TOO_LARGE } from "./files.js";
import type { Table } from "./table.js";

const READERS: Record<string, keyof DataView & `get${string}`> = {
  f8: "getFloat64",
  f4: "getFloat32",
  i8: "getBigInt64",
  u8: "getBigUint64",
  i4: "getInt32",
  u4: "getUint32",
  i2: "getInt16",
  u2: "getUint16",
  i1: "getInt8",
  u1: "getUint8",
  b1: "getUint8",
};

export const isNpy = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 6) === "\x93NUMPY";

export function npyTable(bytes: Buffer): Table {
  if (bytes.length < 12) throw new Error("it is cut short");
  const start = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
  const header = bytes
    .toString("latin1", 10, Math.min(start, 1 << 16))
    .replace(/\s/g, "")
    .replaceAll('"', "'");
  const [, order, kind = ""] = /'descr':'([<>|=])(\w+)'/.exec(header) ?? [];
  // Python 2 writes an L after a long integer.
  const [shape, rows = "1", width = "1"] = /'shape':\((?:(\d+)L?,(?:(\d+)L?,?)?)?\)/.exec(header) ?? [];
  const [, byColumn] = /'fortran_order':(True|False)/.exec(header) ?? [];
  if (!Object.hasOwn(READERS, kind) || !shape || !byColumn)
    throw new Error("it must hold integers or floats of 32 or 64 bits, along one or two axes");
  const count = Number(rows) * Number(width);
  const size = Number(kind[1]);
  const spare = bytes.length - start - count * size;
  if (count > MOST_CELLS) throw new Error(TOO_LARGE);
  if (count === 0) throw new Error("it holds no numbers");
  if (spare < 0) throw new Error(`it is cut short of its ${count} values`);
  if (spare > 0) throw new Error(`it has more than the ${count} values of its header; save one array to a file`);
  const view = new DataView(bytes.buffer, bytes.byteOffset + start);
  const read = view[READERS[kind]].bind(view) as (offset: number, isLittleEndian: boolean) => number | bigint;
  const columns = Array.from({ length: Number(width) }, (_, index) => ({ index, names: [] }));
  const [rowStep, columnStep] = byColumn === "True" ? [size, size * Number(rows)] : [size * columns.length, size];
  return {
    columns,
    numeric: columns,
    placeName: "row",
    isOneRow: rows === "1",
    eachRow(visit) {
      for (let row = 0; row < count / columns.length; row++)
        visit(
          columns.map(({ index }) => Number(read(row * rowStep + index * columnStep, order !== ">"))),
          row + 1,
        );
    },
  };
}
