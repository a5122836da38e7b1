// netCDF's attribute conventions, which plain HDF5 files follow too: value = stored scale_factor + add_offset, unless missing.

import type { Note } from "../../base/errors.ts";
import type { ListedDataset } from "./hdf5-process.ts";

/** What netCDF leaves in entries that were never written. Bytes have no such value. */
const DEFAULT_FILLS: Record<string, number> = {
  i2: -32767,
  u2: 65535,
  i4: -2147483647,
  u4: 4294967295,
  i8: -(2 ** 63),
  u8: 2 ** 64,
  f4: 1.875 * 2 ** 122,
  f8: 1.875 * 2 ** 122,
};

/** A dimension with no variable of its own is stored as a dataset of zeros. */
export const isBareDimension = ({ marks }: ListedDataset): boolean =>
  marks.NAME?.startsWith("This is a netCDF dimension but not") ?? false;

/** Changes `values` in place. Missing ones become NaN. */
export function unpack(
  values: Float64Array,
  { marks, type = "", scale: dimension }: ListedDataset,
  note: Note,
): Float64Array {
  const listed = (name: string): number[] => marks[name]?.split(",").map(Number) ?? [];
  const wrap = /^true$/i.test(marks._Unsigned ?? "") && type.startsWith("i") ? 256 ** Number(type.slice(1)) : 0;
  /** An attribute is compared as the variable's own type would hold it. */
  const stored = (value: number): number => (type === "f4" ? Math.fround(value) : value < 0 ? value + wrap : value);
  const netCdf = dimension !== undefined || Object.keys(marks).some((name) => name.startsWith("_Netcdf4"));
  const fills = "_FillValue" in marks || !netCdf ? listed("_FillValue") : [DEFAULT_FILLS[type]];
  const missing = [...fills, ...listed("missing_value")].map(stored);
  const [least = listed("valid_min")[0] ?? Number.NaN, most = listed("valid_max")[0] ?? Number.NaN] =
    listed("valid_range");
  const low = stored(least);
  const high = stored(most);
  const [scale = 1] = listed("scale_factor");
  const [offset = 0] = listed("add_offset");
  for (let k = 0; k < values.length; k++) {
    const value = stored(values[k]);
    values[k] = missing.includes(value) || value < low || value > high ? Number.NaN : value * scale + offset;
  }
  if (scale !== 1 || offset !== 0) note(`applied its scale_factor, ${scale}, and its add_offset, ${offset}`);
  return values;
}
