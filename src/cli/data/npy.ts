// NumPy's own format, in versions 1 to 3.

import type { Numbers } from "./readings.js";
import { Remarks } from "./remarks.js";
import { type Request, chooseColumns, originOf, widthOf } from "./request.js";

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

export function isNpy(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 6) === "\x93NUMPY";
}

export function readNpy(bytes: Buffer, request: Request): Numbers {
  if (bytes.length < 12) throw new Error("it is cut short");
  const start = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8),
    header = bytes.toString("latin1", 10, Math.min(start, 1 << 16));
  const [, order, kind = ""] = /'descr': *'([<>|=])(\w+)'/.exec(header) ?? [],
    shape = /'shape': *\(([\d, ]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  if (!Object.hasOwn(READERS, kind) || shape.length > 2)
    throw new Error("it must hold integers or floats of 32 or 64 bits, along one or two axes");
  const [rows = 1, width = 1] = shape,
    size = Number(kind[1]),
    isByColumn = /'fortran_order': *True/.test(header);
  if (rows * width === 0) throw new Error("it holds no numbers");
  if (start + rows * width * size > bytes.length) throw new Error(`it is cut short of its ${rows * width} values`);
  const all = Array.from({ length: width }, (_, index) => ({ index, names: [] })),
    wanted = chooseColumns(all, all, request, rows === 1);
  const view = new DataView(bytes.buffer, bytes.byteOffset + start),
    read = view[READERS[kind]].bind(view) as (offset: number, isLittleEndian: boolean) => number | bigint;
  const values = new Float64Array(rows * wanted.length).map((_, cell) => {
    const row = Math.floor(cell / wanted.length),
      { index } = wanted[cell % wanted.length];
    return Number(read(size * (isByColumn ? index * rows + row : row * width + index), order !== ">"));
  });
  const present = request.shape === "sample" ? values.filter((x) => !Number.isNaN(x)) : values,
    remarks = new Remarks();
  remarks.skip("missing", values.length - present.length);
  return {
    values: present,
    width: widthOf(request, wanted.length, rows === 1),
    origin: originOf(wanted, all),
    remarks,
  };
}
