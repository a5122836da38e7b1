// Formats that are known by their first bytes and not read, each with a way out.

import { InputError } from "../base/errors.ts";

const SAVE = "save its numbers as CSV, or a matrix with numpy.save";

const UNREADABLE: [starts: string[], refusal: string][] = [
  [
    ["\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"],
    `a Python pickle, which could run code if it were loaded; ${SAVE}`,
  ],
  [["CDF\x01", "CDF\x02", "CDF\x05"], "a classic netCDF file; convert it with nccopy -k nc4"],
  [["\x0e\x03\x13\x01"], "an HDF4 file; convert it with h4toh5"],
  [["PAR1", "ARROW1"], `a Parquet or Arrow table; ${SAVE}`],
  [["SIMPLE  ="], `a FITS file; ${SAVE}`],
  [["X\n\0\0\0", "RDX"], "saved by R; write it with write.csv"],
  [["PK\x03\x04"], "a zip archive; unpack it, or save the table as CSV"],
  [["\x89HDF"], "an HDF5 file; export the table as CSV"],
  [["\xff\xfe\0\0", "\0\0\xfe\xff"], "UTF-32 text; save it as UTF-8"],
  [["\x89PNG", "II*\0", "MM\0*", "\xff\xd8\xff"], `a picture; ${SAVE}`],
  [["BZh9", "\xfd7zXZ", "\x28\xb5\x2f\xfd"], "compressed, and not by gzip; decompress it first"],
];

export function refuseKnownFormats(bytes: Buffer): void {
  const head = bytes.toString("latin1", 0, 16);
  const found = UNREADABLE.find(([starts]) => starts.some((start) => head.startsWith(start)));
  if (found) throw new InputError(`it is ${found[1]}`);
}
